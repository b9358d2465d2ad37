"""Whatever a lecturer does, in any order, no typed mark is lost and the gradebook holds only sums of current marks."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from coursework_class import hand_in, marks, right_1b, save, table, type_in

from seirs_tools import safe_writing
from seirs_tools.cli import main
from seirs_tools.handouts import scheme
from seirs_tools.marking import folder
from seirs_tools.marking.marks import Marks
from seirs_tools.marking.review import server

IDS = "007", "c3"
MOST = {"1a": 2, "2a": 2, "2b": 1}
PLACE = Path("set"), Path("out")


def write_up(id, drafts):
    """Hand in a right 1b, a blank 2c, and this draft of each part that is marked by hand."""
    path = hand_in(id, f"{id}.ipynb", {"1b": right_1b(id)})
    notebook = json.loads(path.read_bytes())
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
    notebook["cells"] += [{"cell_type": "markdown", "source": f"**{part}.** Draft {drafts[part]}"} for part in MOST]
    path.write_text(json.dumps(notebook))


def on_page(id, column, value):
    with folder.opened(*PLACE) as marking:
        shown = Marks(marking.works[id], marking.home)
    edit = {"id": id, "column": column, "value": value, "was": shown.typed.get(column, "")}
    server.type_in(*PLACE, edit | {"work": shown.work.checksums.get(column, "")})


class Killed(BaseException):
    pass


class Lecturer:
    """It acts at random, and keeps its own account of each mark and of the draft that it was given for."""

    def __init__(self, seed, monkeypatch):
        self.rng, self.monkeypatch = random.Random(seed), monkeypatch
        self.whole = scheme.read(Path("set"))
        self.listed = IDS
        self.drafts = {id: dict.fromkeys(MOST, 0) for id in IDS}
        self.given = {}
        self.count = 0
        for id in IDS:
            write_up(id, self.drafts[id])
        marks()
        for id in IDS:
            for part in MOST:
                self.type_on_the_page(id, part)
        self.open_the_spreadsheet()

    def choose(self):
        """A value that was never typed before. One in ten is a slip."""
        self.count += 1
        value = self.count / 200 + 15 * (self.rng.random() < 0.1)
        return self.rng.choice(self.listed), self.rng.choice(list(MOST)), f"{value:g}"

    def type_on_the_page(self, *box):
        id, part, value = self.choose()
        id, part = box or (id, part)
        on_page(id, part, value)
        self.given[id, part] = value, self.drafts[id][part]

    def open_the_spreadsheet(self):
        marks()
        self.on_screen, self.drafts_then = table(), {id: dict(self.drafts[id]) for id in IDS}
        self.listed_then = self.listed

    def save_the_spreadsheet(self):
        id, part, value = self.choose()
        if id in self.listed_then:
            row = next(row for row in self.on_screen if row["id"] == id)
            row[next(name for name in row if name.startswith(part))] = value
            self.given[id, part] = value, self.drafts_then[id][part]
        save(self.on_screen)
        self.mark_and_be_killed()

    def take_in_late_work(self):
        id, part, _ = self.choose()
        self.drafts[id][part] = self.count
        write_up(id, self.drafts[id])
        self.mark_and_be_killed()

    def change_the_list(self):
        self.listed = self.rng.choice([IDS, IDS, IDS[:1], IDS[1:]])
        entries = [entry for entry in self.whole.entries if entry.student.id in self.listed]
        Path("set", scheme.FILE).write_bytes(scheme.written(replace(self.whole, entries=entries)))
        marks()

    def mark_and_be_killed(self):
        """Stop before a random change to the disk. An old gradebook is left only if the marks are the old ones."""
        steps = iter(range(self.rng.randrange(12)))
        before = Path("out/marks.sqlite").read_bytes()

        def mortal(function):
            def call(*arguments, **options):
                if next(steps, None) is None:
                    raise Killed
                function(*arguments, **options)

            return call

        with self.monkeypatch.context() as patch, suppress(Killed):
            for owner, name in (safe_writing, "write_all"), (Path, "write_bytes"), (Path, "unlink"):
                patch.setattr(owner, name, mortal(getattr(owner, name)))
            main(["mark", "set", "returned"])
        if Path("out/gradebook.csv").exists() and Path("out/marks.sqlite").read_bytes() != before:
            self.check_the_gradebook()
        marks()

    def current(self, id):
        return {part: self.given[id, part][0] for part in MOST if self.given[id, part][1] == self.drafts[id][part]}

    def check_the_gradebook(self):
        totals = {row["ID"]: row["total"].replace(",", ".") for row in table("out/gradebook.csv")}
        for id in IDS:
            valid = [float(value) for part, value in self.current(id).items() if float(value) <= MOST[part]]
            if id in self.listed and len(valid) == len(MOST):
                assert float(totals[id]) == pytest.approx(1 + sum(valid), abs=0.0051)
            else:
                assert not totals[id]

    def check_the_marks(self):
        rows = {row["id"]: {name.partition(" (")[0]: cell for name, cell in row.items()} for row in table()}
        for id in self.listed:
            for part in MOST:
                value, is_current = self.given[id, part][0], part in self.current(id)
                assert rows[id][part].replace(",", ".") == (value if is_current else "")
                assert is_current or f"{part} was {value}" in rows[id]["status"]


@pytest.mark.parametrize("seed", range(4))
def test_any_sequence_of_actions(class_set, monkeypatch, seed):
    lecturer = Lecturer(seed, monkeypatch)
    typing = [lecturer.type_on_the_page] * 4 + [lecturer.save_the_spreadsheet] * 2
    others = [lecturer.open_the_spreadsheet, lecturer.take_in_late_work, lecturer.change_the_list]
    for _ in range(40):
        lecturer.rng.choice([*typing, *others, lecturer.mark_and_be_killed])()
        lecturer.check_the_gradebook()
        lecturer.check_the_marks()


@pytest.fixture
def marked(class_set):
    write_up("007", dict.fromkeys(MOST, 0))
    marks()
    type_in("007", {"1a": "2", "2a": "2", "2b": "1", "feedback": "Good"})
    assert marks()["007"]["total"] == "6"


def test_an_old_copy_brings_back_no_deleted_comment_and_no_old_total(marked):
    on_screen = table()
    on_page("007", "feedback", "")
    on_page("007", "1a", "1")
    save(on_screen)
    row = marks()["007"]
    assert (row["feedback"], row["1a"], row["total"], row["overrule total"]) == ("", "1", "5", "")


def test_two_copies_of_one_version_both_count(marked):
    first, second = table(), table()
    first[2]["1a (of 2, by hand)"], second[2]["2a (of 2, by hand)"] = "1", "2"
    for copy in first, second:
        save(copy)
        row = marks()["c3"]
    assert (row["1a"], row["2a"]) == ("1", "2")


def test_a_stale_copy_that_replaces_a_newer_mark_says_so(marked, capsys):
    stale = table()
    on_page("007", "1a", "0")
    stale[0]["1a (of 2, by hand)"] = "1"
    save(stale)
    assert marks()["007"]["1a"] == "1"
    assert "'1' under 1a replaces '0'" in "".join(capsys.readouterr())


def test_a_mark_typed_over_a_computed_one_is_not_dropped_with_the_version(marked, capsys):
    rows = [{name: cell for name, cell in row.items() if name != "version"} for row in table()]
    rows[0]["1b (of 1)"] = "0.5"
    save(rows)
    before = Path("out/marks.csv").read_bytes()
    assert main(["mark", "set", "returned", "--out", "out"]) == 2
    assert "lost its version" in capsys.readouterr().err and Path("out/marks.csv").read_bytes() == before


def test_work_may_lie_inside_the_marks_folder(marked):
    Path("out/late").mkdir()
    hand_in("c3", "c3.ipynb", {"1b": 12345.0}).rename("out/late/c3.ipynb")
    assert main(["mark", "set", "out/late", "--out", "out"]) == 0
    assert table()[2]["1b (of 1)"] == "0"


def test_a_mark_that_may_come_from_a_second_copy_waits(marked):
    second = table()
    type_in("007", {"1a": "1"})
    marks()
    save(second)
    assert "1a was 2" in marks()["007"]["status"] and table("out/gradebook.csv")[0]["total"] == ""


def test_an_overruling_mark_and_total_have_their_own_columns(marked, capsys):
    type_in("007", {"2c": "0,5", "overrule total": "3"})
    row = marks()["007"]
    assert (row["overrule 2c"], row["2c"], row["total"]) == ("0,5", "0,5", "3")
    type_in("007", {"overrule 2c": "", "overrule total": ""})
    assert marks()["007"]["total"] == "6"
    type_in("007", {"total": "4"})
    assert main(["mark", "set"]) == 2 and "'overrule total'" in capsys.readouterr().err


def test_a_new_scan_puts_every_typed_mark_back_and_saving_the_notebook_again_none(marked):
    notebook = json.loads(Path("returned/007.ipynb").read_bytes())
    for cell in notebook["cells"]:
        cell.update(metadata={}, source=cell["source"].splitlines(keepends=True), id="other")
    Path("returned/007.ipynb").write_text(json.dumps(notebook, indent=3))
    type_in("007", {"overrule 2c": "1"})
    assert marks()["007"]["total"] == "7"
    Path("returned/007.pdf").write_text("%PDF")
    assert marks()["007"]["total"] == "1"


def test_a_lost_home_is_filled_from_the_spreadsheet_without_its_computed_cells(marked):
    Path("out/marks.sqlite").unlink()
    row = marks()["007"]
    assert [row[name] for name in ("total", "feedback", "overrule 1b", "overrule total")] == ["6", "Good", "", ""]
