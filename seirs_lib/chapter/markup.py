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

# The notebooks of the first release write these without dollars.
_BARE = re.compile(r"R₀\^[a-z]+|\w_\*|kI\^q")


def plain(text: str) -> str:
    """For a terminal, or a file of data."""
    return text.replace("$", "")


def typeset(markdown: str) -> str:
    """Markdown, with its shorthand turned into TeX."""
    return _FORMULA.sub(lambda formula: f"${_tex(formula[0][1:-1])}$", markdown)


def escaped(text: str) -> str:
    """Text as Markdown. Outside the dollars, every character stands for itself."""
    parts = _FORMULA.split(text)
    parts[::2] = [_BARE.sub(r"$\g<0>$", words) for words in parts[::2]]
    parts = _FORMULA.split("".join(parts))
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
