"""Install as the README says, with no pins, on the newest Python here, and do what a reader does."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from repository import ROOT

README = (ROOT / "README.md").read_text("utf-8")

pytestmark = pytest.mark.skipif(not os.environ.get("SEIRS_SLOW"), reason="takes minutes: `make test-unpinned` runs it")


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done.stdout


def pythons():
    """This Python, those on the PATH, and those of pyenv."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if shutil.which("pyenv"):
        folders += Path(run("pyenv", "root", cwd=ROOT).strip()).glob("versions/*/bin")
    files = [file for folder in folders for file in folder.glob("python3.*")]
    return [Path(sys.executable), *(file for file in files if re.fullmatch(r"python3\.\d+", file.name))]


def version(python):
    """The version of a released Python that can make an environment, or else nothing."""
    code = "import ensurepip, sys; assert sys.version_info.releaselevel == 'final'; print(*sys.version_info[:3])"
    return [int(part) for part in subprocess.run([python, "-c", code], capture_output=True).stdout.split()]


def readme_command(start):
    return shlex.split(re.search(rf"^{start} .*", README, re.MULTILINE)[0], comments=True)[1:]


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """The folder of commands in a new environment."""
    env = tmp_path_factory.mktemp("env")
    run(max(pythons(), key=version), "-m", "venv", env, cwd=ROOT)
    folder = env / ("Scripts" if os.name == "nt" else "bin")
    run(folder / "pip", *readme_command("pip install"), cwd=ROOT)
    return folder


def test_the_readmes_example(scripts, tmp_path):
    lines = re.search(r"```python\n(.*?)```", README, re.DOTALL)[1].splitlines()
    promised = [float(line.split("  # ")[1]) for line in lines if "  # " in line]
    code = "\n".join(re.sub(r"(.*)  # .*", r"print(\1)", line) for line in lines)
    printed = run(scripts / "python", "-W", "error::RuntimeWarning", "-c", code, cwd=tmp_path).split()
    assert promised and list(map(float, printed)) == pytest.approx(promised, abs=1e-8)
    assert "≈ reconstructed" in run(scripts / "seirs", *readme_command("seirs run"), cwd=tmp_path)
    assert (tmp_path / "seirs-output" / "gao2008.figure-2.pdf").read_bytes().startswith(b"%PDF")


def test_a_chapter_gives_its_committed_outputs(scripts, tmp_path):
    run(scripts / "pip", "install", "nbval", cwd=tmp_path)
    chapter = shutil.copy(ROOT / "notebooks" / "avila2017.ipynb", tmp_path)
    run(scripts / "pytest", "--nbval", "--nbval-current-env", chapter, cwd=tmp_path)
