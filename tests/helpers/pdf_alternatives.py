"""What a screen reader is told of a PDF's formulas and figures."""

from io import BytesIO

from pypdf import PdfReader


def alternatives(content):
    """The kind and the text alternative of each, in order."""
    return _below(PdfReader(BytesIO(content)).trailer["/Root"]["/StructTreeRoot"])


def _below(node):
    node = node.get_object()
    if isinstance(node, list):
        for child in node:
            yield from _below(child)
    elif isinstance(node, dict):
        if node.get("/S") in ("/Formula", "/Figure"):
            yield node["/S"], node.get("/Alt")
        if "/K" in node:
            yield from _below(node["/K"])
