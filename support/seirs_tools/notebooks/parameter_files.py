"""Read a YAML or JSON file of parameters, as people save and type them."""

import re
from pathlib import Path

import yaml

from seirs_tools.decoding import decode
from seirs_tools.errors import Refusal

MAX_BYTES = 65_536

_QUOTED = r""" "[^"\n]*" | '[^'\n]*' """
_PIECE = re.compile(  # quoted text is matched too, so that a mark inside it starts no comment
    rf"{_QUOTED} | (?P<comment> (?<![^\s,{{}}])\#[^\n]* | //[^\n]* | /\*.*?\*/ ) | (?P<unclosed> /\* )",
    re.VERBOSE | re.DOTALL,
)
_WORD = rf"(?: {_QUOTED} | [\w.+−%-]+ )"
_YAML_LINE = re.compile(rf"--- | \.\.\. | {_WORD} \s* : (?: \s+ {_WORD} )?", re.VERBOSE)
_JSON_LINE = re.compile(rf"[{{,]? (?: \s* {_WORD} \s* : \s* {_WORD} \s* (?: , | (?=}}|$) ) )* \s* }}?", re.VERBOSE)


def entries(file: Path) -> list[tuple[str, str, str]]:
    """Each place, name and value in the file. Values stay as text, so YAML guesses no types."""
    text = _without_comments(_decode(file), file)
    if _is_json(text):  # between braces, a decimal comma would start a new entry
        for match in re.finditer(r"""(\w+)["']?\s*:\s*([+-]?[0-9]+,[0-9]+)""", text):
            return [(f"{file}, line {_line(text, match.start())}", match[1], match[2])]
    try:
        root = yaml.compose(text, yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError) as error:
        raise Refusal(f"{file}{_explain(text, error)}") from None
    if not isinstance(root, yaml.MappingNode):
        where = f", line {root.start_mark.line + 1}" if root else ""
        raise Refusal(f"{file}{where}: expected lines such as 'theta: 0.3', with a space after the colon.")
    found = []
    for name, value in root.value:
        where = f"{file}, line {name.start_mark.line + 1}"
        if not (isinstance(name, yaml.ScalarNode) and isinstance(value, yaml.ScalarNode)):
            raise Refusal(f"{where}: expected a name and one number, got a list or a nested mapping.")
        found.append((where, name.value.strip(), value.value))
    return found


def _decode(file: Path) -> str:
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refusal(f"{file} is larger than {MAX_BYTES // 1024} KB, the limit for a parameter file.")
    # Names and numbers are ASCII, so a byte from another code page is in a comment or is refused later.
    text = decode(data, errors="replace").rstrip("\x1a")
    return re.sub(r"\r\n?", "\n", text).replace("\t", " ").replace("\xa0", " ")


def _without_comments(text: str, file: Path) -> str:
    """Drop `#`, `//` and `/* */` comments, and keep every line's number."""

    def blank(piece: re.Match[str]) -> str:
        if piece["unclosed"]:
            raise Refusal(f"{file}, line {_line(text, piece.start())}: this /* comment has no */ to close it.")
        if piece["comment"] is None or _may_be_division(piece):
            return piece[0]
        if piece[0].startswith("/*") and not text[: piece.start()].rpartition("\n")[2].strip():
            return "\n" * piece[0].count("\n")  # a space would indent what follows
        return " " + "\n" * piece[0].count("\n")

    return _PIECE.sub(blank, text)


def _may_be_division(piece: re.Match[str]) -> bool:
    """Whether a comment is the end of something like 365 // 7, which must not be read as 365."""
    before = piece.string[: piece.start()].rpartition("\n")[2].rstrip()
    return before[-1:].isdigit() and bool(re.fullmatch(r"//\s*[0-9.]+[\s,}]*", piece[0]))


def _is_json(text: str) -> bool:
    return text.lstrip().startswith("{")


def _line(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _explain(text: str, error: Exception) -> str:
    """The line at fault, and why. A parser stops where it cannot go on, which may be lines after the mistake."""
    mark = getattr(error, "problem_mark", None)
    stopped = mark.line + 1 if mark else _line(text, getattr(error, "position", 0))
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n")[:stopped], 1) if line.strip()]
    shape, example = (_JSON_LINE, '"theta": 0.3,') if _is_json(text) else (_YAML_LINE, "theta: 0.3")
    for k, (number, line) in enumerate(lines):
        if not shape.fullmatch(line):
            return f", line {number}: not YAML or JSON. Expected something like {example!r}, got {line[:60]!r}."
        following = lines[k + 1][1] if k + 1 < len(lines) else "}"
        if _is_json(text) and line[-1] not in "{,}" and following[0] not in ",}":
            return f", line {number}: not YAML or JSON. A comma is missing at the end of the line."
    if _is_json(text) and "}" not in text:
        return f", line {lines[-1][0]}: not YAML or JSON. The closing }} is missing."
    return f", line {stopped}: not YAML or JSON ({getattr(error, 'problem', 'unreadable text')})."
