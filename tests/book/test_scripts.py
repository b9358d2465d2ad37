"""Every script that the site offers runs alone, and gives the book's own verdict and data."""

import csv
import json
import os
import re
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from built_site import SITE

pytestmark = pytest.mark.skipif(not os.environ.get("SEIRS_SLOW"), reason="takes minutes: `make test-scripts` runs it")

SCRIPTS = sorted(SITE.glob("downloads/*.*.py"))


def columns(file):
    return {name: values for name, *values in zip(*csv.reader(file.read_text("utf-8-sig").splitlines()), strict=True)}


def agree(ours, theirs):
    """As text, or else to a millionth of the column's largest value."""
    if ours == theirs:
        return True
    ours, theirs = (np.array([Decimal(value) for value in each if value]) for each in (ours, theirs))
    return len(ours) == len(theirs) and max(abs(ours - theirs)) <= Decimal("1e-6") * max(abs(theirs))


def test_every_claim_has_a_script():
    offered = {script.stem.partition(".")[2] for script in SCRIPTS}
    assert {claim["id"] for claim in json.loads((SITE / "claims.json").read_bytes())} <= offered


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_script(script, tmp_path):
    key, _, id = script.stem.partition(".")
    done = subprocess.run([sys.executable, "-X", "utf8", script], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0 and not done.stderr, done.stderr
    page = next(file for file in SITE.glob(f"**/{key}.html") if f"{script.name}" in file.read_text("utf-8"))
    badge = rf'class="verdict verdict-([\w-]+)[^>]* id="check-{re.escape(id)}(?:-[a-z]+\d{{4}})?"'
    verdicts = re.findall(r"(?m)^[✓✎✗≈?–] (?:our result |remark |suggestion |conjecture )?([a-z-]+) ", done.stdout)
    assert verdicts == re.findall(badge, page.read_text("utf-8"))
    assert verdicts or "save_next" in script.read_text("utf-8")
    if "save_next" in script.read_text("utf-8"):
        ours, theirs = (columns(folder / f"{script.stem}.csv") for folder in (tmp_path, script.parent))
        assert list(ours) == list(theirs) and len(ours) > 1
        assert [name for name in ours if not agree(ours[name], theirs[name])] == []
        assert (tmp_path / f"{script.stem}.pdf").read_bytes().startswith(b"%PDF")
