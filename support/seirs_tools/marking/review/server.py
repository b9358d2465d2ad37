"""`seirs review`: serve the marking page to this machine alone, and bring home each mark as it is typed."""

import asyncio
import json
import secrets
import webbrowser
from contextlib import suppress
from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from tornado import httpserver, netutil, web, websocket

from seirs_tools.errors import Refusal
from seirs_tools.handouts import tables
from seirs_tools.marking import folder, kept, work
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.marksheet import same
from seirs_tools.marking.review.excerpts import excerpts

_PAGES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True)
# Should anything slip through the rendering, the browser still runs only our script, and asks only us.
_POLICY = (
    "default-src 'none'; img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; style-src 'nonce-{0}'; script-src 'nonce-{0}'"
)


def review(course: Path, out: Path | None, opening: bool) -> None:
    """Serve until Ctrl-C."""
    out = folder.find(course, out)
    print(_saved(course, out).progress())
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve(course, out, opening))
    print(f"Stopped. The marks, the feedback and the gradebook are in {out}.")


def type_in(course: Path, out: Path, edit: dict[str, str]) -> dict[str, str]:
    """Save what was typed in a box, unless its page was out of date. Return what the page should now say."""
    id, column, value = edit["id"], edit["column"], tables.clean(edit["value"])
    with folder.opened(course, out) as marking:
        if id not in marking.works or marking.works[id].checksums.get(column, "") != edit["work"]:
            raise Refusal("this student's work has changed. Load the page again.")
        now = Marks(marking.works[id], marking.home).typed.get(column, "")
        if not same(now, edit["was"]) and not same(now, value):
            raise Refusal(f"it was changed elsewhere, to {now!r}. Load the page again.")
        marking.home.put(id, column, value, edit["work"])
    return {"slip": marking.marks[id].slips.get(column, ""), "progress": marking.progress()}


def _saved(course: Path, out: Path) -> folder.Folder:
    with folder.opened(course, out) as marking:
        return marking


async def _serve(course: Path, out: Path, opening: bool) -> None:
    """Every address holds the token. Only this machine's own names are answered, which no other site can take."""
    token = secrets.token_hex(16)
    site = web.Application(place=(course, out), log_function=lambda _: None)
    site.add_handlers(
        r"(127\.0\.0\.1|localhost)",
        [(f"/{token}/", Page), (f"/{token}/marks", Typing), (f"/{token}/work/(.*)", Scan, {"path": out / "work"})],
    )
    sockets = netutil.bind_sockets(0, "127.0.0.1")
    httpserver.HTTPServer(site).add_sockets(sockets)
    address = f"http://127.0.0.1:{sockets[0].getsockname()[1]}/{token}/"
    print(f"Mark at {address}\nEach mark is saved as you type it. Press Ctrl-C when you have done.", flush=True)
    # Other users of this machine can read a browser's command line, so the token goes in a private file.
    launcher = out.resolve() / "open.html"
    launcher.touch(mode=0o600)
    launcher.write_text(f'<meta http-equiv="refresh" content="0;url={address}">\n')
    if opening:
        await asyncio.to_thread(webbrowser.open, launcher.as_uri())
    await asyncio.Event().wait()


class Page(web.RequestHandler):
    """The whole class, or with ?student=ID one student."""

    def get(self) -> None:
        course, out = self.settings["place"]
        nonce = secrets.token_hex(16)
        self.set_header("Content-Security-Policy", _POLICY.format(nonce))
        self.set_header("Cache-Control", "no-store")
        try:
            marking = _saved(course, out)
        except Refusal as error:
            self.set_header("Content-Type", "text/plain; charset=utf-8")
            raise web.Finish(f"seirs: {error}") from None
        ids = self.get_arguments("student") or marking.works
        page = _PAGES.get_template("review.jinja").render(
            title=marking.work_set.title,
            exercises=sorted({part.exercise for part in marking.sheet.parts}),
            progress=marking.progress(),
            students=[(marks, excerpts(course, marks)) for id, marks in marking.marks.items() if id in ids],
            rules=work,
            pictures=kept.PICTURES,
            nonce=nonce,
        )
        self.write(page.encode(errors="replace"))


class Scan(web.StaticFileHandler):
    """A file that was handed in. Any but a picture is a download, so that nothing in it can run here."""

    def set_extra_headers(self, path: str) -> None:
        self.set_header("Content-Disposition", "inline" if path.endswith(kept.PICTURES) else "attachment")
        self.set_header("X-Content-Type-Options", "nosniff")


class Typing(websocket.WebSocketHandler):
    """Each edit is answered once it is on disk. Tornado refuses a page from any other origin."""

    def on_message(self, message: str | bytes) -> None:
        course, out = self.settings["place"]
        edit = json.loads(message)
        try:
            self.write_message(edit | type_in(course, out, edit))
        except (Refusal, OSError) as error:
            self.write_message(edit | {"problem": str(error)})
