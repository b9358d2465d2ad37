"""A hunt finds what is false, survives what it cannot decide, and reports cases that can be run again."""

import json
import os
from pathlib import Path

import jupytext
import neighbours
import pytest
from distributed import LocalCluster
from nbformat.v4 import new_code_cell, new_notebook

import seirs_lib as sl
from seirs_lib.chapter.comparisons import Reason, at_most
from seirs_lib.chapter.evidence import Trial
from seirs_lib.chapter.hypotheses import BelowOne
from seirs_lib.papers import gao2008
from seirs_tools.cli import main
from seirs_tools.hunt import search
from seirs_tools.notebooks import parameters, slicing, sources
from seirs_tools.notebooks.execute import text

PARAMETERS = "b = 0.1\nlam = 0.3\ngamma = 0.1\nomega = 1.0\ntau = 1.0\nT = 4.0\ntheta = 0.8\ns0 = 0.6\ni0 = 0.1"
CLAIMS = """
from seirs_lib.chapter.claims import Chapter
from seirs_lib.chapter.comparisons import at_most
from seirs_lib.papers import gao2008 as paper

mine = paper.case(b=b, lam=lam, gamma=gamma, omega=omega, tau=tau, T=T, theta=theta, s0=s0, i0=i0)
chapter = Chapter("gao2008", mine, [paper.FIGURE_1A])
chapter.claim("true", "", chapter.worked(lambda c: at_most("order", paper.r_lower(c.model), paper.r_upper(c.model))))
chapter.claim("false", "", chapter.worked(lambda c: at_most("order", paper.r_upper(c.model), 50 * paper.r_lower(c.model))))
chapter.claim("unsure", "", chapter.worked(lambda c: at_most("NaN", 0, 1 if c.model.theta > 0.2 else float("nan"))))
"""  # noqa: E501


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A copy of the book whose gao2008 has one true claim, one false, and one that is sometimes undecided."""
    assert main(["init", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    cells = [new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}), new_code_cell(CLAIMS)]
    (sources.nearest() / "notebooks" / "gao2008.ipynb").write_bytes(text(new_notebook(cells=cells)))
    return tmp_path


def found(folder):
    return {entry["id"]: entry for entry in json.loads(Path(folder, "gao2008.hunt.json").read_bytes())}


def test_a_false_claim_is_found_and_its_case_fails_again_also_on_a_cluster(book, capsys):
    assert main(["run", "gao2008", "--hunt", "40", "--seed", "3", "--out", "here"]) == 0
    assert "false failed, which the book does not expect" in capsys.readouterr().out
    entries = found("here")
    assert entries["true"]["failed"] == 0 and entries["true"]["held"] >= 40 and entries["false"]["failed"] > 0

    assert main(["run", "gao2008", "-f", os.path.join("here", entries["false"]["file"]), "--out", "again"]) == 0
    verdicts = [claim["verdict"] for claim in json.loads(Path("again/gao2008.claims.json").read_bytes())]
    assert verdicts[:2] == ["confirmed", "inconclusive"]

    unsure = entries["unsure"]
    assert unsure["why_undecided"] == {"not a number": unsure["undecided"]} and not entries["true"]["undecided_cases"]
    assert len(list(Path("here/gao2008.hunt/undecided").iterdir())) == len(unsure["undecided_cases"]) > 1
    last = unsure["undecided_cases"][-1]
    assert last["reason"] == "not a number" and last["parameters"]["theta"] <= 0.2
    assert main(["run", "gao2008", "-f", os.path.join("here", last["file"]), "--out", "again"]) == 0
    assert json.loads(Path("again/gao2008.claims.json").read_bytes())[2]["verdict"] == "inconclusive"

    with LocalCluster(n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        words = ["--hunt", "40", "--seed", "3", "--dask", cluster.scheduler_address, "--out", "there"]
        assert main(["run", "gao2008", *words]) == 0
        assert cluster.scheduler.n_tasks > 0
    assert found("there") == entries


ESSAY = """
from seirs_lib.papers import moneim2021

