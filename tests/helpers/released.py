"""The book as it was released, from the Git history."""

import shutil
import subprocess
import sysconfig
import zipfile
from functools import cache
from io import BytesIO

from repository import ROOT

COMMITS = FIRST, SECOND, THIRD = "7f08839", "c51df7b", "2570375"
SEIRS = shutil.which("seirs", path=sysconfig.get_path("scripts"))


def git(*words):
    return subprocess.run(["git", *words], cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout


@cache
def files(commit):
    """The contents of each file of a release."""
    if git("rev-parse", "--is-shallow-repository").strip() == b"true":
        git("fetch", "--unshallow")
    archive = zipfile.ZipFile(BytesIO(git("archive", "--format=zip", commit)))
    return {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}


def seirs(*words, cwd, status=0):
    """Run today's command as a user does, and return all that it prints."""
    done = subprocess.run([SEIRS, *words], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr
