"""A notebook's cells as plain texts, whichever editor saved them. Each picture is written into its text."""

import json
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from seirs_tools.decoding import decode

_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp")


@dataclass(frozen=True)
class Cell:
    """A code cell has `printed` plain text, and `displayed` Markdown."""

    is_code: bool
    source: str
    tags: list[str]
    printed: str = ""
    displayed: str = ""


def read(data: bytes) -> list[Cell] | None:
    """The cells, or None if this is no whole notebook. A stray byte spoils nothing else."""
    try:
        return [_cell(each) for each in json.loads(decode(data, errors="replace"))["cells"]]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        return None


def _cell(saved: Any) -> Cell:
    source = "".join(saved["source"]).strip()
    for name, data in (saved.get("attachments") or {}).items():
        for spelling in {name, quote(name)}:
            source = source.replace(f"attachment:{spelling}", _picture(data), 1)
    printed = []
    displayed = []
    for output in saved.get("outputs") or []:
        data = output.get("data") or {"text/plain": output.get("text", "")}
        if "ename" in output:
            printed.append(f"{output['ename']}: {output.get('evalue')}")
        elif picture := _picture(data):
            displayed.append(f"![]({picture})")
        elif markdown := data.get("text/markdown") or data.get("text/latex"):
            displayed.append("".join(markdown))
        else:
            printed.append("".join(data.get("text/plain", "(An output that cannot be shown here.)")).rstrip())
    tags = list((saved.get("metadata") or {}).get("tags", []))
    return Cell(saved["cell_type"] == "code", source, tags, "\n".join(printed), "\n\n".join(displayed))


def _picture(data: Any) -> str:
    """An address that holds the picture's own pixels, if it has any."""
    kind = next((kind for kind in _PICTURES if kind in data), "")
    return f"data:{kind};base64," + "".join("".join(data[kind]).split()) if kind else ""
