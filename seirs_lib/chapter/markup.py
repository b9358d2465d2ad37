"""Text that is written once, and shown both in a terminal and on a page.

Mathematics stands between dollars, as TeX or in a shorthand that is readable as it is: $R₀^sup < 1$.
"""

import re
import unicodedata

_FORMULA = re.compile(r"(\$[^$]+\$)")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉₊₋", "0123456789+-")
_SIGNS = {
    "²": "^2",
    "′": "'",
    "″": "''",
    "−": "-",
    "Ŝ": r"\hat S ",
    "·": r"\cdot ",
    "≤": r"\le ",
    "≥": r"\ge ",
    "≠": r"\ne ",
    "→": r"\to ",
    "ε": r"\varepsilon ",
    "φ": r"\varphi ",
    "λ": r"\lambda ",
    "|": r"\vert ",  # a bar would end a cell of a table
}


def plain(text: str) -> str:
    """For a terminal, or a file of data."""
    return text.replace("$", "")


def unmarked(label: str) -> str:
    """A label of a figure, without its TeX."""
    return re.sub(r"\\(mathrm|mathcal|text)|[$\\{}]", "", label).replace("<", "‹").replace("\n", " ")


def for_a_terminal(markdown: str) -> str:
    """Markdown that this library wrote, without its tags and escapes, and with the columns of a table aligned."""
    text = re.sub(r"</?(details|summary|strong|code|span)\b[^>]*>|\*\*", "", markdown)
    lines = [line for line in text.strip().splitlines() if not line.startswith("|:--")]
    rows = [[_unescaped(cell) for cell in line[2:-2].split(" | ")] for line in lines if line.startswith("| ")]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([_unescaped(line) for line in lines if line and not line.startswith("| ")] + table)


def _unescaped(markdown: str) -> str:
    for character in [*_SIGNS, *map(chr, range(ord("α"), ord("ω") + 1))]:
        if _command(character).startswith("\\"):
            markdown = re.sub(re.escape(_command(character).strip()) + "(?![a-z]) ?", character, markdown)
    markdown = re.sub(r"\{\\mathrm\{(\w+)\}\}", r"\1", markdown)
    return re.sub(r"\\mathrm|\\|(?<=_)\{(?=\w\})|(?<=_\{\w)\}", "", plain(markdown))


def typeset(markdown: str) -> str:
    """Markdown, with its shorthand turned into TeX."""
    return _FORMULA.sub(lambda formula: f"${_tex(formula[0][1:-1])}$", markdown)


def escaped(text: str) -> str:
    """Text as Markdown. Outside the dollars, every character stands for itself."""
    parts = _FORMULA.split(text)
    parts[::2] = [re.sub(r"([*_|^\[\]]|<(?=\w))", r"\\\1", words) for words in parts[::2]]
    return typeset("".join(parts))


def _tex(formula: str) -> str:
    formula = re.sub(r"(?<![\\a-z{^_])(exp|ln|log|min|max|cos)\b", r"\\\1", formula)
    formula = re.sub(r"([_^])([a-z]{3,})", r"\1{\\mathrm{\2}}", formula)
    formula = re.sub(r"(?<![_^{])\*", "^*", formula)
    formula = re.sub(r"[₀-₉₊₋]+", lambda digits: f"_{{{digits[0].translate(_SUBSCRIPTS)}}}", formula)
    return "".join(map(_command, formula)).strip()


def _command(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    name = unicodedata.name(character, "")
    if name.startswith("GREEK SMALL"):
        return f"\\{name.split()[-1].lower()} "
    if name.startswith("GREEK CAPITAL"):
        return f"\\{name.split()[-1].title()} "
    return character
