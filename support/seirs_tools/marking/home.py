"""marks.sqlite, the one home of all that the lecturer typed. Nothing in it is ever erased.

SQLite makes each change whole or not at all, and lets one command in at a time.
"""

import json
import secrets
import sqlite3
from pathlib import Path
from typing import Any

FILE = "marks.sqlite"

Row = dict[str, str]

_TABLES = """
CREATE TABLE IF NOT EXISTS typed (id TEXT, heading TEXT, value TEXT, work TEXT, version TEXT);
CREATE TABLE IF NOT EXISTS shown (id TEXT, version TEXT UNIQUE, cells TEXT, work TEXT);
CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT);
CREATE INDEX IF NOT EXISTS typed_by_id ON typed (id);
CREATE INDEX IF NOT EXISTS shown_by_id ON shown (id);
"""


class Home:
    """The file, locked until its `db` is closed. Only `commit` changes it."""

    def __init__(self, out: Path) -> None:
        out.mkdir(parents=True, exist_ok=True)
        self.db = sqlite3.connect(out / FILE, timeout=60)
        self.db.executescript(f"BEGIN EXCLUSIVE; PRAGMA locking_mode = EXCLUSIVE; {_TABLES}")
        self.settings: dict[str, Any] = {
            name: json.loads(value) for name, value in self.db.execute("SELECT * FROM settings")
        }

    def put(self, id: str, column: str, value: str, work: str = "", version: str = "") -> None:
        """Type in a cell. A mark has the checksum of its `work`, and a cell from marks.csv its row's `version`."""
        self.db.execute("INSERT INTO typed VALUES (?, ?, ?, ?, ?)", (id, column, value, work, version))

    def typed(self, id: str, version: str = "%") -> dict[str, tuple[str, str]]:
        """By column, the last value that was typed and its work: in one version of the row, or anywhere."""
        query = "SELECT heading, value, work FROM typed WHERE id = ? AND version LIKE ? ORDER BY rowid"
        return {column: (value, work) for column, value, work in self.db.execute(query, (id, version))}

    def show(self, id: str, cells: Row, work: Row, name: str = "") -> str:
        """Remember a row of marks.csv and the checksums of the work behind it, and return its version."""
        contents = [json.dumps(cells), json.dumps(work)]
        query = "SELECT version, cells, work FROM shown WHERE id = ? ORDER BY rowid DESC"
        version, *last = self.db.execute(query, (id,)).fetchone() or [""]
        if last != contents:
            version = name or f"v{secrets.token_hex(6)}"  # the letter keeps it text in a spreadsheet
            self.db.execute("INSERT INTO shown VALUES (?, ?, ?, ?)", (id, version, *contents))
        return str(version)

    def shown(self, version: str) -> tuple[str, Row, Row]:
        """The id, the cells and the work of that version of a row. They are empty if there was none."""
        found = self.db.execute("SELECT id, cells, work FROM shown WHERE version = ?", (version,)).fetchone()
        return (found[0], json.loads(found[1]), json.loads(found[2])) if found else ("", {}, {})

    def history(self, id: str) -> list[Row]:
        """Every version of a student's row, the oldest first."""
        query = "SELECT cells FROM shown WHERE id = ? ORDER BY rowid"
        return [json.loads(cells) for (cells,) in self.db.execute(query, (id,))]

    def commit(self) -> None:
        settings = [(name, json.dumps(value)) for name, value in self.settings.items()]
        self.db.executemany("REPLACE INTO settings VALUES (?, ?)", settings)
        self.db.commit()
