"""A cut keeps what a result needs, and a script is that cut with its parameters at the top."""

import jupytext
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from seirs_tools.notebooks.scripts import Scripts
from seirs_tools.notebooks.slicing import Code


def cut(source):
    code = Code(new_notebook(cells=[new_code_cell(source)]))
    return "\n".join(statement.text for statement in code.needed(code.making("one")))


def test_a_cut_keeps_what_a_claim_reads_and_nothing_else():
    source = "a = 1\nb = 2\ndef f():\n    return a\nsays('b', b)\nchapter.claim('one', f())\nchapter.claim('two', b)"
    assert cut(source) == "a = 1\ndef f():\n    return a\nchapter.claim('one', f())"


@pytest.mark.parametrize(
    "source",
    [
        "x = [1]\nx.append(2)",
        "x = [1]\ny = x\ny[0] = 2",
        "x = 1\nx += 2",
        "x = 1\nif False:\n    x = 2",
        "x = 1\ndef f():\n    global x\n    x = 2\nf()",
        "x = [2, 1]\ndef order(y):\n    y.sort()\norder(x)",
        "x = [2, 1]\nlast = x.pop()",
        "y = 1\ndef f():\n    return y\ny = 2\nx = f()",
        "from random import Random\nrng = Random(1)\nfirst = rng.random()\nx = rng.random()",
        "from math import *\nx = pi",
        "k = 3\nx = [k * n for n in range(k)]",
        "n = [1, 2]\nx = [n for n in n]",
        "y = 1; x = 2",
    ],
)
def test_a_cut_gives_the_value_that_the_whole_notebook_gives(source):
    source = f"class chapter:\n    claim = lambda id, x: found.append(x)\n{source}\nchapter.claim('one', x)"
    found = []
    for text in source, cut(source):
        exec(text, {"found": found})
    assert found[0] == found[1]


NOTEBOOK = """
# %%
import numpy as np
from seirs_lib.chapter import Chapter, plots, says, table
from seirs_lib.papers import gao2008 as paper

sweeps = False

# %% tags=["parameters"]
lam = 0.3  # contacts, per year
theta = 0.8  # fraction vaccinated

# %%
mine = paper.FIGURE_1A.but(lam=lam, theta=theta)
chapter = Chapter("gao2008", mine, sweeps=sweeps)
slow = np.ones(3)


@chapter.theorem("lemma-1")
def lemma_1(case):
    return None


@chapter.exhibit
def judged():
    lemma_1.verdict("It holds.")


@chapter.exhibit
def figure_1(lam=0.7, until=9):
    ax = plots.panels()
    # The paper's own curve, with λ
    plots.curve(ax, paper.FIGURE_1A.but(lam=lam), "I", until)
    total = slow.sum()
    (drawn,) = ax.plot([0, 1])
    plots.show(ax, f"With $λ = 0.7$, it is {total}.", legend="below")
    for each in slow:
        says("it is 3", total, drawn)


chapter.claim("figure-1", "It is drawn.")
"""


@pytest.fixture
def scripts():
    return Scripts("mine", jupytext.reads(NOTEBOOK, "py:percent"), {"theta": 0.25})


def test_a_figures_script_opens_with_its_own_values_and_has_nothing_of_the_prose(scripts):
    script = scripts.script("figure-1")
    assert script.split('"""\n\n')[1].startswith("lam = 0.7  # contacts, per year\nuntil = 9\n\n")
    assert "ax.plot([0, 1])" in script, "only the guard reads what it gives, but it draws"
    assert "# The paper's own curve" in script and 'plots.show(ax, legend="below")' in script
    assert [
        word for word in ("says", "slow", "numpy", "table", "lemma", "exhibit", "lam = 0.3") if word in script
    ] == []
    assert not scripts.takes_parameters("figure-1")


def test_a_theorems_script_opens_with_the_worked_case(scripts):
    script = scripts.script("lemma-1")
    assert "lam = 0.3  # contacts, per year\ntheta = 0.25  # fraction vaccinated" in script
    assert "sweeps = True" in script and "plots" not in script and scripts.takes_parameters("lemma-1")
    assert scripts.ids == ["lemma-1", "figure-1"]
