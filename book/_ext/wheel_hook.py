"""Put the notebooks and the book's sources into the wheel. An editable install reads them in place."""

from pathlib import Path
from runpy import run_path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SourcesHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            root = Path(self.root)
            for file in run_path(str(root / "seirs_lib/publish/sources.py"))["source_files"](root):
                build_data["force_include"][str(root / file)] = f"seirs_lib/_sources/{file.as_posix()}"
