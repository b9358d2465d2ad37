"""Store what a release's users store. Run it with that release's library: python store.py COMMIT."""

import csv
import json
import pickle
import re
import shutil
import subprocess
import sys
from contextlib import chdir
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import nbformat
import numpy as np

import seirs_lib as sl
from seirs_tools.marking.folder import opened
from seirs_tools.marking.review import server
from seirs_tools.notebooks.execute import execute

MARKS = Path("set/staff/marks")
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Week 2 (4410),Week 3 (4411),Current Score
    Points Possible,,,,,10,7,(read only)
"Example, Zoë",5501,001,zoe,M1,9,,90
"Sample, Bo",5502,002,bo,M1,7,,70
"Other, Cy",5503,003,cy,M1,8,,80
"Student, Test",5599,,a1b2c3,M1,,,
"""


def season(t):
    return 200 + 40 * np.sin(2 * np.pi * t) ** 3


@dataclass(frozen=True)
class Own(sl.Model):
    beta: sl.Rate
    T: float

    infected = ("I",)
    transmission = ("beta",)

    def equations(self, S, I):
        return {"S": 1 - S - self.beta * S * I, "I": (self.beta * S * I).ago(0.1) - 2 * I}

    def pulse(self, S, I):
        return {"S": S / 2}

    def population(self):
        return {"S": 1}


def models():
    """Every class of model, rate and incidence."""
    campaign = sl.Steps([0, 0.25], [2, 0.1])
    return {
        "cosine": sl.PeriodicSEIRS(1, 0.1, 30, 40, sl.Cosine(200, 0.2), r=campaign, p=0.2, incidence=sl.Saturating(2)),
        "function": sl.PeriodicSEIRS(1, 0.1, 30, 40, sl.Periodic(season), delta=0.5),
        "pulsed": sl.PulsedSEIRS(b=0.1, lam=2, gamma=0.1, omega=1, tau=1, T=4, theta=0.3),
        "vaccinated": sl.PulsedSVEIRS(1, 0.5, 3, 0.1, 0.1, 0.5, 0.2, 0.3, 0.4, 0.5, 1, 0.3),
        "own": Own(sl.Cosine(6, 0.3), 1),
    }


def numbers(model):
    """R₀, the growth rate, and the end of a run."""
    run = model.simulate({"S": 0.6, "I": 0.01}, 2)
    return [float(model.r0()), float(model.growth_rate()), float(run.value("I", 2))]


def store_models(folder):
    """A model that has been used also carries what it worked out."""
    found = models()
    (folder / "new.pickle").write_bytes(pickle.dumps(found))
    results = {name: numbers(model) for name, model in found.items()}
    (folder / "numbers.json").write_text(json.dumps(results, indent=1) + "\n")
    used = {}
    for name, model in found.items():
        try:
            pickle.dumps(model)
            used[name] = model
        except (AttributeError, TypeError, pickle.PicklingError) as error:
            print(f"This release cannot pickle the model {name!r} once it is used: {error}")
    (folder / "used.pickle").write_bytes(pickle.dumps(used))


def seirs(*words):
    subprocess.run([Path(sys.executable).with_name("seirs"), *words], check=True)


def filled_in(entry, factor):
    """A student's notebook, with `factor` times each answer in its slot, once it has been run."""
    notebook = nbformat.read(f"set/students/{entry['student']['id']}.ipynb", 4)
    answers = {part["id"]: part["value"] for part in entry["parts"]}
    for cell in notebook.cells:
        if slot := re.match(r'submit\("(\w+)", None', cell.source):
            cell.source = cell.source.replace("None", f"{answers[slot[1]]} * {factor[slot[1]]}", 1)
    return nbformat.writes(execute(notebook))


def type_in_the_spreadsheet():
    """Zoë's marks by hand, a comment for her, and a column of the lecturer's own."""
    header, zoe, *others = csv.reader((MARKS / "marks.csv").read_text("utf-8-sig").splitlines())
    zoe[2], zoe[4], zoe[5] = "2", "1.5", "1"
    zoe[header.index("feedback")] = "Très bien."
    with open(MARKS / "marks.csv", "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([[*header, "remark"], [*zoe, "ask her to tutor"], *others])


def type_on_the_page(id):
    """A student's marks, as the page of `seirs review` sends them."""
    with opened(Path("set"), MARKS) as marking:
        checksums = marking.marks[id].work.checksums
    for column, value in {"1a": "1", "2a": "0.5", "2b": "1", "feedback on 2a": "Where are the deaths?"}.items():
        edit = {"id": id, "column": column, "value": value, "was": "", "work": checksums.get(column, "")}
        server.type_in(Path("set"), MARKS, edit)


def store_class(folder):
    """Set the template's exercises for three students. Mark two, and keep the third's work as late."""
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("canvas.csv").write_text(CANVAS, "utf-8")
        seirs("template", "mine.py")
        seirs("handout", "mine.py", "--class", "canvas.csv", "--title", "Week 3", "--seed", "4", "--out", "set")
        zoe, bo, cy = json.loads(Path("set/staff/scheme.json").read_bytes())["entries"]
        with ZipFile("submissions.zip", "w") as archive:
            archive.writestr("examplezoe_5501_80411_final.ipynb", filled_in(zoe, {"1b": 1, "2c": 1}))
            archive.writestr("examplezoe_5501_80412_scan.pdf", "%PDF")
            archive.writestr("samplebo_5502_80413_week3.ipynb", filled_in(bo, {"1b": 1, "2c": 1.1}))
        Path("late").mkdir()
        Path("late/sorry.ipynb").write_text(filled_in(cy, {"1b": 0.9, "2c": 1}), "utf-8")
        seirs("mark", "set", "submissions.zip")
        type_in_the_spreadsheet()
        seirs("mark", "set", "submissions.zip")
        type_on_the_page(bo["student"]["id"])
        large = shutil.ignore_patterns("students", "solutions", "submissions.zip")
        shutil.copytree(".", folder / "class", ignore=large)


def store_chapters_class(folder):
    """The scheme for one student and one of the book's own exercises. The sheets are large, and are left out."""
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("class.csv").write_text("id\n007\n")
        seirs("handout", "gao2008", "--exercises", "3", "--class", "class.csv", "--out", "set")
        shutil.copytree("set", folder / "chapter-class", ignore=shutil.ignore_patterns("students", "solutions"))


if __name__ == "__main__":
    import store  # so that the pickles name this module, and not __main__

    folder = Path(__file__).resolve().parents[1] / "releases" / "stored" / sys.argv[1]
    folder.mkdir()
    store.store_models(folder)
    store.store_class(folder)
    store.store_chapters_class(folder)
