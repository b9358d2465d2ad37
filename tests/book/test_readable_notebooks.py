"""A researcher sees all of a notebook, and may run its cells in any order."""

import ast
import re
from collections import Counter

import jupytext
import pytest
from repository import ROOT

from seirs_lib import chapter as interface
from seirs_lib.chapter import plots
from seirs_lib.chapter.notebook_output import CLAIM, records
from seirs_lib.papers import all_keys
from seirs_tools.notebooks import slicing
from seirs_tools.notebooks.execute import read, tags
from seirs_tools.notebooks.new_chapter import TEMPLATE
from seirs_tools.notebooks.sources import FOLDERS

PAGES = [*(page for folder in FOLDERS for page in sorted(ROOT.glob(f"{folder}/*.py"))), ROOT / TEMPLATE]
JUDGING = [page for page in PAGES if page.parent.name in ("notebooks", "beyond", "templates")]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: f"{page.parent.name}-{page.stem}")
each_chapter_and_essay = pytest.mark.parametrize("page", JUDGING, ids=lambda page: page.stem)


def code(page):
    return [cell for cell in jupytext.read(page).cells if cell.cell_type == "code"]


def statements(page):
    return slicing.Code(jupytext.read(page)).statements


def nodes(cells, kind):
    return [node for cell in cells for node in ast.walk(ast.parse(cell.source)) if isinstance(node, kind)]


def section_of_each_cell(cells):
    """The last `##` heading so far. It is empty in the set-up, which ends at the first one after the parameters."""
    parameters = next((k for k, cell in enumerate(cells) if "parameters" in tags(cell)), 0)
    section = ""
    for k, cell in enumerate(cells):
        if k > parameters and cell.cell_type == "markdown":
            section = [section, *re.findall(r"(?m)^## (.*)", cell.source)][-1]
        yield section


@each_chapter_and_essay
def test_each_section_needs_only_the_set_up(page):
    sections = list(section_of_each_cell(jupytext.read(page).cells))
    whole = slicing.Code(jupytext.read(page))
    every = whole.statements
    borrowed = {
        f"“{sections[statement.cell]}” needs “{other.text.strip()[:60]}” from “{sections[other.cell]}”"
        for statement in every
        for other in whole.needed([statement])
        if sections[other.cell] not in ("", sections[statement.cell])
    }
    assert sorted(borrowed) == []


@each_chapter_and_essay
def test_each_name_has_one_meaning(page):
    assigning = [each for each in statements(page) if not isinstance(each.node, ast.Import | ast.ImportFrom)]
    counts = Counter(name for statement in assigning for name in statement.sets)
    assert [name for name, count in counts.items() if count > 1] == []


@each_chapter_and_essay
def test_a_theorem_is_named_after_its_claim(page):
    stated = {name: each.theorem for each in statements(page) if each.theorem for name in each.sets}
    assert [name for name, id in stated.items() if not name.startswith(re.sub("[.-]", "_", id))] == []


@each_chapter_and_essay
def test_each_parameter_has_a_comment(page):
    lines = [each.text for each in statements(page) if "parameters" in each.tags]
    assert [line for line in lines if "  # " not in line] == []


@pytest.mark.parametrize("page", JUDGING[:-1], ids=lambda page: page.stem)
def test_every_claim_and_figure_can_be_cut_out(page):
    notebook = read(page.with_suffix(".ipynb"))
    whole = slicing.Code(notebook)
    assert sorted(whole.claims) == sorted({claim["id"] for claim in records(notebook, CLAIM)})
    named = Counter(statement.cell for statement in whole.figures.values())
    for k, cell in enumerate(notebook.cells):
        assert len(list(records({"cells": [cell]}, "image/png"))) == named[k], cell.source


@pytest.mark.parametrize("key", all_keys())
def test_the_model_is_shown_and_run_before_any_test(key):
    shown = "\n".join(cell.source for cell in code(ROOT / "notebooks" / f"{key}.py") if "hide-input" not in tags(cell))
    assert shown.index("sweeps = True") < shown.index("def equations(") < shown.index(".simulate(")
    assert shown.index(".simulate(") < shown.index("@chapter.theorem(")


@each_page
def test_the_harness_comes_from_one_place(page):
    modules = [node.module for node in nodes(code(page), ast.ImportFrom) if node.module.startswith("seirs_lib.chapter")]
    assert modules in ([], ["seirs_lib.chapter"])


def words(text):
    return re.sub(r"[\s$*]", "", text)


@each_page
def test_a_guard_quotes_a_sentence_that_is_there(page):
    cells = [cell for cell in code(page) if not {"staff", "solution"} & set(tags(cell))]
    assert [ast.unparse(node) for node in nodes(cells, ast.Assert)] == []
    quotes = [call.args[0] for call in nodes(cells, ast.Call) if ast.unparse(call.func) == "says"]
    text = [cell.source for cell in jupytext.read(page).cells if cell.cell_type == "markdown"]
    text += [node.value for node in nodes(cells, ast.Constant) if isinstance(node.value, str)]
    guards = "|".join(words(quote.value) for quote in quotes)
    everything = "|".join(map(words, text))
    missing = [q.value for q in quotes if everything.count(words(q.value)) <= guards.count(words(q.value))]
    assert missing == []


def test_the_reference_has_all_that_a_chapter_may_use():
    reference = (ROOT / "book" / "library.md").read_text("utf-8")
    listed = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^ *(?:\.\. auto.*|:members:.*)", reference))))
    drawing = [name for name in plots.__all__ if name.islower()]
    assert [name for name in [*interface.__all__, *drawing] if name not in listed] == []
