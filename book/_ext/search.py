"""What the search page knows besides Sphinx's index: every claim, and the passages from which it takes excerpts.

Both are written into that page, since one that is opened from disk may fetch nothing. `_static/search.js` reads them.
"""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import generated
import results
import statements
from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx

from seirs_lib.chapter.markup import typeset


def note_sections(app: Sphinx, doctree: Any) -> None:
    """Keep the heading of each section of a page, and as its passages each paragraph and each row of a table."""
    app.env.metadata[app.env.docname]["sections"] = [
        {"anchor": section["ids"][0], "heading": _words(section[0]), "passages": list(map(_words, _blocks(section)))}
        for section in doctree.findall(nodes.section)
    ]


def data(app: Sphinx) -> str:
    """The type Searchable of search.js, as JSON that can stand in a page."""
    pages = {page: app.env.metadata[page]["sections"] for page in sorted(app.env.found_docs)}
    texts = [text for sections in pages.values() for each in sections for text in (each["heading"], *each["passages"])]
    formulas = {tex for text in texts for tex in text.split("\0")[1::2]}
    found = {"claims": list(_claims(app)), "pages": pages, "formulas": {tex: _mathml(tex) for tex in sorted(formulas)}}
    return json.dumps(found, ensure_ascii=False, separators=(",", ":")).replace("</", r"<\/").replace("<!", r"\u003c!")


def _blocks(parent: Any) -> Iterator[Any]:
    """The paragraphs and rows under a node, without those of its subsections."""
    for child in parent.children:
        if isinstance(child, nodes.paragraph | nodes.row):
            yield child
        elif not isinstance(child, nodes.section | nodes.system_message):
            yield from _blocks(child)


def _words(node: Any) -> str:
    """A node's text. The TeX of each formula stands between two NUL characters."""
    if isinstance(node, nodes.math):
        return f"\0{node.astext()}\0"
    if isinstance(node, nodes.Text):
        return str(node.astext())
    if isinstance(node, nodes.raw | nodes.math_block):
        return ""
    return (" | " if isinstance(node, nodes.row) else "").join(map(_words, node.children))


def _mathml(tex: str) -> str:
    """A browser sets this by itself, so the search page needs no MathJax."""
    try:
        return str(convert(tex, xmlns="")).replace(' xmlns="" display="inline"', "")
    except Exception:  # each kind of TeX that it does not know has a class of its own
        return f"<code>{escape(tex)}</code>"


def _claims(app: Sphinx) -> Iterator[dict[str, str]]:
    root = Path(app.srcdir)
    titles = {page: results.title(notebook) for page, notebook in results.notebooks(root).items()}
    for result in results.of_book(root):
        claim, page, anchor = result
        id = claim["id"]
        name = id.capitalize().replace("-", " ") if re.fullmatch(r"[a-z]+-[0-9.]+", id) else f"<code>{id}</code>"
        place = f"statement-{id}" if id in statements.stated(app, page) else anchor
        heading = f'<a href="{page}.html#{place}">{name}, in {_html(titles[page])}</a>'
        verdict = f'<a href="{page}.html#{anchor}">{generated.badges(claim)}</a>'
        words = [result.paper, titles.get(f"notebooks/{result.paper}", ""), titles[page]]
        html = f"{heading}<p>{verdict} {_html(claim['markup'])}</p>"
        yield {"id": id, "paper": " ".join(dict.fromkeys(words)), "html": html}


def _html(markup: str) -> str:
    """A claim's sentence, or a title, with its mathematics set."""
    pieces = typeset(markup).split("$")
    return "".join(_mathml(piece) if k % 2 else escape(piece) for k, piece in enumerate(pieces))
