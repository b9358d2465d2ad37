"""Put a notebook's explorer on its page, and turn the text's mentions of presets into links."""

import json
import re
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from presets import STARTS, presets
from sphinx.errors import ConfigError

import javascript
from seirs_tools.errors import Refusal
from seirs_tools.notebooks.execute import read
from seirs_tools.notebooks.links import PRESET
from seirs_tools.notebooks.parameters import defaults

MODULES = Path(__file__).parents[1] / "_static" / "explorer"
PRIMER = {"p": 0.9, "r": 0, "infects": 18}  # it has no parameters cell


def still_picture(cell: Any) -> Any:
    """What `explore` noted, if this cell called it."""
    notes = (output.get("metadata", {}).get("image/png", {}) for output in cell.get("outputs", []))
    return next((json.loads(note["explorer"]) for note in notes if "explorer" in note), None)


@cache
def chapter(file: Path) -> dict[str, Any] | None:
    """What the script needs to know of a notebook: the type Chapter in page/state.js. None if it has no explorer."""
    key = file.stem
    if key not in (*STARTS, "primer") or not file.is_file():
        return None
    notebook = read(file)
    still = next(filter(None, map(still_picture, notebook.cells)), None)
    if not still:
        return None
    try:
        cell = PRIMER if key == "primer" else defaults(notebook)
    except Refusal:  # a reader's own copy may compute its parameters. It keeps its still picture.
        return None
    opening = cell | {"until": still["until"]}
    offered = [{"id": "opening", "label": "The chapter’s opening values", "query": ""}]
    histories = {}
    for preset in presets(key, notebook, cell):
        entries = {name: f"{value:.12g}" for name, value in preset.values.items() if value != opening.get(name)}
        if preset.history:
            histories[preset.id] = preset.history
            entries["history"] = preset.id
        if "as_printed" in entries:
            entries["scale"] = "linear"  # which can show a negative I
        offered.append({"id": preset.id, "label": preset.label, "query": urlencode(entries)})
    ids = [preset["id"] for preset in offered]
    if twice := [id for id in ids if ids.count(id) > 1]:
        raise ConfigError(f"two presets of {key} have the id {twice[0]!r}.")
    return {"key": key, "defaults": opening, "presets": offered, "histories": histories}


def html(data: dict[str, Any]) -> str:
    """The element that the script fills."""
    text = json.dumps(data | {"worker": javascript.joined(MODULES / "worker.js")}, separators=(",", ":"))
    text = text.replace("<", r"\u003c")
    opening = '<div id="explorer" class="explorer" role="group" aria-label="Explorer">'
    return f'{opening}<script type="application/json">{text}</script></div>'


def with_links(markdown: str, root: Path, page: str) -> str:
    """Make a link of each <span data-preset="id">, or of "key/id" for another chapter's."""

    def link(span: re.Match[str]) -> str:
        key = span["key"] or Path(page).name
        data = chapter(root / "notebooks" / f"{key}.ipynb")
        if not data:  # a copy of a chapter under another name keeps its still picture
            return span["words"]
        query = next((preset["query"] for preset in data["presets"] if preset["id"] == span["id"]), None)
        if query is None:
            raise ConfigError(f"{page} mentions the preset {span['id']!r}, which {key} does not have.")
        address = escape(f"{'../' * page.count('/')}notebooks/{key}.html?{query}#explorer")
        return f'<a data-preset="{span["id"]}" href="{address}" title="Load this in the explorer">{span["words"]}</a>'

    return PRESET.sub(link, markdown)