other = Chapter("moneim2021", moneim2021.FIGURE_1)
other.claim("true", "", other.worked(lambda c: at_most("order", 2 * moneim2021.r_sup(c.model), c.model.r0())))
"""


def test_an_essay_hunts_each_claim_on_its_own_papers_ground_even_if_two_share_an_id(book, capsys):
    cells = [new_code_cell(PARAMETERS, metadata={"tags": ["parameters"]}), new_code_cell(CLAIMS + ESSAY)]
    Path("book/beyond/mine.ipynb").write_bytes(text(new_notebook(cells=cells)))
    assert main(["run", "mine", "--hunt", "4", "--only", "true", "--out", "here"]) == 0
    first, second = json.loads(Path("here/mine.hunt.json").read_bytes())
    assert (first["paper"], first["test"], first["failed"]) == ("gao2008", "true", 0)
    assert (second["paper"], second["test"], second["held"]) == ("moneim2021", "true-2", 0)
    assert "kappa" in second["parameters"] and "seirs run moneim2021 -f" in capsys.readouterr().out


def test_the_optimiser_finds_a_failure_that_the_draws_miss():
    def nearly_true(case):
        m = case.model
        return at_most("distance", 0.004, abs(m.theta - 0.4) + abs(case.start["S"] - 0.3), scale=1)

    result = search.hunt(gao2008.GROUND, Trial(nearly_true, None), 2000, 0, "test")
    assert all(find.result for find in result.drawn) and result.having(False)


def test_cases_meet_the_hypothesis_and_an_undecided_one_stops_nothing():
    def sometimes_stuck(case):
        if case.model.theta > 0.5:
            raise sl.SolverError("stuck")
        return at_most("R* ≤ 1", gao2008.r_upper(case.model), 1)

    result = search.hunt(gao2008.GROUND, Trial(sometimes_stuck, {"R* < 1": BelowOne(gao2008.r_upper)}), 40, 0, "test")
    assert len(result.drawn) == 40 and result.having(True) and result.having(None) and not result.having(False)
    assert "stuck" in str(result.having(None)[0].result) and result.having(None)[0].result.reason is Reason.SOLVER
    assert max(gao2008.r_upper(gao2008.case(**find.parameters).model) for find in result.drawn) > 0.99
    known = dict(line.split(" = ") for line in PARAMETERS.splitlines())
    pairs = [(name, repr(value)) for name, value in result.tightest.parameters.items()]
    assert parameters.gather("gao2008", dict.fromkeys(known, 1.0), None, pairs) == result.tightest.parameters


@pytest.mark.parametrize(
    "test, reason",
    [
        (lambda case: case.run(1e4), Reason.STEPS),
        (lambda case: case.run(1e9), Reason.LIMITS),
        (lambda case: 1 / 0, Reason.ERROR),
    ],
)
def test_whatever_stops_a_case_is_one_of_a_few_reasons(test, reason):
    assert search.judged(Trial(test, None), gao2008.FIGURE_1A, steps=100).reason is reason


@pytest.mark.parametrize(
    "words, message",
    [
        ("--hunt 0", "--hunt must lie in [1, 1,000,000]"),
        ("--hunt 5 --seed -1", "--seed must lie in"),
        ("--hunt 5 -p theta 0.3", "draws its own parameters"),
        ("--hunt 5 --only theorem-31", "The nearest is 'theorem-3.1'"),
        ("--seed 1", "--seed must come with --hunt"),
        ("--dask here", "--dask must come with --hunt"),
    ],
)
def test_refused_before_anything_runs(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    assert main(["run", "gao2008", *words.split()]) == 2
    assert message in capsys.readouterr().err and not os.listdir()


@pytest.mark.parametrize("notebook", sorted({each.notebook for each in neighbours.neighbours()}), ids=str)
def test_every_false_neighbour_still_applies(notebook):
    judged = slicing.Code(jupytext.read(neighbours.ROOT / notebook)).claims
    for neighbour in neighbours.neighbours():
        if neighbour.notebook == notebook:
            assert neighbour.new in neighbours.changed_text(neighbour)
            assert set(neighbour.claims) <= judged.keys()
