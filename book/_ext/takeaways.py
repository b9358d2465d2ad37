"""What a reader can take from under each result: a figure's PDF and data, and the script that makes it alone.

`seirs book` keeps each figure's files as it runs the notebooks. A build from stored outputs offers only the scripts.
"""

from base64 import b64decode
from collections.abc import Iterator
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import Any

from nbformat.v4 import new_output

from seirs_lib.chapter.notebook_output import CLAIM, FIGURES
from seirs_tools.notebooks.scripts import Scripts

LABELS = {".pdf": "PDF", ".csv": "Data (CSV)", ".py": "Script"}


def add(root: Path, page: str, notebook: Any, downloads: Path) -> None:
    """Write the files of a page's results, and put links to them under each."""
    key = Path(page).name + ("-exercises" if "/exercises/" in page else "")
    scripts = Scripts(key, notebook)
    unnamed = (f"plot-{k}" for k in count(1))
    downloads.mkdir(parents=True, exist_ok=True)
    for number, cell in enumerate(notebook.cells):
        named = [id for id, statement in scripts.code.figures.items() if statement.cell == number]
        for place, id, files in reversed(list(_results(root, cell.get("outputs", []), named, unnamed))):
            if id in scripts.ids:
                files[".py"] = scripts.script(id).encode()
            for ending, content in files.items():
                (downloads / f"{key}.{id}{ending}").write_bytes(content)
            if files:
                cell.outputs.insert(place, _links(page, f"{key}.{id}", list(files)))


def is_links(output: Any) -> bool:
    """Whether `add` put this output in."""
    return str(output.get("data", {}).get("text/markdown")).startswith('<p class="take">')


def _results(
    root: Path, outputs: list[Any], named: list[str], unnamed: Iterator[str]
) -> Iterator[tuple[int, str, dict[str, bytes]]]:
    """For each verdict and figure of a cell: the place after it, its id, and the files that were kept of it."""
    pictures = [output for output in outputs if "alt" in output.get("metadata", {}).get("image/png", {})]
    ids = iter(named) if len(named) == len(pictures) else unnamed
    for place, output in enumerate(outputs, 1):
        if CLAIM in output.get("data", {}):
            yield place, output.data[CLAIM]["id"], {}
        elif output in pictures:
            kept = root / FIGURES / sha256(b64decode(output.data["image/png"])).hexdigest()
            files = [kept.with_suffix(ending) for ending in (".pdf", ".csv")]
            captions = [each for each in outputs[place : place + 1] if "figure-caption" in str(each.get("data"))]
            yield place + len(captions), next(ids), {file.suffix: file.read_bytes() for file in files if file.is_file()}


def _links(page: str, stem: str, endings: list[str]) -> Any:
    folder = "../" * page.count("/") + "downloads"
    links = [f'<a download href="{folder}/{stem}{ending}">{LABELS[ending]}</a>' for ending in endings]
    return new_output("display_data", {"text/markdown": f'<p class="take">{" ".join(links)}</p>'})
