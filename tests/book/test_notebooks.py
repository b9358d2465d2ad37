"""What nbval cannot see: pairs out of step, missing outputs, and missing claims."""

import ast
import re
import subprocess
import sys
import tomllib

import jupytext
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_notebook
from repository import ROOT

from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_lib.papers import all_keys
from seirs_tools.handouts import exercises
from seirs_tools.notebooks import pages
from seirs_tools.notebooks.execute import execute, read, tags, text
from seirs_tools.notebooks.sources import FOLDERS

WORKFLOWS = ROOT / ".github" / "workflows"
PAIRS = sorted({path.with_suffix("") for folder in FOLDERS for path in (ROOT / folder).glob("[!.]*.*py*")})
# Every published verdict. Change one only on purpose, and say why in the commit.
VERDICTS = sorted((ROOT / "tests" / "book" / "verdicts").glob("*.toml"))


def chapter(key):
    """A chapter or an essay."""
    return read(ROOT / pages.place(ROOT, key))


def shows_something(cell):
    """It has an exhibit, or a call that stands by itself and is no guard, such as `lemma.verdict(…)`."""
    lines = ast.parse(cell.source).body
    lines += [inner for line in lines if isinstance(line, ast.If) for inner in line.body]
    calls = [line.value for line in lines if isinstance(line, ast.Expr) and isinstance(line.value, ast.Call)]
    return "@chapter.exhibit" in cell.source or any(ast.unparse(call.func) != "says" for call in calls)


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: f"{pair.parent.name}-{pair.name}")
def test_pair_is_in_step_and_has_outputs(pair):
    script, notebook = jupytext.read(pair.with_suffix(".py")), read(pair.with_suffix(".ipynb"))
    cells = [[(cell.cell_type, cell.source, tags(cell)) for cell in each.cells] for each in (script, notebook)]
    assert cells[0] == cells[1], "run `make refresh`"
    for cell in notebook.cells:
        if cell.cell_type == "code":
            assert cell.execution_count, "run `make refresh`"
            assert cell.outputs or not shows_something(cell) or "says(" in cell.source, cell.source
            assert shows_something(cell) or not cell.outputs, cell.source
            assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == ("hide-input" in tags(cell))
            allowed = ("display_data", "stdout") if "solution" in tags(cell) else ("display_data",)
            assert all(output.get("name", output.output_type) in allowed for output in cell.outputs), "stray text"
    assert any(cell.get("outputs") for cell in notebook.cells)


@pytest.mark.parametrize("file", VERDICTS, ids=lambda file: file.stem)
def test_every_claim_is_there_with_its_published_verdict(file):
    listed = tomllib.loads(file.read_text("utf-8"))
    expected = [(paper, id, verdict) for paper in listed for verdict, ids in listed[paper].items() for id in ids]
    found = [(claim["paper"], claim["id"], claim["verdict"]) for claim in records(chapter(file.stem), CLAIM)]
    assert sorted(found) == sorted(expected)


@pytest.mark.parametrize("key", [file.stem for file in VERDICTS])
def test_every_claim_has_a_verdict_and_every_theorem_is_swept(key):
    found = list(records(chapter(key), CLAIM))
    for claim, shown in zip(found, (m for m in records(chapter(key), "text/markdown") if "verdict-" in m), strict=True):
        assert claim["verdict"] != "not-applicable"
        assert bool(claim["errata"]) == (claim["verdict"] in ("corrected", "refuted")), claim["id"]
        if re.fullmatch(r"(theorem|lemma|corollary)-[\d.]+", claim["id"]) and claim["verdict"] != "refuted":
            assert claim["cases"] >= 200 and "Worked case" in shown and "Control" in shown, claim["id"]


@pytest.mark.parametrize("key", all_keys())
def test_chapter_has_an_explorer_and_graded_exercises(key):
    cells = chapter(key).cells
    notes = [output.get("metadata", {}).get("image/png", {}) for cell in cells for output in cell.get("outputs", [])]
    (data,) = [note["explorer"] for note in notes if "explorer" in note]
    assert len(data) < 600_000
    cells = read(ROOT / "book" / "exercises" / f"{key}.ipynb").cells
    found = exercises.find(cells)
    heading = r"\*\*Exercise \d\*\* \((pen|computer|pen and computer), ★+, \d+ minutes\)"
    assert len(found) >= 5 and all(re.match(heading, each.statement) for each in found)
    parts = [part for each in found for part in exercises.parts(each)]
    assert all(re.search(r"\[\d marks?\]", part.words) for part in parts)
    solutions = "\n".join(cell.source for cell in cells if "solution" in tags(cell))
    assert "(Mine)" in solutions and "plt.plot" in solutions and "assert" not in solutions


@pytest.mark.parametrize("key", all_keys())
def test_the_code_is_short_enough_to_read(key):
    code = [cell for cell in chapter(key).cells if cell.cell_type == "code"]
    assert [line for cell in code for line in cell.source.splitlines() if len(line) > 88] == []
    on_show = [cell.source for cell in code if not {"hide-input", "parameters"} & set(tags(cell))]
    assert max(len(source.splitlines()) for source in on_show) <= 40, "a cell that is on show must fit a screen"


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: f"{pair.parent.name}-{pair.name}")
def test_a_page_is_in_the_contents_under_a_plain_title(pair):
    """Every page shows the titles, and not every page can set mathematics."""
    assert f"file: {pair.relative_to(ROOT).as_posix()}\n" in (ROOT / "_toc.yml").read_text("utf-8")
    assert "$" not in read(pair.with_suffix(".ipynb")).cells[0].source.splitlines()[0]


@pytest.mark.parametrize("pair", PAIRS, ids=lambda pair: f"{pair.parent.name}-{pair.name}")
def test_a_caption_holds_when_a_phone_stacks_its_panels(pair):
    shown = records(read(pair.with_suffix(".ipynb")), "text/markdown")
    sides = r"(?i)\b(on|at|to) the (left|right)\b(?! of)|\b(left|right)([:,)]| panel|-hand)"
    assert [caption for caption in shown if "figure-caption" in caption and re.search(sides, caption)] == []


def test_nbval_fails_when_a_curve_changes(tmp_path):
    source = "from seirs_lib.chapter import plots\nax = plots.panels()\nax.set(xlabel='t')\nax.plot([1, 2, 3])\n"
    notebook = execute(new_notebook(cells=[new_code_cell(source + "plots.show(ax, 'A line.')")]))
    (tmp_path / "same.ipynb").write_bytes(text(notebook))
    notebook.cells[0].source = notebook.cells[0].source.replace("2, 3", "2.01, 3")
    (tmp_path / "changed.ipynb").write_bytes(text(notebook))
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rA"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "PASSED same.ipynb" in report and "FAILED changed.ipynb" in report


def test_workflows_fit_githubs_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-workflows"]
    subprocess.run([*command, *WORKFLOWS.iterdir()], check=True)


def test_every_test_target_runs_on_each_change_or_each_week():
    always = re.findall(r"(?m)^make (\S+)", (ROOT / ".ci" / "run").read_text("utf-8"))
    weekly = yaml.safe_load((WORKFLOWS / "weekly.yml").read_bytes())["jobs"]["slow"]["strategy"]["matrix"]["target"]
    targets = re.findall(r"(?m)^(test\S*): \$\(READY\)", (ROOT / "Makefile").read_text("utf-8"))
    assert sorted(always + weekly) == sorted(["book", "neighbours", *targets])
    assert "schedule" not in (WORKFLOWS / "book.yml").read_text("utf-8")
