"""marks.sqlite, the one home of all that the lecturer typed. No typed value is ever erased from it.

SQLite makes each change whole or not at all, and lets one command in at a time.
"""

import json
import sqlite3
from pathlib import Path
from typing import Any

FILE = "marks.sqlite"

_OPENING = """
BEGIN EXCLUSIVE;
PRAGMA locking_mode = EXCLUSIVE;
CREATE TABLE IF NOT EXISTS typed (id TEXT, heading TEXT, value TEXT, work TEXT);
CREATE TABLE IF NOT EXISTS memory (name TEXT PRIMARY KEY, value TEXT);
CREATE INDEX IF NOT EXISTS by_id ON typed (id);
"""


class Home:
    """The file, locked until its `db` is closed. Only a commit changes it."""

    def __init__(self, out: Path) -> None:
        out.mkdir(parents=True, exist_ok=True)
        self.db = sqlite3.connect(out / FILE, timeout=60)
        self.db.executescript(_OPENING)

    def put(self, id: str, column: str, value: str, work: str) -> None:
        """Type in a student's cell. A mark has the checksum of the `work` that it is given for."""
        self.db.execute("INSERT INTO typed VALUES (?, ?, ?, ?)", (id, column, value, work))

    def typed(self, id: str) -> list[tuple[str, str, str]]:
        """The column, value and work of all that was typed for a student, the oldest first."""
        return self.db.execute("SELECT heading, value, work FROM typed WHERE id = ? ORDER BY rowid", (id,)).fetchall()

    def remember(self, name: str, value: Any) -> None:
        """Keep something that is no mark, such as a flag or a row of marks.csv."""
        self.db.execute("REPLACE INTO memory VALUES (?, ?)", (name, json.dumps(value)))

    def recall(self, name: str) -> Any:
        """What was remembered, or None."""
        found = self.db.execute("SELECT value FROM memory WHERE name = ?", (name,)).fetchone()
        return json.loads(found[0]) if found else None
