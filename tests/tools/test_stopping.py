"""The `seirs` command when it is told to stop, and when nobody reads what it prints."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from released import SEIRS

from seirs_tools import safe_writing
from seirs_tools.cli import main
from seirs_tools.notebooks import book

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")

SWEEP = """
import os, signal, time
from pathlib import Path
import seirs_lib as sl

def wait(_):
    Path(f"{os.getpid()}.worker").touch()
    time.sleep(600)

Path(f"{os.getpid()}.kernel").touch()
"""
DEAF = "signal.signal(signal.SIGINT, signal.SIG_IGN)\n"


def course(folder, code):
    """A copy of the book whose only notebook runs `code`."""
    book.init(folder)
    for file in [*folder.glob("notebooks/*"), *folder.glob("book/*.py"), *folder.glob("book/*.ipynb")]:
        file.unlink()
    for pages in "beyond", "exercises":
        shutil.rmtree(folder / "book" / pages)
    cells = [
        new_markdown_cell("# A title"),
        new_markdown_cell("**Exercise 1** Wait.", metadata={"tags": ["exercise"]}),
        new_code_cell(code, metadata={"tags": ["solution"]}),
    ]
    case = "b", "lam", "gamma", "omega", "tau", "T", "theta", "s0", "i0"
    cells.append(new_code_cell("\n".join(f"{name} = 0.1" for name in case), metadata={"tags": ["parameters"]}))
    nbformat.write(new_notebook(cells=cells), folder / "notebooks" / "gao2008.ipynb")


def eventually(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def has_ended(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", pid], capture_output=True, text=True).stdout.strip()
    return state[:1] in ("", "Z")


@pytest.mark.parametrize("words, opening", [("run gao2008", ""), ("handout gao2008", ""), ("book", DEAF)])
def test_sigterm_ends_the_kernels_and_their_workers_and_writes_nothing(tmp_path, words, opening):
    course(tmp_path, f"{SWEEP}{opening}sl.sweep(wait, range(4))")
    before = {file for file in tmp_path.rglob("*") if file.is_file()}
    with subprocess.Popen([SEIRS, *words.split()], cwd=tmp_path, stderr=subprocess.PIPE, text=True) as process:
        try:
            eventually(lambda: any(tmp_path.glob("*.worker")) or process.poll() is not None)
            process.terminate()
            said = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == 143 and "Nothing was written" in said and "Traceback" not in said, said
    added = {file for file in tmp_path.rglob("*") if file.is_file()} - before
    assert {file.suffix for file in added} == {".kernel", ".worker"}
    eventually(lambda: all(has_ended(file.stem) for file in added), 20)


def test_sigterm_while_files_are_moved_into_place_takes_them_back(tmp_path, monkeypatch):
    real, handler = os.replace, signal.getsignal(signal.SIGTERM)

    def replace(source, target):
        real(source, target)
        if Path(target).name == "gao2008.py":
            signal.raise_signal(signal.SIGTERM)

    monkeypatch.setattr(safe_writing.os, "replace", replace)
    assert main(["init", str(tmp_path)]) == 143
    assert list(tmp_path.iterdir()) == [] and signal.getsignal(signal.SIGTERM) == handler


@pytest.mark.parametrize(
    "words, closed, status, written",
    [
        ("--help", ["stdout"], 0, ""),
        ("template new.py", ["stdout"], 0, "new.py"),
        ("run gao2008", ["stdout"], 0, "seirs-output/gao2008.claims.json"),
        ("run gao2008", ["stdout", "stderr"], 0, "seirs-output/gao2008.claims.json"),
        ("init .", ["stdout", "stderr"], 2, ""),
    ],
)
def test_a_pipe_that_nobody_reads_changes_nothing(tmp_path, words, closed, status, written):
    course(tmp_path, "1")
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stderr": subprocess.PIPE} | dict.fromkeys(closed, writer)
    done = subprocess.run([SEIRS, *words.split()], cwd=tmp_path, text=True, **streams)
    os.close(writer)
    assert done.returncode == status and (tmp_path / written).exists()
    assert [line for line in (done.stderr or "").splitlines() if not line.startswith("Running")] == []
