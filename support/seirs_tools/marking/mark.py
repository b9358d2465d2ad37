"""`seirs mark`: take in work or a newer class list, write the marks, and say what needs the lecturer's eye."""

from pathlib import Path

from seirs_tools.errors import Refusal
from seirs_tools.marking import folder, gradebook, returned, upgrade


def mark(course: Path, source: Path | None, out: Path | None, column: str | None, out_of: float | None) -> None:
    """The marks folder remembers `out`, and the gradebook's `column` and what it is `out_of`."""
    out = folder.find(course, out)
    if out.resolve().is_relative_to((course / "students").resolve()) or (source and out.resolve() == source.resolve()):
        raise Refusal(f"the marks must not go among the students' files in {out}. Choose another --out.")
    if out_of is not None and not 0 < out_of < 1e6:
        raise Refusal(f"--out-of must be a positive number, got {out_of:g}.")
    suffix = source.suffix.lower() if source and source.is_file() else ""
    is_list = suffix in (".csv", ".tsv", ".xlsx", ".xls")
    arrived = returned.read(source, skipping=out) if source and not is_list and suffix != ".json" else []
    with folder.opened(course, out, arrived) as marking:
        if source and is_list:
            gradebook.take_list(source, marking.work_set, marking.home)
        elif source and suffix == ".json":
            marking.notes += upgrade.take_saved(source, marking.home, marking.works.values(), marking.sheet.overruling)
        for name, value in ("column", column), ("out of", out_of):
            if value:
                marking.home.remember(name, value)

    for other in out.glob("marks.*"):
        if other.suffix in (".xlsx", ".xls", ".ods", ".numbers"):
            print(f"{other} is not read. If you typed marks in it, save it as CSV UTF-8, over marks.csv")
    for each in marking.marks.values():
        for words in each.status():
            print(f"{each.student.label}: {words}")
    print(f"{marking.progress()} To mark by hand, run `seirs review {course}`, or type in marks.csv and mark again.")
    print(f"marks.csv and the feedback are in {out}.")
    if marking.no_gradebook:
        raise Refusal(marking.no_gradebook)
    print(f"So is {gradebook.FILE}, which has only final totals.", *marking.on_gradebook, sep="\n")
