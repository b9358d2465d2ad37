"""`seirs handout`: cut sheets and their solutions from a notebook, by the tags on its cells."""

import re
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from nbformat.v4 import new_markdown_cell

from seirs_lib.chapter.markup import plain
from seirs_tools import safe_writing
from seirs_tools.errors import Refusal, need_book_extra
from seirs_tools.handouts import class_list, exercises, lecturer_notebook, scheme, student_numbers, tables
from seirs_tools.handouts.sheet import Options, Owner, has_title
from seirs_tools.handouts.solving import Made, Source, make
from seirs_tools.handouts.student_numbers import Given
from seirs_tools.notebooks import links, pairs, repacking, sources
from seirs_tools.notebooks.execute import notebook_of

LAB = "primer"
MAX_VARIANTS = 500
ANSWERS = "staff/answers.csv"
FILES = ("student.pdf", "student.ipynb", "solutions.pdf", "solutions.ipynb")


def load(name: str, wanted: str | None = None, options: Options | None = None) -> Source:
    """A chapter by its key, the first lab, or a lecturer's notebook by its path."""
    need_book_extra("pypandoc", "typst")
    options = options or Options()
    if options.title is not None and not options.title.strip():
        raise Refusal("--title is empty.")
    is_a_file = Path(name).suffix in (".py", ".ipynb")
    if name == LAB:
        notebook = lecturer_notebook.first_lab()
    elif is_a_file:
        notebook = lecturer_notebook.read(Path(name))
    else:
        notebook = _chapter(name)
    numbers = exercises.choose(exercises.find(notebook.cells), wanted)
    exercises.check(notebook.cells, numbers)
    if not numbers:
        print(f"{name} has no exercises, so its sheet has none. `seirs template FILE` writes some.", file=sys.stderr)
    options = replace(options, exercises=numbers, site=links.site_address(), with_wheel=True)
    if name == LAB and not (options.site or options.address):
        print(f"The lab needs the book's site. Set {links.VARIABLE}, and the sheets give its address.", file=sys.stderr)
    return Source(Path(name).stem, notebook, options, is_the_books=not is_a_file)


def _chapter(key: str) -> Any:
    """A chapter with its exercises. These are on a page of their own, or else among its cells."""
    page = Path("book", "exercises", f"{key}.ipynb")
    if page not in pairs.names(sources.nearest()):
        return pairs.chapter(key)
    return joined(pairs.chapter(key), pairs.read(sources.nearest(), page))


def joined(chapter: Any, page: Any) -> Any:
    """A chapter, which states the model and its theorems, and then the page of its exercises."""
    heading = new_markdown_cell("## Exercises", metadata={"tags": ["handout"]})
    cells = page.cells[1:] if has_title(page) else page.cells
    return notebook_of([*chapter.cells, heading, *cells])


def write(source: Source, variants: int | None, seed: int | None, out: Path) -> None:
    """Write one handout with the notebook's numbers, or numbered variants."""
    if variants is not None and not 1 <= variants <= MAX_VARIANTS:
        raise Refusal(f"--variants must lie in [1, {MAX_VARIANTS}], got {variants}.")
    if seed is not None and (seed < 0 or variants is None):
        raise Refusal(f"--seed must lie in [0, inf) and come with --variants or --class, got {seed}.")
    if variants is not None:
        _numbered(source, variants, seed or 0, out)
        return
    safe_writing.check_free(out, FILES)
    (made,) = make(source, [Owner()], [{}])
    files = made.files | _library([made], "")
    safe_writing.write_all(out, files)
    print(f"Wrote {', '.join(files)} to {out}")


def _numbered(source: Source, variants: int, seed: int, out: Path) -> None:
    """Lay them out as for a class, so that no folder holds both a sheet and its solutions."""
    student_numbers.check(source.notebook, source.name, "--variants")
    numbers = [f"{k:0{max(2, len(str(variants)))}}" for k in range(1, variants + 1)]
    places = [_places(number) for number in numbers]
    # The files of an earlier run would not match the new answers
    earlier = [name for name in safe_writing.ours(out) if re.match(r"([0-9]+|students|staff)/|answers\.csv", name)]
    safe_writing.check_free(out, [ANSWERS, *earlier, *(place for each in places for place in each.values())])
    drawn = student_numbers.draw(source.notebook, source.name, [[seed]], variants)
    made = make(source, [Owner(f"Variant {number}") for number in numbers], drawn)
    files = {ANSWERS: _answers([{"variant": number} for number in numbers], drawn, made)} | _placed(made, places)
    safe_writing.write_all(out, files, replacing=earlier)
    for warning in scheme.easily_copied([each.parts for each in made]):
        print(f"Warning: {warning}", file=sys.stderr)
    print(f"Wrote {variants} variants. Hand out {out / 'students'}. Keep {out / 'staff'}: it has the solutions.")


