"""The `seirs` command: parameter files, refusals, and what it writes."""

import io
import json
import os
import sys

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from seirs_lib import __version__
from seirs_tools import errors, safe_writing
from seirs_tools.cli import main
from seirs_tools.notebooks import parameters, slicing, sources
from seirs_tools.notebooks.execute import read, text

KNOWN = parameters.defaults(read(sources.shipped() / "notebooks" / "gao2008.ipynb"))
YAML = "# café\ntheta: 0.3\nb: 5e-3\n"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "content",
    [
        *(YAML.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        YAML.replace("\n", "\r\n").encode(),
        b"---\ntheta: '0.3'  # quoted\nb: \".005\"\n",
        b'{\n\t"theta": "0.3",\n\t"b": 5E-3\n}',
        b'{"theta":0.3,"b":0.005}',
        b'// mine: b was 0,1\n{\n  "theta": 0.3, // it\'s "high"\n  "b": 5e-3// low\n}',
        b'/* two\n lines */ {"theta": /* was 0.1 */ 0.3,\n"b": 0.005,\n} // end',
        b'# mine\n{"theta": 0.3, "b": 0.005,}',
        b"// mine\n/* a */theta: 0.3 // high\nb: 5e-3  # /* no comment starts here\n",
    ],
)
def test_files_as_people_save_them(tmp_path, content):
    (tmp_path / "p").write_bytes(content)
    assert parameters.gather("gao2008", KNOWN, tmp_path / "p", []) == {"theta": 0.3, "b": 0.005}
    assert parameters.gather("gao2008", KNOWN, tmp_path / "p", [("theta", "0.5")])["theta"] == 0.5


@pytest.mark.parametrize(
    "words, content, message",
    [
        ("-p thetta 0.3", None, "no parameter 'thetta'. The nearest is 'theta'"),
        ("-p lambda 0.3", None, "The nearest is 'lam'"),
        ("-p theta 80", None, "theta must lie in [0, 1), got 80"),
        ("-p b -5e-3", None, "b must lie in (0, inf), got -0.005"),
        ("-p theta nan", None, "must be a finite number"),
        ("-p theta open('x','w')", None, "must be a finite number"),
        ("-p theta 0.1 -p theta 0.2", None, "theta is set twice"),
        ("-f missing.yml", None, "missing.yml: No such file"),
        ("-f p", "b: 0.1\ntheta: 0,8", "line 2: theta must be a finite number, got '0,8'. A comma is ambiguous"),
        ("-f p", '{"b": 0.1,\n"theta": 0,8}', "line 2: theta must be a finite number, got '0,8'. A comma"),
        ("-f p", "theta: 80%", "line 1: theta must be a finite number, got '80%'. A percentage"),
        ("-f p", "theta: 0.1\n\ntheta: 0.2", "line 3: theta is set twice, here and at p, line 1"),
        ("-f p", "theta: [0.1]", "line 1: expected a name and one number"),
        ("-f p", "theta: 1:30", "must be a finite number"),
        ("-f p", "theta = 0.1", "expected lines such as"),
        ("-f p", "", "expected lines such as"),
        ("-f p", "b: 0.1\ntheta: 'x", "line 2: not YAML or JSON"),
        ("-f p", '{"b": 0.1,\n/* old\n"theta": 0.3\n}', "line 2: this /* comment has no */"),
        ("-f p", '/*\n*/\n{"b": 0.1, // x\n"thetta": 0.3}', "line 4: gao2008 has no parameter 'thetta'"),
        ("-f p", '{\n"b": 0.1\n\n"theta": 0.3\n}', "line 2: not YAML or JSON. A comma is missing"),
        ("-f p", '{\n"b": 0.1,,\n"theta": 0.3\n}', "line 2: not YAML or JSON"),
        ("-f p", '{\n"b: 0.1,\n"theta": 0.3\n}', "line 2: not YAML or JSON"),
        ("-f p", '{"b": 0.1,\n"theta": 0.3\n\n', "line 2: not YAML or JSON. The closing } is missing"),
        ("-f p", '; mine\n{\n"theta": 0.3\n}', "line 1: not YAML or JSON"),
        ("-f p", "b:0.1\n\ntheta: 0.3", "line 1: not YAML or JSON"),
        ("-f p", "b = 0.1\ntheta: 0.3", "line 1: not YAML or JSON"),
        ("-f p", "b: 0.1,\ntheta: 0.3", "line 1: b must be a finite number, got '0.1,'. Remove the ','"),
        ("-f p", "T: 365 // 7", "line 1: T must be a finite number"),
        pytest.param("-f p", "[" * 5000, "not YAML or JSON", id="deep"),
        pytest.param("-f p", "#" * 70_000, "larger than 64 KB", id="large"),
    ],
)
def test_refused_before_anything_runs(tmp_path, capsys, words, content, message):
    if content is not None:
        (tmp_path / "p").write_text(content)
    assert main(["run", "gao2008", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err and err.count("\n") == 1
    assert set(os.listdir()) <= {"p"}


def test_version_and_unknown_paper(capsys):
    for words in ["--version"], ["run", "gao2009"]:
        with pytest.raises(SystemExit):
            main(words)
    out, err = capsys.readouterr()
    assert __version__ in out and "The nearest is 'gao2008'" in err


def test_init_and_book_refuse_the_wrong_folder(tmp_path, capsys):
    (tmp_path / "mine.txt").write_text("mine")
    assert main(["init", "."]) == 2 and main(["book"]) == 2
    assert "not an empty folder" in capsys.readouterr().err and os.listdir() == ["mine.txt"]


def test_a_missing_extra_gets_one_line(monkeypatch, capsys):
    monkeypatch.setattr(errors, "find_spec", lambda name: None)
    assert main(["handout", "gao2008"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "pip install" in line and "[book]" in line


def test_run_uses_an_edited_copy_and_writes_all_or_nothing(tmp_path, monkeypatch, capsys):
    assert main(["init", "mon livre é"]) == 0
    monkeypatch.chdir(tmp_path / "mon livre é")
    path = sources.nearest() / "notebooks" / "gao2008.ipynb"
    code = slicing.Code(read(path))
    cells = code.cut(code.making("your_run")).cells
    worked = "chapter.worked(dies_out, {'R* < 1': lambda c: r_upper(c.model) < 1})"
    claim = f"assert theta > 0.2\nchapter.claim('c', 's', {worked})"
    path.write_bytes(text(new_notebook(cells=[*cells, new_code_cell(claim)])))

    assert main(["run", "gao2008", "-p", "theta", "0.3", "--out", "ré sultats"]) == 0
    out, written = capsys.readouterr().out, path.parents[1] / "ré sultats" / "gao2008.claims.json"
    assert "not-applicable" in out and "exact R₀" in out and os.path.join("ré sultats", "gao2008.ipynb") in out
    expected = [{"paper": "gao2008", "id": "c", "verdict": "not-applicable", "summary": "s", "cases": 0}]
    expected[0] |= {"kind": "result", "proved": False}
    assert json.loads(written.read_bytes()) == expected
    assert main(["run", "gao2008", "-p", "theta", "0.1", "--out", "ré sultats"]) == 1
    assert json.loads(written.read_bytes()) == expected
    assert main(["run", "gao2008", "--out", "notebooks"]) == 2


def test_only_our_own_unedited_files_are_replaced(tmp_path):
    safe_writing.write_all(tmp_path, {"a": b"1", "01/b": b"1"})
    safe_writing.write_all(tmp_path, {"a": b"2"}, replacing=["01/b"])
    assert (tmp_path / "a").read_bytes() == b"2" and not (tmp_path / "01").exists()
    (tmp_path / "a").write_bytes(b"edited")
    with pytest.raises(errors.Refusal, match="did not write it"):
        safe_writing.write_all(tmp_path, {"new": b"3", "a": b"3"})
    assert (tmp_path / "a").read_bytes() == b"edited" and not (tmp_path / "new").exists()


@pytest.mark.parametrize("failing", range(5))
def test_a_failure_midway_restores_the_old_files(tmp_path, monkeypatch, failing):
    safe_writing.write_all(tmp_path, {"a": b"old"})
    before, real, calls = {p.name: p.read_bytes() for p in tmp_path.iterdir()}, os.replace, iter(range(99))

    def replace(source, target):
        if next(calls) == failing:
            raise OSError("disk full")
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(OSError, match="disk full"):
        safe_writing.write_all(tmp_path, {"a": b"new", "b": b"new"})
    assert {p.name: p.read_bytes() for p in tmp_path.iterdir()} == before


def test_files_are_not_made_in_a_folder_that_only_its_owner_may_read(tmp_path, monkeypatch):
    """On Windows they would keep that folder's permissions."""
    modes, real = set(), os.replace

    def replace(source, target):
        modes.add(source.parent.stat().st_mode)
        real(source, target)

    monkeypatch.setattr(os, "replace", replace)
    safe_writing.write_all(tmp_path / "out", {"a": b"1"})
    assert modes == {(tmp_path / "out").stat().st_mode}


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_redirected_output_keeps_its_symbols(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    assert main(["init", "✓ ✎ ✗ ≈"]) == 0
    assert "✓ ✎ ✗ ≈" in stream.buffer.getvalue().decode("utf-8")
