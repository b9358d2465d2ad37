"""The book as it was released, from the Git history. Students and lecturers hold copies of it."""

import json
import shutil
import subprocess
import sysconfig
import zipfile
from functools import cache
from hashlib import sha256
from io import BytesIO

from repository import ROOT

COMMITS = "7f08839", "c51df7b"
FIRST, SECOND = COMMITS[:2]
KEYS = "moneim2005", "gao2008", "bolarin2014", "avila2017", "moneim2021"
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


def copy(folder, commit, *starts):
    """Write those of a release's files whose paths start so, and return their names."""
    names = [name for name in files(commit) if name.startswith(starts)]
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(files(commit)[name])
    return names


def init(folder, commit=FIRST):
    """Fill `folder` as `seirs init` did at a release."""
    names = copy(folder, commit, "_config.yml", "_toc.yml", "LICENSE", "book/", "notebooks/")
    checksums = {name: sha256(files(commit)[name]).hexdigest() for name in names}
    (folder / ".seirs-files.json").write_text(json.dumps(checksums, indent=1))
    return folder


def seirs(*words, cwd, status=0):
    """Run today's command as a user does, and return all that it prints."""
    done = subprocess.run([SEIRS, *words], cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    return done.stdout + done.stderr


def records(notebook, kind):
    """What a notebook's outputs hold for programs, such as each "claim"."""
    outputs = [output.get("data", {}) for cell in notebook["cells"] for output in cell.get("outputs", [])]
    media_type = f"application/vnd.seirs.{kind}+json"
    return [data[media_type] for data in outputs if media_type in data]


def verdicts(claims):
    return [(claim["paper"], claim["id"], claim["verdict"]) for claim in claims]
