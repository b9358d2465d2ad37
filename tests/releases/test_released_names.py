"""Every name that a release's notebooks, extension or reference use still exists, and takes the same arguments."""

import ast
import json
import os
import re
import subprocess
import sys

import interface
import pytest
import released

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def programs(commit):
    """The syntax trees of the files that readers copy."""
    files = released.files(commit)
    return [ast.parse(files[name]) for name in files if re.fullmatch(r"(notebooks|book)/.*\.py", name)]


def names_in(program):
    """The full names of what a program imports from seirs_lib, and of the attributes that it reads from those."""
    imported = set()
    for node in ast.walk(program):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            imported |= {(alias.asname or alias.name, start + alias.name) for alias in node.names}
    imported = {(short, full) for short, full in imported if full.startswith("seirs_lib")}
    reads = {ast.unparse(node) for node in ast.walk(program) if isinstance(node, ast.Attribute)}
    names = {full for _, full in imported}
    for short, full in imported:
        names |= {full + read.removeprefix(short) for read in reads if re.fullmatch(rf"{short}(\.\w+)+", read)}
    return names


def documented(commit):
    """The names in the reference. Each has True, unless "()" after it says that readers never call it."""
    reference = released.files(commit)["book/library.md"].decode()
    return {name: not brackets for name, brackets in re.findall(r"\.\. auto\w+:: ([\w.]+)(\(\))?", reference)}


def as_released(commit, names, folder):
    """What the release's own library says of the names."""
    released.copy(folder, commit, "seirs_lib/")
    command, env = [sys.executable, interface.__file__], os.environ | {"PYTHONPATH": str(folder)}
    return json.loads(subprocess.check_output(command, input=json.dumps(sorted(names)), text=True, env=env))


def accepts(now, before):
    """Whether every call that fitted the arguments `before` fits those of `now`, with the same meaning."""
    if before is None or now is None:
        return before is None
    order = [[name for name, kind, _ in each if kind in POSITIONAL] for each in (before, now)]
    gathering = [{kind for _, kind, _ in each if kind.startswith("VAR")} for each in (before, now)]
    if order[0] != order[1][: len(order[0])] or gathering[0] - gathering[1]:
        return False
    if "VAR_POSITIONAL" in gathering[0] and order[0] != order[1]:
        return False
    needed = [{name for name, kind, must in each if must and not kind.startswith("VAR")} for each in (before, now)]
    keywords = [{name for name, kind, _ in each if kind in BY_NAME} for each in (before, now)]
    return needed[1] <= needed[0] and (keywords[0] <= keywords[1] or "VAR_KEYWORD" in gathering[1])


@pytest.mark.parametrize(
    "now, expected",
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, c=2, d=3: 0, True),
        (lambda a, b=1, **others: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, c=2, b=1: 0, False),
        (lambda x, b=1, *, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        ("no function", False),
    ],
)
def test_which_changes_break_a_call(now, expected):
    assert accepts(interface.arguments(now), interface.arguments(lambda a, b=1, *, c=2: 0)) == expected


@pytest.mark.parametrize("commit", released.COMMITS)
def test_released_imports_run(commit):
    nodes = [node for program in programs(commit) for node in ast.walk(program)]
    lines = {ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)}
    ours = sorted(line for line in lines if "seirs_lib" in line)
    assert len(ours) > 20
    exec("\n".join(ours), {})


@pytest.mark.parametrize("commit", released.COMMITS)
def test_released_names_take_their_arguments(commit, tmp_path):
    trees, reference = programs(commit), documented(commit)
    names = set(reference).union(*map(names_in, trees))
    attributes = {node.attr for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    before, now = as_released(commit, names, tmp_path), interface.describe(names)
    assert {"seirs_lib.chapter.plots.flow", "seirs_lib.papers.gao2008.case", "seirs_lib.Run"} <= set(before)
    assert set(before) == names, "the release itself lacks these"
    assert sorted(names - set(now)) == []

    broken = []
    for name in names:
        if reference.get(name, True) and not accepts(now[name]["arguments"], before[name]["arguments"]):
            broken.append(name)
        members = now[name]["members"]
        for member, arguments in before[name]["members"].items():
            is_promised = name in reference or member in attributes
            if is_promised and not (member in members and accepts(members[member], arguments)):
                broken.append(f"{name}.{member}")
    assert sorted(broken) == []
