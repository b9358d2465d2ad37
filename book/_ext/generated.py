"""All that the site takes from the notebooks' outputs: tables and claims.json.

A page asks for a table with a line such as `<!-- errata -->`.
"""

import platform
import re
from html import escape
from importlib.metadata import version
from pathlib import Path
from typing import Any

import downloads
import results
from results import Result

from seirs_lib import __version__
from seirs_lib.chapter.markup import escaped
from seirs_lib.chapter.notebook_output import KINDS, SYMBOLS, basis, claim_badge
from seirs_tools.notebooks import installing, pairs, sources
from seirs_tools.notebooks.execute import read
from seirs_tools.notebooks.rerun import claims_json

PACKAGES = ("numpy", "scipy", "numba", "matplotlib", "papermill", "jupyter-book", "sphinx", "typst")
MOVED = {"book/chance.html": "beyond/chance.html"}  # from each old address, the way to the new one

_REDIRECT = """<!doctype html><meta charset="utf-8"><title>This page has moved</title>
<script>location.replace("{address}" + location.hash)</script><a href="{address}">This page has moved.</a>
"""


def fill(page: str, root: Path) -> str:
    """Replace each request in a page with its table."""
    tables = {
        "picture": _opening_picture,
        "tally": _tally,
        "scoreboard": _scoreboard,
        "errata": _errata,
        "versions": _versions,
        "cite": _cite,
        "wheel": lambda _: downloads.wheel(),
    }
    return re.sub(rf"(?m)^<!-- ({'|'.join(tables)}) -->$", lambda request: tables[request[1]](root), page)


def write_files(root: Path, site: Path) -> None:
    """Write claims.json, the downloads, and a page at each address that has moved."""
    (site / "claims.json").write_bytes(claims_json(result.claim for result in results.of_book(root)))
    downloads.write(results.notebooks(root), site / "downloads")
    for old, new in MOVED.items():
        (site / old).write_text(_REDIRECT.format(address=new), "utf-8")


def _opening_picture(root: Path) -> str:
    """The first figure of the page that opens the second part, with its caption."""
    notebook = results.notebooks(root)["book/together"]
    picture, caption = next(cell.outputs for cell in notebook.cells if cell.get("outputs"))[:2]
    notes = picture.metadata["image/png"]
    source = f"data:image/png;base64,{picture.data['image/png'].strip()}"
    image = f'<p class="opening"><img src="{source}" alt="{escape(notes["alt"])}" width="{notes["width"]}"></p>'
    return f"{image}\n\n{caption.data['text/markdown']}"


def _chapters(root: Path) -> dict[str, Any]:
    """By key, in the order of the table of contents."""
    return {Path(page).name: notebook for page, notebook in results.notebooks(root).items() if results.is_chapter(page)}


def _of_paper(root: Path, key: str) -> list[Result]:
    """A paper's claims, in its chapter and in the essays."""
    return [result for result in results.of_book(root) if result.paper == key]


def _counted(claims: list[dict[str, Any]]) -> str:
    verdicts = [claim["verdict"] for claim in claims]
    counts = [
        f'<span class="count verdict-{verdict}">{symbol} {verdicts.count(verdict)} {verdict}</span>'
        for verdict, symbol in SYMBOLS.items()
        if verdict in verdicts
    ]
    return " ".join(counts) or "none"


def _tally(root: Path) -> str:
    headings = list(dict.fromkeys(KINDS.values()))
    lines = [f"| Paper | {' | '.join(headings)} |", "|:--" * (len(headings) + 1) + "|"]
    for key, notebook in _chapters(root).items():
        claims = [result.claim for result in _of_paper(root, key)]
        kinds = {heading: [claim for claim in claims if KINDS[claim["kind"]] == heading] for heading in headings}
        counts = " | ".join(f"<small>{heading}</small> {_counted(each)}" for heading, each in kinds.items())
        authors = results.title(notebook).rpartition("(")[2].removesuffix(")")
        lines.append(f"| [{authors}](../notebooks/{key}.ipynb) | {counts} |")
    return "\n".join(['<div class="tally">', "", *lines, "", "</div>"])


def badges(claim: dict[str, Any]) -> str:
    return claim_badge(claim) + (' <strong class="proved">∎ proved</strong>' if claim.get("proved") else "")


def _scoreboard(root: Path) -> str:
    lines = []
    for page, notebook in results.notebooks(root).items():
        if found := results.of_page(page, notebook):
            lines += ["", f"## {results.title(notebook)}", ""]
            lines += ["| Claim | Verdict | What we found | Cases |", "|:--|:--|:--|--:|", *map(_score, found)]
    return "\n".join(lines)


def _score(result: Result) -> str:
    """A row of the scoreboard. A claim in an essay names its paper."""
    claim = result.claim
    paper = "" if result.paper == Path(result.page).name else f" <small>{result.paper}</small>"
    found = escaped(f"{claim['markup']} {basis(claim)}")
    return f"| {result.link()}{paper} | {badges(claim)} | {found} | {claim['cases']} |"


def _errata(root: Path) -> str:
    lines = []
    for key, notebook in _chapters(root).items():
        rows = [
            f"| {result.link()} {badges(result.claim)} | {escaped(printed)} | {escaped(corrected)} |"
            for result in _of_paper(root, key)
            for printed, corrected in dict.fromkeys(map(tuple, result.claim["errata"]))
        ]
        table = ["| Where | As printed | Corrected |", "|:--|:--|:--|", *rows]
        lines += ["", f"## {results.title(notebook)}", "", *(table if rows else ["We found nothing to correct."])]
    return "\n".join(lines)


def _edition() -> str:
    commit = sources.commit(sources.shipped())
    return f"{__version__}, commit {commit}" if commit else __version__


def _is_shipped(page: str, notebook: Any) -> bool:
    """Whether a page has the cells that came with the library."""
    file = sources.shipped() / f"{page}.ipynb"
    return file.is_file() and pairs.fingerprint(read(file)) == pairs.fingerprint(notebook)


def _cite(root: Path) -> str:
    """A BibTeX entry for this build."""
    note = f"Version {_edition()}"
    judging = {
        page: each
        for page, each in results.notebooks(root).items()
        if results.is_chapter(page) or results.of_page(page, each)
    }
    if changed := [Path(page).name for page, notebook in judging.items() if not _is_shipped(page, notebook)]:
        note += f", with this copy's own {', '.join(changed)}"
    fields = {
        "author": "{The book's contributors}",
        "title": "Five {SEIRS} papers, checked",
        "year": "2026",
        "note": note,
        "url": installing.repository(),
    }
    lines = [f"  {name} = {{{value}}}," for name, value in fields.items() if value]
    return "\n".join(["```bibtex", "@misc{seirs-book,", *lines, "}", "```"])


def _versions(_root: Path) -> str:
    rows = [("seirs-lib", _edition()), ("Python", platform.python_version())]
    rows += [(name, version(name)) for name in PACKAGES]
    return "\n".join(["| Software | Version |", "|:--|:--|", *(f"| {name} | {number} |" for name, number in rows)])