def write_for_class(
    source: Source, file: Path, id_column: str | None, seed: int | None, out: Path, replacing: bool = False
) -> None:
    """Write a sheet for each student in a list. Unless `replacing`, those already in `out` stay valid."""
    if seed is not None and seed < 0:
        raise Refusal(f"--seed must lie in [0, inf), got {seed}.")
    student_numbers.check(source.notebook, source.name, "--class")
    numbers = source.options.exercises or ()
    if not numbers:
        raise Refusal(f"{source.name} has no exercises, so there would be nothing to mark.")
    if len(set(numbers)) < len(numbers):
        raise Refusal(f"{source.name} has two exercises with the same number, so their marks would be mixed up.")
    before = scheme.read(out) if (out / scheme.FILE).exists() else None
    if seed is None:
        seed = before.seed if before else 0
    binding = None if replacing else before
    if binding:
        known = [entry.student for entry in binding.entries]
        students, listed = class_list.read(file, id_column, known, binding.listed.header[binding.listed.id_column])
    else:
        students, listed = class_list.read(file, id_column)
    places = [_places(student.file) for student in students]
    earlier = safe_writing.ours(out, scheme.LEDGER)
    names = [place for each in places for place in each.values()]
    safe_writing.check_free(out, [scheme.FILE, ANSWERS, *earlier, *names], scheme.LEDGER)

    drawn = student_numbers.draw(source.notebook, source.name, [student.seed(seed) for student in students])
    tokens = [scheme.token(student, each, numbers) for student, each in zip(students, drawn, strict=True)]
    if binding:
        scheme.check_kept(binding, {student.id: token for student, token in zip(students, tokens, strict=True)}, out)
    made = make(source, [Owner(student.label, token) for student, token in zip(students, tokens, strict=True)], drawn)
    entries = list(map(scheme.Entry, students, tokens, drawn, [each.parts for each in made]))
    scheme.check_answers(entries)
    kept = scheme.still_in_force(binding, entries, source.is_the_books) if binding else {}
    for k, student in enumerate(students):
        if student.id in kept:
            entries[k] = kept[student.id]
            made[k] = Made({}, entries[k].parts)  # its files stay as they are
            earlier = [name for name in earlier if name not in places[k].values() and not name.endswith(".whl")]
    files = {
        scheme.FILE: scheme.written(scheme.Scheme(seed, entries, listed, source.options.title or source.name)),
        ANSWERS: _answers([{"id": student.id, "name": student.name} for student in students], drawn, made),
    }
    files |= _placed(made, places)
    safe_writing.write_all(out, files, replacing=earlier, ledger=scheme.LEDGER)
    for warning in scheme.warnings(entries):
        print(f"Warning: {warning}", file=sys.stderr)
    if kept:
        print(f"The book's exercises have changed. {len(kept)} students keep the sheets and answers that they had.")
    if before and (gone := {entry.student.id for entry in before.entries} - {student.id for student in students}):
        print(f"Removed the sheets of {', '.join(sorted(gone))}. To get the same ones back, list those ids again.")
    print(f"Wrote sheets for {len(students)} students, with the seed {seed}.")
    print(f"Hand out {out / 'students'}. Keep {out / 'staff'}: it has the solutions, and `seirs mark` needs it.")


def _places(stem: str) -> dict[str, str]:
    folders = {"student": "students", "solutions": scheme.SOLUTIONS}
    return {name: f"{folders[Path(name).stem]}/{stem}{Path(name).suffix}" for name in FILES}


def _placed(made: Sequence[Made], places: Sequence[Mapping[str, str]]) -> dict[str, bytes]:
    """Every sheet's files by their places, and the library beside the students'."""
    files = _library(made, "students/")
    for each, where in zip(made, places, strict=True):
        files |= {where[name]: content for name, content in each.files.items()}
    return files


def _library(made: Sequence[Made], folder: str) -> dict[str, bytes]:
    needed = any(each.needs_library for each in made)
    return {folder + repacking.NAME: repacking.for_students()} if needed else {}


def _answers(owners: Sequence[Mapping[str, str]], drawn: Sequence[Given], made: Sequence[Made]) -> bytes:
    """answers.csv, with a row for each sheet: whose it is, its numbers, and its answers."""
    rows = []
    for numbers, each in zip(drawn, made, strict=True):
        slots = [part for part in each.parts if part.value is not None]
        rows.append(numbers | {f"{part.id}: {plain(part.name)}": f"{part.value:.12g}" for part in slots})
    columns = list(dict.fromkeys(name for row in rows for name in row))
    lines = [[*owners[0], *columns]]
    for owner, row in zip(owners, rows, strict=True):
        lines.append([*owner.values(), *(row.get(name, "") for name in columns)])
    return tables.written(lines)
