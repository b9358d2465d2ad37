"""A lecturer's edits are used or refused, and never dropped: tags, and the two files of a pair."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from repository import ROOT

from seirs_tools import safe_writing
from seirs_tools.cli import main
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import before_lab, book, pairs, tagging
from seirs_tools.notebooks.execute import read

SCRIPT, NOTEBOOK = Path("notebooks/gao2008.py"), Path("notebooks/gao2008.ipynb")
EXERCISES = Path("book/exercises/gao2008.py")


def commit():
    identity = ["-c", "user.name=A", "-c", "user.email=a@example.org", "-c", "commit.gpgsign=false"]
    for words in ["init"], ["add", "."], [*identity, "commit", "--message", "Edit"]:
        subprocess.run(["git", *words], check=True, capture_output=True)


@pytest.fixture
def course(request, tmp_path, monkeypatch):
    """Work in a copy of the book."""
    kind = getattr(request, "param", "init")
    book.init(tmp_path)
    monkeypatch.chdir(tmp_path)
    if "init" not in kind:
        os.remove(safe_writing.LEDGER)
    if "git" in kind:  # with changes of its own, which no other record knows
        edit_script("Shared")
        edit_notebook("Shared")
        commit()


every_copy = pytest.mark.parametrize("course", ["init", "git", "zip"], indirect=True)


def edit_script(words, options='tags=["exercise"]', script=SCRIPT):
    with script.open("a", encoding="utf-8") as file:
        file.write(f"\n# %% [markdown] {options}\n# {words}\n")


def edit_notebook(words):
    notebook = read(NOTEBOOK)
    notebook.cells.append(new_markdown_cell(words, metadata={"tags": ["exercise"]}))
    nbformat.write(notebook, NOTEBOOK)


def run_again_in_jupyter():
    notebook = read(NOTEBOOK)
    notebook.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    for cell in notebook.cells:
        cell.metadata |= {"editable": True, "tags": cell.metadata.get("tags", [])}
        if cell.cell_type == "code":
            cell.update(outputs=[], execution_count=99)
    notebook.cells.append(new_code_cell(""))
    nbformat.write(notebook, NOTEBOOK)


def last_words():
    before = SCRIPT.read_bytes(), NOTEBOOK.read_bytes()
    words = pairs.chapter("gao2008").cells[-1].source
    assert before == (SCRIPT.read_bytes(), NOTEBOOK.read_bytes())
    return words


@every_copy
def test_an_edited_script_is_used_though_the_notebook_was_saved_later(course):
    edit_script("New")
    run_again_in_jupyter()
    assert last_words() == "New"


@every_copy
def test_an_edited_notebook_is_used_though_the_script_was_saved_later(course):
    edit_notebook("New")
    SCRIPT.write_bytes(b"\xef\xbb\xbf" + SCRIPT.read_bytes().replace(b"\n", b"\r\n"))
    assert last_words() == "New"


@every_copy
def test_two_different_edits_are_refused_until_one_file_is_moved(course):
    edit_script("One")
    edit_notebook("Other")
    with pytest.raises(Refusal, match="differ, and both were edited"):
        last_words()
    NOTEBOOK.unlink()
    assert pairs.chapter("gao2008").cells[-1].source == "One" and NOTEBOOK in pairs.names(Path.cwd())


@pytest.mark.parametrize("course", ["git"], indirect=True)
def test_an_edit_that_was_committed_is_used_from_any_subfolder(course, monkeypatch):
    edit_script("New")
    commit()
    monkeypatch.chdir("notebooks")
    assert pairs.chapter("gao2008").cells[-1].source == "New"


def open_and_save_in_jupyterlab(file):
    """Through the part of Jupyter's server that Jupytext replaces."""
    manager = jupytext.TextFileContentsManager(root_dir=os.getcwd())
    manager.save(manager.get(file.as_posix(), type="notebook"), file.as_posix())


@pytest.mark.parametrize("opened", [NOTEBOOK, SCRIPT], ids=str)
@pytest.mark.parametrize("edit", [edit_notebook, edit_script])
def test_jupyterlab_loses_no_edit_in_a_copied_folder(course, tmp_path_factory, monkeypatch, capsys, edit, opened):
    edit("New")
    monkeypatch.chdir(shutil.copytree(".", tmp_path_factory.mktemp("copy") / "book", copy_function=shutil.copy))
    open_and_save_in_jupyterlab(opened)
    assert last_words() == "New" and "JupyterLab" not in capsys.readouterr().err


