"""Read a notebook that is kept twice, as a .py and as an .ipynb file. If the two differ, take the edited one.

To know which that is, we need the cells as they were when the two last agreed. Git, the list that
`seirs init` wrote, or the sources that came with the library can tell us. Times of modification
cannot: copying a folder changes them, and so does running a notebook.
"""

import re
import subprocess
import sys
import warnings
from hashlib import sha256
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import yaml
from nbformat.v4 import new_notebook

from seirs_lib.papers import all_keys
from seirs_tools import safe_writing
from seirs_tools.decoding import decode
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import sources, tagging
from seirs_tools.notebooks.execute import KERNEL, tags

PAIRING = {"formats": "ipynb,py:percent", "notebook_metadata_filter": "-jupytext.text_representation"}
COMMITS = 30  # how far back in Git we look


def chapter_keys() -> tuple[str, ...]:
    """The keys of the library's papers, and of any other chapters in the reader's copy of the book."""
    own = [name.stem for name in names(sources.nearest()) if name.parts[0] == "notebooks"]
    return tuple(dict.fromkeys([*all_keys(), *own]))


def chapter(key: str) -> Any:
    """The reader's own copy of a chapter if they work in a book's folder, or else the one shipped."""
    return read(sources.nearest(), Path("notebooks", f"{key}.ipynb"))


def names(root: Path) -> list[Path]:
    """The book's notebooks, as .ipynb files relative to `root`. A pair counts even if only its .py is left."""
    found = set()
    for folder in sources.FOLDERS:
        found |= set(root.glob(f"{folder}/*.ipynb"))
        found |= {file.with_suffix(".ipynb") for file in root.glob(f"{folder}/*.py") if _is_paired(file)}
    return sorted((file.relative_to(root) for file in found), key=lambda name: (name.parts[0] == "book", name))


def read(root: Path, name: Path) -> Any:
    """The notebook `root/name`, from whichever file of its pair was edited. Neither file is changed."""
    script = name.with_suffix(".py")
    files = [name]
    if _has_cells(root / script):
        files = [name, script] if (root / name).exists() else [script]
    versions = {file: parse((root / file).read_bytes(), file) for file in files}
    for file, notebook in versions.items():
        tagging.check(notebook, str(file))
    if len({fingerprint(notebook) for notebook in versions.values()}) == 1:
        return versions[files[0]]
    edited = _edited(root, name, versions)
    note = f"Using {edited}, which was edited."
    if edited == name and "formats" in versions[name].metadata.get("jupytext", {}):
        note += f" JupyterLab would put the cells of {script} in its place, so move that file out of the folder."
    print(note, file=sys.stderr, flush=True)
    return versions[edited]


def parse(content: bytes, file: Path) -> Any:
    """The notebook in the bytes of a .py or an .ipynb file."""
    try:
        text = decode(content).replace("\r\n", "\n")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise Refusal(f"{file}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    if file.suffix == ".py":
        tagging.check_script(text, str(file))
    try:
        with warnings.catch_warnings(action="ignore"):
            return jupytext.reads(text, "py:percent") if file.suffix == ".py" else nbformat.reads(text, as_version=4)
    except (ValueError, TypeError, AttributeError, yaml.YAMLError, nbformat.ValidationError) as error:
        cause = " ".join(str(error.__cause__ or error).split())[:200]
        raise Refusal(f"{file} cannot be read as a notebook: {cause}") from None


def unlinked(content: bytes) -> bytes:
    """Either file of a pair, without the line that makes JupyterLab read the .py and save it over the .ipynb."""
    return re.sub(rb'(?m)^(# +formats: ipynb,py:percent| +"formats": "ipynb,py:percent",)\r?\n', b"", content)


def fingerprint(notebook: Any) -> str:
    """The checksum of the .py file that `make refresh` would write. Outputs and empty cells do not count."""
    return sha256(as_script(notebook)).hexdigest()


def as_script(notebook: Any) -> bytes:
    """The .py file of a notebook."""
    plain = new_notebook(metadata={"jupytext": dict(PAIRING), "kernelspec": dict(KERNEL)})
    for cell in notebook.cells:
        if source := cell.source.strip("\n").rstrip():
            metadata = {"tags": tags(cell)} if tags(cell) else {}
            plain.cells.append(nbformat.from_dict({**cell, "source": source, "metadata": metadata}))
    with warnings.catch_warnings(action="ignore"):
        return str(jupytext.writes(plain, "py:percent")).encode()


def _checksums(script: bytes) -> set[str]:
    """Those that a .py file has in a clone, and in a folder from `seirs init`."""
    return {sha256(script).hexdigest(), sha256(unlinked(script)).hexdigest()}


def _edited(root: Path, name: Path, versions: dict[Path, Any]) -> Path:
    originals = _from_git(root, name) or _from_ledger(root, name) or _from_library(name)
    edited = [file for file, notebook in versions.items() if not _checksums(as_script(notebook)) & originals]
    if len(edited) == 1:
        return edited[0]
    cause = "both were edited" if originals and edited else "nothing shows which was edited"
    raise Refusal(
        f"{name.with_suffix('.py')} and {name} differ, and {cause}. Put all your changes in one of them, "
        "and move the other out of the folder."
    )


def _from_git(root: Path, name: Path) -> set[str]:
    """The pair's fingerprint at the last commit in which its files agreed."""
    files = name, name.with_suffix(".py")
    try:
        for commit in _git(root, "log", f"--max-count={COMMITS}", "--format=%H", "--", *map(str, files)).split():
            contents = [_git(root, "show", f"{commit.decode()}:./{file.as_posix()}") for file in files]
            found = {fingerprint(parse(content, file)) for content, file in zip(contents, files, strict=True)}
            if len(found) == 1:
                return found
    except (OSError, subprocess.CalledProcessError, Refusal):  # Git is missing, or does not hold this pair
        pass
    return set()


def _git(root: Path, *words: str) -> bytes:
    return subprocess.run(["git", *words], cwd=root, capture_output=True, check=True).stdout


def _from_ledger(root: Path, name: Path) -> set[str]:
    """The pair's fingerprint as `seirs init` wrote it, or else the checksum of its .py file."""
    script = name.with_suffix(".py")
    checksum = safe_writing.checksums(root).get(script.as_posix())
    if checksum is None:
        return set()
    for folder in root, sources.shipped():  # a .py file may have been laid out otherwise, so prefer its cells
        if (folder / script).is_file() and checksum in _checksums(content := (folder / script).read_bytes()):
            return {fingerprint(parse(content, script))}
    return {checksum}


def _from_library(name: Path) -> set[str]:
    """The pair's fingerprint as it came with this library, if its files agree there."""
    files = [sources.shipped() / name, sources.shipped() / name.with_suffix(".py")]
    shipped = {fingerprint(parse(file.read_bytes(), file)) for file in files if file.is_file()}
    return shipped if len(shipped) == 1 else set()


def _has_cells(script: Path) -> bool:
    return bool(re.search(r"^# ?%%", _glance(script), re.MULTILINE))


def _is_paired(script: Path) -> bool:
    headers = "formats: ipynb", PAIRING["notebook_metadata_filter"]  # `seirs init` leaves only the second
    return _has_cells(script) and any(header in _glance(script) for header in headers)


def _glance(script: Path) -> str:
    """The ASCII text of a file, if it exists, whatever its encoding."""
    return script.read_bytes().replace(b"\0", b"").decode("ascii", "ignore") if script.is_file() else ""
