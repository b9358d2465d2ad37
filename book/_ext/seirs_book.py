"""The book's Sphinx extension. It joins the other files in this folder to the build."""

from pathlib import Path
from typing import Any

import chapters
import downloads
import explorers
import generated
import pictures
import search
import statements
from sphinx.application import Sphinx

import javascript


def _read_source(app: Sphinx, name: str, source: list[str]) -> None:
    if str(app.env.doc2path(name)).endswith(".ipynb"):
        source[0] = chapters.for_the_web(app, name, source[0])
    else:
        source[0] = explorers.with_links(generated.fill(source[0], Path(app.srcdir)), Path(app.srcdir), name)


def _always_outdated(app: Sphinx, env: Any, *_: object) -> list[str]:
    """Pages depend on the notebooks and on the environment in ways that Sphinx cannot see."""
    return list(env.found_docs)


def _write_explorer(app: Sphinx) -> None:
    static = Path(app.outdir, "_static")
    static.mkdir(parents=True, exist_ok=True)
    (static / "explorer.js").write_text(javascript.joined(explorers.MODULES / "main.js"), "utf-8")


def _add_scripts(app: Sphinx, name: str, _template: str, context: dict[str, Any], _doctree: Any) -> None:
    """Those that only some pages need."""
    if 'class="explorer"' in context.get("body", ""):
        app.add_js_file("explorer.js", defer="defer")
    if 'class="math' in context.get("body", ""):
        app.add_js_file("mathematics.js", priority=600)  # after MathJax's settings, and before MathJax runs
    if name == "search":
        app.add_js_file(None, body=search.data(app), type="application/json", id="searchable")
        app.add_js_file("search.js", defer="defer")


def _finish(app: Sphinx, error: Exception | None) -> None:
    if error is None:
        site = Path(app.outdir)
        generated.write_files(Path(app.srcdir), site)
        (site / ".nojekyll").touch()  # or GitHub Pages drops the folders whose names start with _


def setup(app: Sphinx) -> dict[str, Any]:
    # Jupyter Book always loads sphinx-thebe, which puts an outside address and an error on every page.
    for listener in [listener for listeners in app.events.listeners.values() for listener in listeners]:
        if listener.handler.__module__.startswith("sphinx_thebe"):
            app.disconnect(listener.id)
    app.registry.css_files[:] = [entry for entry in app.registry.css_files if "thebe" not in entry[0]]
    app.connect("config-inited", downloads.keep_strays_back)
    app.connect("env-get-outdated", _always_outdated)
    app.connect("source-read", _read_source)
    app.connect("doctree-read", pictures.describe)
    app.connect("doctree-read", statements.add_anchors)
    app.connect("doctree-read", statements.allow_links)
    app.connect("doctree-read", search.note_sections)
    app.connect("doctree-resolved", statements.aim_links)
    app.connect("builder-inited", _write_explorer)
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _finish)
    return {"parallel_read_safe": True}
