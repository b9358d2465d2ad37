"""`seirs review`: serve the marking page to this machine alone, and bring home each mark as it is typed."""

import asyncio
import json
import mimetypes
import re
import secrets
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from tornado import httpserver, netutil, web, websocket

from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.marking import folder, pieces, work
from seirs_tools.marking.marksheet import same
from seirs_tools.marking.review.excerpts import Excerpts

_HERE = Path(__file__).parent
_PICTURES = (".png", ".jpg", ".jpeg", ".gif", ".webp")


def review(course: Path, out: Path | None, opening: bool) -> None:
    """Serve until Ctrl-C."""
    out = folder.find(course, out)
    _refresh(course, out)
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(course, out, opening))
    _refresh(course, out)
    print(f"Stopped. The marks, the feedback and the gradebook are in {out}.")


def type_in(course: Path, out: Path, edit: dict[str, str]) -> dict[str, str]:
    """Save what was typed in a box, unless its page was out of date. Return what the page should now say."""
    id, column, value = edit["id"], edit["column"], tables.clean(edit["value"])
    with folder.opened(course, out) as marking:
        if id not in marking.marks or marking.marks[id].work.checksums.get(column, "") != edit["work"]:
            raise Refusal("this student's work has changed. Load the page again.")
        now = marking.marks[id].typed.get(column, "")
        if not same(now, edit["was"]) and not same(now, value):
            raise Refusal(f"it was changed elsewhere, to {now!r}. Load the page again.")
        marking.home.put(id, column, value, edit["work"])
        marking.save()
    return {"status": "; ".join(marking.marks[id].status()), "progress": _progress(marking)}


def _refresh(course: Path, out: Path) -> None:
    with folder.opened(course, out) as marking:
        marking.save()
    print(_progress(marking))


def _progress(marking: folder.Folder) -> str:
    return "\n".join([marking.progress(), *marking.notes, marking.no_gradebook]).strip()


async def _serve(course: Path, out: Path, opening: bool) -> None:
    sockets = netutil.bind_sockets(0, "127.0.0.1")
    token = secrets.token_urlsafe(24)
    routes: Any = [(r"/([^/]*)/", Page), (r"/([^/]*)/marks", Typing), (r"/([^/]*)/(work/[^/]+/[\w.-]+)", Scan)]
    site = web.Application(routes, course=course, out=out, token=token, log_function=lambda _: None)
    httpserver.HTTPServer(site).add_sockets(sockets)
    address = f"http://127.0.0.1:{sockets[0].getsockname()[1]}/{token}/"
    print(f"Mark at {address}\nEach mark is saved as you type it. Press Ctrl-C when you have done.", flush=True)
    # Other users of this machine can read a browser's command line, so the token goes in a private file.
    launcher = out.resolve() / "open.html"
    launcher.touch(mode=0o600)
    launcher.write_text(f'<meta http-equiv="refresh" content="0;url={address}">\n')
    if opening:
        asyncio.get_running_loop().run_in_executor(None, webbrowser.open, launcher.as_uri())
    await asyncio.Event().wait()


class Guarded(web.RequestHandler):
    """It answers only to the token, and only under this machine's own names, which no other site can take."""

    def prepare(self) -> None:
        has_token = secrets.compare_digest(self.path_args[0].encode(), self.settings["token"].encode())
        if not has_token or not re.fullmatch(r"(127\.0\.0\.1|localhost)(:[0-9]+)?", self.request.host):
            raise web.HTTPError(403)
        self.place = self.settings["course"], self.settings["out"]
        self.set_header("Cache-Control", "no-store")
        self.set_header("Referrer-Policy", "no-referrer")
        self.set_header("X-Content-Type-Options", "nosniff")


class Page(Guarded):
    """The whole class, or with ?student=ID one student."""

    def get(self, _: str) -> None:
        try:
            with folder.opened(*self.place) as marking:
                marking.save()
        except Refusal as error:
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            raise web.Finish(f"seirs: {error}") from None
        ids = self.get_arguments("student") or marking.marks
        nonce = secrets.token_urlsafe(16)
        # Should anything slip through the rendering, the browser still runs only our script, and asks only us.
        self.set_header(
            "Content-Security-Policy",
            "default-src 'none'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
            f"frame-ancestors 'none'; style-src 'nonce-{nonce}'; script-src 'nonce-{nonce}'",
        )
        pages = Environment(loader=FileSystemLoader(_HERE), autoescape=True, undefined=StrictUndefined)
        pages.filters["exercise_of"] = pieces.exercise_of
        page = pages.get_template("review.jinja").render(
            marking=marking,
            progress=_progress(marking),
            students=[Excerpts(marking.course, marking.marks[id]) for id in ids if id in marking.marks],
            rules=work,
            pictures=_PICTURES,
            nonce=nonce,
        )
        self.write(page.encode(errors="replace"))


class Scan(Guarded):
    """A file that was handed in. Any but a picture is a download, so that nothing in it can run here."""

    def get(self, _: str, name: str) -> None:
        file = (self.settings["out"] / name).resolve()
        if not file.is_relative_to(self.settings["out"].resolve() / "work") or not file.is_file():
            raise web.HTTPError(404)
        self.set_header("Content-Security-Policy", "sandbox; default-src 'none'")
        self.set_header("Content-Type", mimetypes.guess_type(file)[0] or "application/octet-stream")
        self.set_header("Content-Disposition", "inline" if file.suffix in _PICTURES else "attachment")
        self.write(file.read_bytes())


class Typing(Guarded, websocket.WebSocketHandler):
    """Each edit is answered once it is on disk. Tornado refuses a page from any other origin."""

    def on_message(self, message: str | bytes) -> None:
        edit = json.loads(message)
        try:
            self.write_message(edit | type_in(*self.place, edit))
        except (Refusal, OSError) as error:
            self.write_message(edit | {"problem": str(error)})
