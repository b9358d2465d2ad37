"""Show text, tables and answers in a notebook, with records that programs can read back."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeGuard

from seirs_engine.jupyter import in_a_kernel
from seirs_lib.chapter.comparisons import digits
from seirs_lib.chapter.markup import escaped, for_a_terminal

CLAIM = "application/vnd.seirs.claim+json"
THRESHOLDS = "application/vnd.seirs.thresholds+json"
EXPECTED = "application/vnd.seirs.expected+json"
YOURS = "application/vnd.seirs.yours+json"
WORKED = "application/vnd.seirs.worked+json"

# While the site is built, every figure is kept in the folder that the variable names, under its picture's checksum.
FIGURES_VARIABLE = "SEIRS_FIGURES"
FIGURES = "_figures"

SYMBOLS = {
    "confirmed": "✓",
    "corrected": "✎",
    "refuted": "✗",
    "reconstructed": "≈",
    "inconclusive": "?",
    "not-applicable": "–",
}

# What a claim is, and the heading under which the book counts it.
KINDS = {
    "result": "Theorems and formulas",
    "example": "Numbers and figures",
    "remark": "Remarks and conjectures",
    "suggestion": "Remarks and conjectures",
    "conjecture": "Remarks and conjectures",
    "ours": "Our own results",
}


def show(markdown: str, record: Mapping[str, Any] | None = None) -> None:
    """Show Markdown, or in a script print it. `record` holds further forms of the output, by media type."""
    if not in_a_kernel():
        print(for_a_terminal(markdown), end="\n\n")
        return
    from IPython.display import display

    display({"text/markdown": markdown, **(record or {})}, raw=True)


def records(notebook: Mapping[str, Any], media_type: str) -> Iterator[Any]:
    """The records of one type in an executed notebook."""
    for cell in notebook["cells"]:
        for output in cell.get("outputs", []):
            if media_type in output.get("data", {}):
                yield output["data"][media_type]


def badge(verdict: str, anchor: str = "") -> str:
    """A verdict as a symbol and a word."""
    place = anchor and f' id="{anchor}"'
    return f'<strong class="verdict verdict-{verdict}"{place}>{SYMBOLS[verdict]} {verdict}</strong>'


def claim_badge(claim: Mapping[str, Any], anchor: str = "") -> str:
    """A claim's verdict. That on a remark, a conjecture or a result of ours says so, and looks lighter."""
    verdict = claim["verdict"]
    kind = claim["kind"]
    if kind in ("result", "example"):
        return badge(verdict, anchor)
    place = anchor and f' id="{anchor}"'
    words = f"{SYMBOLS[verdict]} {'our result' if kind == 'ours' else kind} {verdict}"
    return f'<strong class="verdict verdict-{verdict} aside"{place}>{words}</strong>'


def basis(claim: Mapping[str, Any]) -> str:
    """What a refutation or a correction rests on, if that needs saying."""
    if claim.get("proved"):
        what = "counterexample" if claim["verdict"] == "refuted" else "need for this correction"
        return f"The {what} is proved, for {' and for '.join(claim['proved_for'])}."
    return "The counterexample rests on two solvers, and is not proved." if claim["verdict"] == "refuted" else ""


def _is_real(value: object) -> TypeGuard[float]:
    return isinstance(value, float) or (isinstance(value, complex) and value.imag == 0)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A table of plain text, with $…$ for mathematics. Floats get five significant digits."""

    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(digits(c, 5) if _is_real(c) else escaped(str(c)) for c in cells) + " |"

    return "\n".join([line(header), "|" + ":--|" * len(header), *map(line, rows)])


def table(header: Sequence[str], rows: Iterable[Sequence[object]], record: Mapping[str, Any] | None = None) -> None:
    """Show a table of plain text, with mathematics between dollars. Floats get five significant digits."""
    show(markdown_table(header, rows), record)
