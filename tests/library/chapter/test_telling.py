"""What a chapter says in words: its symbols, its verdicts, and the reader's own run."""

import json
from dataclasses import dataclass

import pytest

import seirs_lib as sl
from seirs_lib.chapter import Case, claims, markup, plots
from seirs_lib.chapter.comparisons import at_most
from seirs_lib.chapter.hypotheses import BelowOne
from seirs_lib.chapter.theorems import Theorem
from seirs_lib.papers import gao2008 as paper
from seirs_tools.cli import main


@pytest.mark.parametrize(
    "written, shown",
    [
        ("$R* < 1$", "$R^* < 1$"),
        ("$R_* ≤ R₀^sup$", r"$R_* \le  R_{0}^{\mathrm{sup}}$"),
        ("a bare R_* and a*b", r"a bare R\_\* and a\*b"),
        ("$|θ|$ | x", r"$\vert \theta \vert$ \| x"),
    ],
)
def test_shorthand_is_typeset_and_other_text_is_not(written, shown):
    assert markup.escaped(written) == shown


def below_a_bound(case, bound=0.5):
    return at_most("$R₀$", case.model.r0(), bound)


def test_a_verdict_says_what_the_evidence_found(monkeypatch):
    shown = []
    monkeypatch.setattr(claims, "show", lambda words, record: shown.append(words.partition("<details")[0]))
    chapter = claims.Chapter("gao2008", paper.FIGURE_1A, [paper.FIGURE_1A])
    theorem = Theorem(chapter, "t", below_a_bound, {"$R* < 1$": BelowOne(paper.r_upper)})
    sweep = theorem.sweep([paper.FIGURE_1A, paper.FIGURE_1A.but(theta=0.9)])
    theorem.verdict("It is small.", sweep, theorem.control("a lower bound", paper.FIGURE_1A, bound=0.1))
    theorem.verdict("It is small.", sweep, theorem.control("a higher bound", paper.FIGURE_1A, bound=0.9))
    assert all(words in shown[0] for words in ("confirmed", "all 2 trials", "= 0.984"))
    assert "inconclusive" in shown[1] and "passed" not in shown[1]
    outside = theorem.sweep([paper.FIGURE_1A, paper.FIGURE_1B])
    assert outside.supports == "inconclusive" and "misses the hypothesis $R* < 1$" in outside.found


def test_quick_tells_of_an_outbreak_that_lasts_where_none_could_start(tmp_path, capsys):
    values = {"b": 0.03, "lam": 9, "gamma": 0.7, "omega": 0.5, "theta": 0.85, "s0": 0.1, "i0": 0.1}
    (tmp_path / "mine.json").write_text(json.dumps(values))
    assert main(["run", "gao2008", "--quick", "-f", str(tmp_path / "mine.json"), "--out", str(tmp_path)]) == 0
    words = " ".join(capsys.readouterr().out.split())
    assert "The disease stays." in words and "cannot invade. This outbreak is large enough" in words
    assert "Theorem 3.1 does not apply" in words and "confirmed" not in words
    assert not (tmp_path / "gao2008.claims.json").exists()


@dataclass(frozen=True)
class Ross(sl.Model):
    """Malaria, with only infected compartments."""

    a: float

    infected = ("Ih", "Iv")
    transmission = ("a",)

    def equations(self, Ih, Iv):
        return {"Ih": self.a * Iv * (1 - Ih) - 12 * Ih, "Iv": 12 * (1 - Iv) * Ih - 12 * Iv}

    def population(self):
        return {}


@pytest.mark.parametrize("a, story", [(6, "halves every 0.20 months"), (24, "stays near 0.58")])
def test_a_model_with_only_infected_compartments_is_told_of_in_its_own_unit_of_time(monkeypatch, capsys, a, story):
    monkeypatch.setattr(plots, "_open_window", lambda figure: None)
    case = Case(Ross(a), {"Ih": 0.01, "Iv": 0.01})
    claims.Chapter("ross", case, [case]).your_run({}, [], fractions=True, time="month")
    assert story in capsys.readouterr().out
