"""Store what a release's users store. Run it with that release's library: python store.py COMMIT."""

import csv
import json
import os
import pickle
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np

import seirs_lib as sl


def season(t):
    return 200 + 40 * np.sin(2 * np.pi * t) ** 3


if hasattr(sl, "Model"):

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
    found = {
        "cosine": sl.PeriodicSEIRS(1, 0.1, 30, 40, sl.Cosine(200, 0.2), r=campaign, p=0.2, incidence=sl.Saturating(2)),
        "function": sl.PeriodicSEIRS(1, 0.1, 30, 40, sl.Periodic(season), delta=0.5),
        "pulsed": sl.PulsedSEIRS(b=0.1, lam=2, gamma=0.1, omega=1, tau=1, T=4, theta=0.3),
        "vaccinated": sl.PulsedSVEIRS(1, 0.5, 3, 0.1, 0.1, 0.5, 0.2, 0.3, 0.4, 0.5, 1, 0.3),
    }
    return found | ({"own": Own(sl.Cosine(6, 0.3), 1)} if hasattr(sl, "Model") else {})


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


def seirs(words):
    code = "import sys; from seirs_lib.publish.cli import main; sys.exit(main())"
    subprocess.run([sys.executable, "-c", code, *words.split()], check=True)


def hand_in(entry, file, factor):
    """Fill the slots with `factor` times each answer, and run them."""
    from seirs_lib.publish.execute import execute

    notebook = nbformat.read(f"set/students/{entry['student']['id']}.ipynb", 4)
    answers = {part["id"]: part["value"] for part in entry["parts"]}
    for cell in notebook.cells:
        if slot := re.match(r'submit\("(\w+)", None', cell.source):
            cell.source = cell.source.replace("None", f"{answers[slot[1]]} * {factor[slot[1]]}", 1)
    Path(file).parent.mkdir(exist_ok=True)
    nbformat.write(execute(notebook), file)


def type_marks():
    """Marks by hand, an overruled mark, a column and a row of the lecturer's own, and an edited feedback file."""
    header, ann, bo, cy = csv.reader(Path("marks/marks.csv").read_text("utf-8-sig").splitlines())
    ann[2], ann[4], bo[2], bo[6] = "2", "1.5", "1", "0.5"
    visitor = ["x9", "A visitor", "1"]
    with open("marks/marks.csv", "w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([[*header, "remark"], [*ann, "très bien"], bo, cy, visitor])
    with open("marks/feedback/007.txt", "a", encoding="utf-8") as file:
        file.write("Come and see me.\n")


def store_class(folder):
    """Set the template's exercises for three students. Mark two, and keep the third's work as late."""
    with TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Path("class.csv").write_text("id,name\n007,Zoë\nb2,Bo\nc3,Cy\n", "utf-8")
        seirs("template mine.py")
        seirs("handout mine.py --class class.csv --seed 4 --out set")
        ann, bo, cy = json.loads(Path("set/staff/scheme.json").read_bytes())["entries"]
        hand_in(ann, "returned/final.ipynb", {"1b": 1, "2c": 1})
        hand_in(bo, "returned/week 3.ipynb", {"1b": 1, "2c": 1.1})
        hand_in(cy, "late/sorry.ipynb", {"1b": 0.9, "2c": 1})
        seirs("mark set returned --out marks")
        type_marks()
        seirs("mark set returned --out marks")
        shutil.copytree(".", folder / "class", ignore=shutil.ignore_patterns("students", "solutions"))
        os.chdir(folder)


if __name__ == "__main__":
    import store  # so that the pickles name this module, and not __main__

    folder = Path(__file__).resolve().parents[1] / "releases" / "stored" / sys.argv[1]
    folder.mkdir()
    store.store_models(folder)
    if hasattr(sl, "Model"):  # the first release had no marking
        store.store_class(folder)
