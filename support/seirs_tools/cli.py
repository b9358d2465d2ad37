"""The `seirs` command."""

import argparse
import errno
import io
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from seirs_lib import __version__
from seirs_tools.errors import Refusal
from seirs_tools.handouts import handout, lecturer_notebook, pdf
from seirs_tools.handouts.sheet import Options
from seirs_tools.marking import mark
from seirs_tools.notebooks import book, installing, new_chapter, pages, pairs, rerun
from seirs_tools.notebooks.execute import NotebookFailed
from seirs_tools.notebooks.parameters import nearest


def _key(text: str, keys: Sequence[str]) -> str:
    if text not in keys:
        raise argparse.ArgumentTypeError(f"there is no paper {text!r}. {nearest(text, keys)}")
    return text


def _key_or_file(text: str) -> str:
    return text if text == handout.LAB or Path(text).suffix in (".py", ".ipynb") else _key(text, pairs.chapter_keys())


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="seirs", description="Re-run, build and teach from the SEIRS companion book.")
    parser.add_argument("--version", action="version", version=f"seirs {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, words: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=words, description=f"{words[0].upper()}{words[1:]}.")

    rerun = command("run", "re-run a paper, an essay or one result, on your own parameters")
    sheets = command("handout", "write a student sheet and its solutions, as PDFs and notebooks")
    marking = command("mark", "mark the notebooks that a class handed in; their code is never run")
    review = command("review", "mark by hand, on a page that only this machine can open")
    keys = ", ".join(pairs.chapter_keys())
    rerun.add_argument(
        "key",
        metavar="KEY",
        type=partial(_key, keys=pages.all_keys()),
        help=f"a paper or an essay: {', '.join(pages.all_keys())}",
    )
    sheets.add_argument(
        "key", metavar="KEY-or-FILE", type=_key_or_file, help=f"{handout.LAB}, {keys}; or your own .py or .ipynb"
    )
    for sub in marking, review:
        sub.add_argument("folder", type=Path, metavar="DIR", help="the folder that `seirs handout --class` wrote")
        sub.add_argument("--out", type=Path, help="the marks folder (default: the last one, or DIR/staff/marks)")
    marking.add_argument("returned", type=Path, nargs="?", metavar="RETURNED",
                         help="a zip file or a folder of work; or a newer export of the class list")  # fmt: skip
    marking.add_argument("--grade-column", metavar="NAME", help="the column of gradebook.csv that gets the totals")
    marking.add_argument("--out-of", type=float, metavar="N", help="scale the totals in gradebook.csv to this maximum")
    review.add_argument("--no-browser", action="store_true", help="only print the page's address")
    for sub, folder in (rerun, "seirs-output"), (sheets, "seirs-output/KEY-handout"):
        sub.add_argument("--out", type=Path, metavar="DIR", help=f"the folder to write to (default: {folder})")
    rerun.add_argument("-p", "--parameter", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"),
                       help="set one parameter; may be repeated, and overrides the file")  # fmt: skip
    rerun.add_argument("-f", "--file", type=Path, action="append", help="a YAML or JSON file of parameters")
    rerun.add_argument("--quick", action="store_true", help="only what depends on your parameters; gives no verdicts")
    rerun.add_argument("--hunt", type=int, metavar="N", help="try N new cases for each theorem, over wide ranges")
    rerun.add_argument("--seed", type=int, metavar="S", help="the same seed gives the same hunt (default: 0)")
    rerun.add_argument(
        "--only", metavar="IDS", help="only these claims or figures, with commas between them; writes a script for each"
    )
    rerun.add_argument("--dask", metavar="ADDRESS", help="hunt on the Dask cluster whose scheduler has this address")
    sheets.add_argument("--variants", type=int, metavar="N", help="make N sets of numbers, in students/ and staff/")
    sheets.add_argument("--seed", type=int, metavar="S", help="the same seed gives the same variants (default: 0)")
    sheets.add_argument("--class", dest="class_list", type=Path, metavar="FILE",
                        help="make a sheet for each student in this class list, a CSV or .xlsx file")  # fmt: skip
    sheets.add_argument("--id-column", metavar="NAME", help="the column of the class list that holds the ids")
    sheets.add_argument("--replace", action="store_true", help="replace a class's sheets by ones with other numbers")
    sheets.add_argument("--exercises", metavar="1,3", help="set only these exercises")
    sheets.add_argument("--title", metavar="TEXT", help="the title of the sheets")
    sheets.add_argument("--paper", type=str.lower, choices=pdf.PAPERS, default="a4", help="the size (default: a4)")
    example = command("template", "write a small notebook, from which to make exercises of your own")
    example.add_argument("file", type=Path, metavar="FILE", help="a new .py or .ipynb file")
    build = command("book", "run the notebooks, and build the site in _build/html")
    build.add_argument(
        "--repository", metavar="URL", help="the repository's address, for links to it, Binder and Colab"
    )
    sheets.add_argument(
        "--repository", metavar="URL", help="the repository's address, from which Colab installs the library"
    )
    command("init", "copy the book's sources into a new folder").add_argument("folder", type=Path, metavar="DIR")
    chapter = command("new", "add a short working chapter to your copy of the book")
    chapter.add_argument("key", metavar="KEY", help="its name, such as smith2020")
    return parser


class _Pipe(io.FileIO):
    """Output whose reader may leave, as `head` does. The rest is then dropped, and the command finishes its work."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows's word for it
                raise
            return memoryview(data).nbytes


def _prepared(stream: TextIO) -> TextIO:
    """A Windows code page has no ✓, and "?" in its place would mean inconclusive. So files and pipes get UTF-8."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(encoding=stream.encoding if stream.isatty() else "utf-8", errors="backslashreplace")
    if stream.isatty() or stream not in (sys.__stdout__, sys.__stderr__):
        return stream
    pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
    return io.TextIOWrapper(pipe, stream.encoding, stream.errors, line_buffering=True)


class _Terminated(KeyboardInterrupt):
    """The command was sent SIGTERM."""


def _terminate(*_: object) -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a second one must not cut the tidying short
    raise _Terminated


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Left to itself, SIGTERM would end us at once, with kernels running and files half written."""
    if threading.current_thread() is not threading.main_thread():  # only that one gets signals
        yield
        return
    before = signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def _run(args: argparse.Namespace) -> None:
    out = args.out or Path("seirs-output")
    only = [id.strip() for id in args.only.split(",")] if args.only is not None else []
    if args.hunt is not None:
        if args.parameter or args.file or args.quick:
            raise Refusal("--hunt draws its own parameters, so it takes none of -p, -f and --quick.")
        from seirs_tools.hunt import hunt  # it loads SciPy's optimisers, which the other commands need not wait for

        hunt.hunt(args.key, args.hunt, args.seed or 0, only, args.dask, out)
        return
    for flag in "seed", "dask":
        if getattr(args, flag) is not None:
            raise Refusal(f"--{flag} must come with --hunt.")
    if only and args.quick:
        raise Refusal("--only gives verdicts and --quick gives none, so they cannot be used together.")
    if len(args.file or []) > 1:
        raise Refusal("-f may be given only once.")
    rerun.run(args.key, args.parameter, args.file and args.file[0], out, args.quick, only)


def _handout(args: argparse.Namespace) -> None:
    if args.class_list and args.variants is not None:
        raise Refusal("--variants and --class cannot be used together.")
    if not args.class_list and (args.id_column or args.replace):
        raise Refusal("--id-column and --replace must come with --class.")
    options = Options(title=args.title, paper=args.paper, address=installing.repository(args.repository))
    source = handout.load(args.key, args.exercises, options)
    out = args.out or Path("seirs-output", f"{source.name}-handout")
    if args.class_list:
        handout.write_for_class(source, args.class_list, args.id_column, args.seed, out, args.replace)
    else:
        handout.write(source, args.variants, args.seed, out)


def _do(args: argparse.Namespace) -> None:
    if args.command == "run":
        _run(args)
    elif args.command == "handout":
        _handout(args)
    elif args.command == "mark":
        mark.mark(args.folder, args.returned, args.out, args.grade_column, args.out_of)
    elif args.command == "review":
        from seirs_tools.marking.review import server  # the other commands need not wait for Tornado

        server.review(args.folder, args.out, not args.no_browser)
    elif args.command == "template":
        lecturer_notebook.write_template(args.file)
    elif args.command == "new":
        new_chapter.new(args.key)
    elif args.command == "book":
        book.book(args.repository)
    else:
        book.init(args.folder)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. The exit status is 2 for bad input, 1 if a notebook fails, 130 on Ctrl-C, 143 on SIGTERM."""
    sys.stdout, sys.stderr = _prepared(sys.stdout), _prepared(sys.stderr)
    words = list(sys.argv[1:] if argv is None else argv)
    for k in range(2, len(words)):
        if words[k - 2] in ("-p", "--parameter") and words[k].startswith("-"):
            words[k] = f" {words[k]}"  # or argparse would take -5e-3 for an option
    args = _parser().parse_args(words)
    try:
        with _sigterm_as_ctrl_c():
            _do(args)
    except Refusal as error:
        print(f"seirs: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"seirs: {error.filename or 'error'}: {error.strerror or error}.", file=sys.stderr)
        return 2
    except NotebookFailed as error:
        print(f"seirs: the notebook stopped, and nothing was written: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as error:
        print("seirs: interrupted. Nothing was written.", file=sys.stderr)
        return 143 if isinstance(error, _Terminated) else 130
    return 0
