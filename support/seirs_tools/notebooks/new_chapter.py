"""`seirs new`: add a short working chapter to a copy of the book."""

import re
from importlib.util import find_spec
from pathlib import Path

from seirs_tools import safe_writing
from seirs_tools.errors import Refusal
from seirs_tools.notebooks import pairs, sources
from seirs_tools.notebooks.execute import text, tidy

TEMPLATE = Path("book", "templates", "chapter.py")


def new(key: str) -> None:
    """Write both files of the pair, and list the chapter in the table of contents."""
    root = sources.around()
    if root is None:
        raise Refusal("this folder does not hold the book's sources. Run `seirs init DIR`, then `seirs new` in DIR.")
    _check(key, root)
    template = (sources.shipped() / TEMPLATE).read_bytes()
    notebook = tidy(pairs.parse(template.replace(b"KEY", key.encode()), TEMPLATE))
    files = {
        f"notebooks/{key}.py": pairs.unlinked(pairs.as_script(notebook)),
        f"notebooks/{key}.ipynb": text(notebook),
        "_toc.yml": _listed(key, (root / "_toc.yml").read_bytes()),
    }
    safe_writing.write_all(root, files, merged=["_toc.yml"])
    print(f"Wrote {root / 'notebooks' / key}.py and its .ipynb, and listed the chapter in _toc.yml.")
    print(f"Edit one of the two, and try it with: seirs run {key}")


def _check(key: str, root: Path) -> None:
    if not re.fullmatch(r"[a-z][a-z0-9_-]{0,39}", key):
        raise Refusal(f"KEY must be up to 40 small letters, digits, - or _, with a letter first, got {key!r}.")
    for file in [*root.glob("notebooks/*"), *root.glob("book/**/*.ipynb")]:
        if file.stem.lower() == key:
            raise Refusal(f"{file} exists. Choose another KEY.")
    if find_spec(key):
        raise Refusal(f"notebooks/{key}.py would hide the Python module {key} from the notebooks. Choose another KEY.")


def _listed(key: str, contents: bytes) -> bytes:
    """The table of contents with a line for the chapter, after the last one. Its comments and layout stay."""
    lines = list(re.finditer(rb"(?m)^( *- +file: +notebooks/)([\w.-]+).*\n(?=\s*(?:- |#|\Z))", contents + b"\n"))
    if not lines:
        raise Refusal("_toc.yml has no line such as '- file: notebooks/gao2008', after which to list the chapter.")
    if key.encode() in [line[2] for line in lines]:  # its files were deleted, to start again
        return contents
    newline = b"\r\n" if b"\r\n" in contents else b"\n"
    before, after = contents[: lines[-1].end()], contents[lines[-1].end() :]
    return before.rstrip() + newline + lines[-1][1] + key.encode() + newline + after
