"""Put the notebooks, the book's sources and their commit into the wheel. An editable install reads them in place."""

from pathlib import Path
from runpy import run_path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SourcesHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return
        root = Path(self.root)
        sources = run_path(str(root / "support/seirs_tools/notebooks/sources.py"))
        for file in sources["own_files"](root):
            build_data["force_include"][str(root / file)] = f"seirs_tools/_sources/{file.as_posix()}"
        self.scratch = TemporaryDirectory()  # it lasts as long as the hook
        note = Path(self.scratch.name, sources["COMMIT"])
        note.write_text(sources["full_commit"](root), "utf-8")
        build_data["force_include"][str(note)] = f"seirs_tools/_sources/{note.name}"
