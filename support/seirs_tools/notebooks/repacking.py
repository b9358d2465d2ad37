"""The installed package as a wheel again, for the site and the students. A `seirs init` folder cannot build one."""

import re
from base64 import urlsafe_b64encode
from hashlib import sha256
from importlib import import_module
from importlib.metadata import distribution
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from seirs_lib import __version__
from seirs_tools.notebooks import sources

NAME = f"seirs_lib-{__version__}-py3-none-any.whl"

_INFO = f"seirs_lib-{__version__}.dist-info"
_WHEEL = "Wheel-Version: 1.0\nGenerator: seirs\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def wheel() -> bytes:
    """The contents of the file NAME, with the `seirs` command and the book."""
    entry_points = distribution("seirs-lib").read_text("entry_points.txt") or ""
    files = _packages("seirs_lib", "seirs_engine", "seirs_tools") | _book()
    return _packed(files | _metadata(_described()) | {f"{_INFO}/entry_points.txt": entry_points.encode()})


def for_students() -> bytes:
    """The same with the library alone: no command, and none of the book's pages, which hold the solutions."""
    without_readme = _described().partition("\n\n")[0] + "\n"
    return _packed(_packages("seirs_lib", "seirs_engine") | _metadata(without_readme))


def _packed(files: dict[str, bytes]) -> bytes:
    rows = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in files.items()]
    files[f"{_INFO}/RECORD"] = "".join([*rows, f"{_INFO}/RECORD,,\n"]).encode()
    packed = BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)  # with no date, so that two builds are the same
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return packed.getvalue()


def _packages(*packages: str) -> dict[str, bytes]:
    files = {}
    for package in packages:
        folder = Path(import_module(package).__path__[0])
        for file in sorted(folder.rglob("*")):
            name = file.relative_to(folder.parent)
            if file.is_file() and not any(part.startswith((".", "__pycache__", "_sources")) for part in name.parts):
                files[name.as_posix()] = file.read_bytes()
    return files


def _book() -> dict[str, bytes]:
    root = sources.shipped()
    files = {file.as_posix(): (root / file).read_bytes() for file in sources.own_files(root)}
    files[sources.COMMIT] = sources.full_commit(root).encode()
    return {f"seirs_tools/_sources/{name}": content for name, content in files.items()}


def _described() -> str:
    """An editable install keeps the version that it had when it was made, so put that right."""
    installed = distribution("seirs-lib").read_text("METADATA") or ""
    return re.sub(r"(?m)^Version: .*", f"Version: {__version__}", installed, count=1)


def _metadata(described: str) -> dict[str, bytes]:
    texts = {
        "METADATA": described,
        "WHEEL": _WHEEL,
        "licenses/LICENSE": (sources.shipped() / "LICENSE").read_text("utf-8"),
    }
    return {f"{_INFO}/{name}": text.encode() for name, text in texts.items()}


def _digest(content: bytes) -> str:
    return urlsafe_b64encode(sha256(content).digest()).decode().rstrip("=")