def test_an_edit_is_found_after_the_library_was_upgraded(course, tmp_path_factory, monkeypatch):
    monkeypatch.setattr(pairs.sources, "shipped", lambda: tmp_path_factory.mktemp("other"))
    edit_script("New")
    assert last_words() == "New"


def test_an_edit_reaches_the_handout_and_the_book(course, monkeypatch):
    edit_script("A new remark", 'tags=["handout"]')
    edit_script("A new exercise", script=EXERCISES)
    assert main(["handout", "gao2008", "--out", "out"]) == 0
    assert {"A new remark", "A new exercise"} <= {cell.source for cell in read(Path("out/student.ipynb")).cells}

    def build(folder, *_):
        raise Refusal(read(folder / NOTEBOOK).cells[-1].source)

    monkeypatch.setattr(book, "execute", lambda notebook: notebook)
    monkeypatch.setattr(book, "_build", build)
    with pytest.raises(Refusal, match="^A new remark$"):
        book.book(None)


@pytest.mark.parametrize(
    "known, slips",
    {
        "coursework": ["Coursework", "course-work", "course work", "cousework"],
        "solution": ["solutions", " solution", "SOLUTION\xa0", "soluton", "solutoin", "solution, hide-input"],
        "exercise": ["excercise", "excersise", "exersize", "Exercises"],
        "handout": ["hand_out", "handuot", "'handout'"],
        "parameters": ["Parameters", "parameter", "paramaters"],
        None: ["resolution", "evolution", "simulation", "parametric", "injected-parameters", "exercise-2", "s", ""],
    }.items(),
)
def test_which_tags_are_slips(known, slips):
    assert {tag: tagging.meant(tag) for tag in slips} == dict.fromkeys(slips, known)


@pytest.mark.parametrize("command", ["run gao2008", "handout gao2008", "book"])
def test_every_command_names_the_cell_with_a_mistyped_tag(course, capsys, command):
    edit_script("The answer", 'tags=["mine", "solutions"]')
    assert main(command.split()) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"gao2008.py, cell {len(read(NOTEBOOK).cells) + 1} ('The answer'): the tag 'solutions'" in line
    assert not {"seirs-output", "_build"} & set(os.listdir())


@pytest.mark.parametrize(
    "options", ['tag=["solution"]', 'Tags=["solution"]', "tags=[solution]", 'tags="solution"', 'tags: ["solution"]']
)
def test_tags_that_cannot_be_read_are_refused(course, options):
    edit_script("The answer", options)
    with pytest.raises(Refusal, match=r"gao2008.py, .*cell.* \d+ .*its tags cannot be read"):
        last_words()


@pytest.mark.parametrize(
    "old, new, command, message",
    [
        ('"coursework"', '"handout"', "handout gao2008 --variants 2", "needs the tag 'coursework'"),
        (
            '"solution"]\n',
            '"solution"]\n# %% tags=["handout"]\ngiven = {"b": 1}\n',
            "handout gao2008 --variants 2",
            "again",
        ),
        ('"parameters"', '"mine"', "run gao2008 -p theta 0.3", "no cell of gao2008 has the tag 'parameters'"),
    ],
)
def test_numbers_that_would_not_be_used_are_refused(course, capsys, old, new, command, message):
    for script in SCRIPT, EXERCISES:
        script.write_text(script.read_text("utf-8").replace(old, new), "utf-8")
    assert main(command.split()) == 2 and message in capsys.readouterr().err


def test_a_damaged_notebook_is_named(course):
    NOTEBOOK.write_bytes(NOTEBOOK.read_bytes()[:500])
    with pytest.raises(Refusal, match="gao2008.ipynb cannot be read as a notebook"):
        last_words()


@pytest.mark.parametrize("edit, kept", [(edit_notebook, ".ipynb"), (edit_script, ".py")])
def test_make_lab_stops_on_a_pair_that_differs_and_its_advice_keeps_the_edit(tmp_path, monkeypatch, edit, kept):
    monkeypatch.chdir(tmp_path)
    SCRIPT.parent.mkdir()
    for file in SCRIPT, NOTEBOOK:
        shutil.copy(ROOT / file, file)
    before_lab.check(tmp_path)
    edit("New")
    with pytest.raises(Refusal, match="gao2008.py and .*gao2008.ipynb differ") as refusal:
        before_lab.check(tmp_path)
    advice = re.search(rf"To keep the {kept}: +\S*jupytext (.*)", str(refusal.value))[1]
    subprocess.run([sys.executable, "-m", "jupytext", *advice.split()], check=True)
    before_lab.check(tmp_path)
    assert read(NOTEBOOK).cells[-1].source == "New"
