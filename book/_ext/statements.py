"""Let links and searches lead to one result: a stated theorem, a verdict or a figure."""

import posixpath
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

_NUMBERED = re.compile(r"(Theorem|Lemma|Corollary|Example|Equation) \(?(\d+(?:\.\d+)?)", re.IGNORECASE)


def claim_id(words: str) -> str:
    """The id of the claim that some words start by naming: "lemma-5.4" for "Lemma 5.4.". Empty if there is none."""
    named = _NUMBERED.match(" ".join(words.split()))
    return f"{named[1].lower()}-{named[2]}" if named else ""


def stated(app: Sphinx, page: str) -> set[str]:
    """The claims that have an anchor on a page."""
    return set(app.env.metadata[page].get("statements", []))


def add_anchors(app: Sphinx, doctree: Any) -> None:
    """A block quote that opens with **Lemma 4** gets the anchor statement-lemma-4."""
    found: list[str] = []
    for quote in doctree.findall(nodes.block_quote):
        id = claim_id(quote.astext())
        if id and id not in found:
            quote["ids"].append(f"statement-{id}")
            found.append(id)
    app.env.metadata[app.env.docname]["statements"] = found


def allow_links(app: Sphinx, doctree: Any) -> None:
    """MyST checks that a link's anchor is one of its headings. Tell it of the verdicts' and the figures' too."""
    known = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for html in doctree.findall(nodes.raw):
        known |= {id: (0, id, id) for id in re.findall(r'id="((?:check|show)-[^"]+)"', html.astext())}


def aim_links(app: Sphinx, doctree: Any, page: str) -> None:
    """A link whose words name a statement leads to it, and not to the heading above it."""
    for link in doctree.findall(nodes.reference):
        id = claim_id(link.astext())
        path = link.get("refuri", "").partition("#")[0]
        target = posixpath.normpath(f"{page}/../{path}").removesuffix(".html") if path else page
        if link.get("internal", "refid" in link) and target in app.env.metadata and id in stated(app, target):
            link.attributes.pop("refid", None)
            link["internal"] = True
            link["refuri"] = f"{path}#statement-{id}"
