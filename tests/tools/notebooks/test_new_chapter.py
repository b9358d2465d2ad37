"""`seirs new` writes a chapter that every other command takes."""

import json
from pathlib import Path

import pytest
import yaml

from seirs_tools.cli import main
from seirs_tools.notebooks import book, pairs

SCRIPT = Path("notebooks/smith2020.py")


@pytest.fixture
def copy(tmp_path, monkeypatch):
    book.init(tmp_path)
    monkeypatch.chdir(tmp_path)


def edit(file, old, new):
    assert old in file.read_text("utf-8")
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")


def result(name):
    return json.loads(Path("seirs-output", f"smith2020.{name}.json").read_bytes())


def listed():
    parts = yaml.safe_load(Path("_toc.yml").read_bytes())["parts"]
    return [page["file"] for part in parts for page in part["chapters"] if page["file"].startswith("notebooks/")]


def test_the_commands_take_a_new_chapter(copy):
    assert main(["new", "smith2020"]) == 0
    assert len(SCRIPT.read_text("utf-8").splitlines()) <= 200
    assert main(["run", "smith2020"]) == 0
    assert [(claim["id"], claim["verdict"]) for claim in result("claims")] == [("theorem-1", "confirmed")]
    assert main(["run", "smith2020", "--quick", "-p", "theta", "0.1"]) == 0
    assert result("quick")["ending"] == "persists"
    assert result("quick")["worked_cases"][0]["result"] == "does not apply"
    assert main(["handout", "smith2020"]) == 0


def test_a_hunt_finds_that_an_edit_made_the_theorem_false(copy):
    main(["new", "smith2020"])
    edit(SCRIPT, "return model.beta * mean_s", "return 0.5 * model.beta * mean_s")
    edit(SCRIPT, 'says("R is 1.79", r_pulsed(too_few.model))', "")
    edit(SCRIPT, "seed=1,", "seed=1, count=4,")
    assert main(["run", "smith2020", "--hunt", "6"]) == 0
    (entry,) = result("hunt")
    assert entry["failed"] and entry["second_solver"] == "it fails under the second solver too"


@pytest.mark.parametrize("suffix", [".py", ".ipynb"])
def test_either_file_may_be_edited(copy, suffix):
    main(["new", "smith2020"])
    edit(SCRIPT.with_suffix(suffix), "gamma = 1.0", "gamma = 7.0")
    assert any("gamma = 7.0" in cell.source for cell in pairs.chapter("smith2020").cells)


@pytest.mark.parametrize("newline", [b"\n", b"\r\n"])
def test_the_contents_gain_one_line(copy, newline):
    before = b"# mine\n".replace(b"\n", newline) + Path("_toc.yml").read_bytes().replace(b"\n", newline)
    Path("_toc.yml").write_bytes(before)
    main(["new", "smith2020"])
    for file in Path("notebooks").glob("smith2020.*"):
        file.unlink()
    assert main(["new", "smith2020"]) == 0
    assert Path("_toc.yml").read_bytes().replace(b"      - file: notebooks/smith2020" + newline, b"", 1) == before
    assert listed()[-2:] == ["notebooks/moneim2021", "notebooks/smith2020"]


@pytest.mark.parametrize(
    "key, cause",
    [("gao2008", "exists"), ("primer", "exists"), ("numpy", "would hide"), ("../x", "small letters"), ("A", "small")],
)
def test_a_bad_key_changes_nothing(copy, capsys, key, cause):
    before = {file: file.read_bytes() for file in [Path("_toc.yml"), *Path("notebooks").iterdir()]}
    assert main(["new", key]) == 2 and cause in capsys.readouterr().err
    assert {file: file.read_bytes() for file in [Path("_toc.yml"), *Path("notebooks").iterdir()]} == before


def test_it_needs_a_copy_of_the_book(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "smith2020"]) == 2 and "seirs init" in capsys.readouterr().err
    assert not list(tmp_path.iterdir())
