"""A lecturer's own notebook of exercises: write a template for one, and read one."""

import ast
import mimetypes
import os
import re
import sys
from base64 import b64encode
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from seirs_tools.errors import Refusal
from seirs_tools.handouts import student_numbers
from seirs_tools.handouts.exercises import RUN_BY_STUDENTS, role
from seirs_tools.handouts.pdf import PICTURES
from seirs_tools.handouts.sheet import has_title
from seirs_tools.notebooks import installing, pairs, sources, tagging
from seirs_tools.notebooks.execute import text, tidy

_SET_WORK = re.compile(r"\A[*# ]*Exercise [0-9]|^\*\*\([a-z]\)\*\*|^expect\(", re.MULTILINE)
_IMAGE = re.compile(r"""!\[(?P<alt>[^\]]*)\]\((?P<path>[^)\s]+)[^)]*\)|<img\b[^>]*?src=["'](?P<src>[^"']+)["'][^>]*>""")


def read(file: Path) -> Any:
    """The notebook, with its pictures written into it, so that a student's copy needs no other file."""
    notebook = installing.without_check(pairs.parse(file.read_bytes(), file))
    tagging.check(notebook, str(file), [*tagging.KNOWN, "staff", "variant", "illustration"])
    if not any(role(cell) == "exercise" for cell in notebook.cells):
        raise Refusal(f"{file} has no cell with the tag 'exercise'. `seirs template FILE` writes an example.")
    left_out = []
    for number, cell in enumerate(notebook.cells, 1):
        if role(cell) == "exercise" and len(re.findall(r"(?m)^[*# ]+Exercise [0-9]", cell.source)) > 1:
            raise Refusal(f"{file}, cell {number}: it holds two exercises. Give each a cell of its own.")
        if role(cell) or (number == 1 and has_title(notebook)):
            embed_pictures(cell, file.parent, f"{file}, cell {number}")
        elif _SET_WORK.search(cell.source):
            raise Refusal(
                f"{file}, cell {number}: it holds an exercise, a part or an answer, but has no tag, and would be left "
                "out. Tag it 'exercise' or 'solution', or 'staff' to keep it off the sheets."
            )
        elif cell.source.strip():
            left_out.append(number)
    if left_out:
        shown = ", ".join(map(str, left_out[:10])) + (", …" if len(left_out) > 10 else "")
        print(f"{file}: these cells have no tag such as 'handout', and are left out: {shown}.", file=sys.stderr)
    for name in _files_named(notebook):
        print(f"{file}: the students' code names the file {name}. If it reads it, hand that out too.", file=sys.stderr)
    if random := student_numbers.unseeded(notebook):
        raise Refusal(
            f"{file}, cell {random[0]}: it draws random numbers that a student's run would not repeat. "
            "Give the generator a seed, or draw them in variant(rng)."
        )
    return notebook


def _files_named(notebook: Any) -> list[str]:
    """They are not copied for the students, since a solution may have written to them."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code" and role(cell) in RUN_BY_STUDENTS]
    nodes = [node for cell in cells for node in ast.walk(student_numbers.parsed(cell.source))]
    texts = {node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)}
    return sorted(filter(os.path.isfile, texts))


def first_lab() -> Any:
    """The lecturer's own copy of the lab if they work in a book's folder, or else the one shipped."""
    return read(sources.nearest() / "book" / "templates" / "first_lab.py")


def embed_pictures(cell: Any, folder: Path, where: str) -> None:
    """Write a text cell's attached pictures, and those in files beside it, into its text."""
    if cell.cell_type != "markdown":
        return
    attached = cell.pop("attachments", {})

    def embedded(found: re.Match[str]) -> str:
        path = found["path"] or found["src"]
        in_a_tag = re.search(r"""\balt=(["'])(.*?)\1""", found[0], re.DOTALL)
        alt = " ".join(re.sub(r"[\[\]`]", "", found["alt"] or (unescape(in_a_tag[2]) if in_a_tag else "")).split())
        if (
            not alt or alt == Path(path.removeprefix("attachment:")).name
        ):  # Jupyter writes a pasted picture's name there
            print(f"{where}: describe the picture for those who cannot see it: ![WORDS](...).", file=sys.stderr)
        if path.startswith("data:"):
            return f"![{alt}]({path})"
        if (name := unquote(path.removeprefix("attachment:"))) in attached:
            kind, content = next(iter(attached[name].items()))
        else:
            kind = mimetypes.guess_type(path)[0]
            if kind not in PICTURES or not (folder / unquote(path)).is_file():
                raise Refusal(f"{where}: the picture {path!r} is not a PNG, JPEG, GIF or SVG file on this machine.")
            content = b64encode((folder / unquote(path)).read_bytes()).decode()
        return f"![{alt}](data:{kind};base64,{''.join(content.split())})"

    cell.source = _IMAGE.sub(embedded, cell.source)


def write_template(file: Path) -> None:
    """Write the template as a new .py or .ipynb file."""
    if file.suffix not in (".py", ".ipynb"):
        raise Refusal(f"the template's name must end in .py or .ipynb, got {str(file)!r}.")
    content = (sources.shipped() / "book" / "templates" / "exercises.py").read_bytes()
    if file.suffix == ".ipynb":
        content = text(tidy(pairs.parse(content, Path("exercises.py"))))
    if file.exists():
        raise Refusal(f"{file} exists. Name a new file.")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(content)
    print(f"Wrote {file}. Edit it, and then try: seirs handout {file}")
