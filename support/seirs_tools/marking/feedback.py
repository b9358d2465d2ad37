"""What a student is told. It gives no answers, and names no file and no other student."""

from seirs_lib.chapter.markup import plain
from seirs_tools.marking.marks import Marks


def written(marks: Marks) -> str:
    """A line for each part with the lecturer's comment under it, and then the total."""
    lines = [marks.student.label, *(f"Note: {fault}." for fault in marks.work.told), ""]
    for part in marks.parts:
        given = "–" if marks.mark(part) is None else f"{marks.mark(part):g}"
        automatic, words = marks.work.judged(part)
        if given not in (automatic, "–"):
            words = "marked by hand"
        name = f" ({plain(part.name)})" if part.name else ""
        verdict, colon, reason = words.partition(":")
        lines.append(f"{part.id:4}{given:>4} of {part.marks:g}   {verdict}{name}{colon}{reason}")
        lines += [f"{'':8}{line}" for line in marks.typed.get(f"feedback on {part.id}", "").splitlines()]
    lines += ["", f"Total: {marks.total or '–'} of {marks.out_of:g}"]
    if not marks.is_final:
        lines.append("Some marks are still to be given, so this is not final.")
    if comment := marks.typed.get("feedback"):
        lines += ["", comment]
    return "\n".join(lines) + "\n"
