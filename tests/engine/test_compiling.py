"""Numba changes no number, is not waited for in a small job, and never runs stale code."""

import os
import re
import subprocess
import sys

import pytest
from repository import ROOT, copy_library

ENGINE = ROOT / "support" / "seirs_engine"
AT_ONCE = "from seirs_engine.solver import problem; problem.TO_LOAD = problem.TO_COMPILE = 0\n"
RESULTS = """
import math
import numpy as np
import seirs_lib as sl
from seirs_engine.equations.operations import FUNCTIONS

class EveryFunction(sl.Model):
    def equations(self, x):
        return {"x": sum(getattr(np, name)(1 + x) for name in FUNCTIONS) / 99 - np.minimum(x**1.3, 9)}

seasons = sl.Periodic(lambda t: 9 + math.sin(2 * math.pi * t))
measles = sl.PeriodicSEIRS(1, 0.02, 40, 90, seasons, r=sl.Cosine(0.1, 0.1), incidence=lambda I: math.tanh(I))
pulsed = sl.PulsedSEIRS(b=0.2, lam=0.7, gamma=9, omega=0.01, tau=1, T=4, theta=0.1)
for model in measles, pulsed:
    run = model.simulate({"S": 0.6, "I": 1e-85}, 9)
    print([run.log(name, 7.7).hex() for name in run], model.r0().hex())
print(EveryFunction().simulate({"x": 2}, 9).value("x", 7.7).hex())
"""


def output(code, folder=None, **env):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=os.environ | env, capture_output=True, text=True
    )
    assert done.returncode == 0 and not done.stderr, done.stderr
    return done.stdout


def test_compiled_code_and_python_agree_to_the_last_bit():
    assert output(AT_ONCE + RESULTS) == output(RESULTS) == output(RESULTS, NUMBA_DISABLE_JIT="1")


def test_whole_people_are_the_same_with_numba_switched_off():
    code = "import seirs_lib as sl; print(sl.fade_out(sl.PeriodicSEIRS(50, 1, 9, 9, 0.3), {'I': 2}, 9, 5, 1).round(9))"
    assert output(code) == output(code, NUMBA_DISABLE_JIT="1")


def test_a_small_job_compiles_nothing(tmp_path):
    output(RESULTS, NUMBA_CACHE_DIR=str(tmp_path))
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_first_threshold_does_not_wait_for_the_import_of_numba():
    code = (
        "import sys, seirs_lib as sl; sl.PeriodicSEIRS(1, 1, 9, 9, sl.Cosine(9, 1)).r0(); print('numba' in sys.modules)"
    )
    assert output(code) == "False\n"


def test_a_debugger_can_show_the_equations():
    code = """
import inspect, sys
import seirs_lib as sl
seen = []
sys.setprofile(lambda frame, *_: frame.f_code.co_filename.startswith("<equations") and seen.append(frame))
sl.PulsedSEIRS(1, 1, 1, 1, 1, 1, 0.5).simulate({"S": 0.1}, 0.1)
print(inspect.getframeinfo(seen[0], 99).code_context)
"""
    assert "# S, earlier" in output(code, NUMBA_DISABLE_JIT="1")


def S_in_a_copy(folder, **env):
    """S(1) under vaccination at the rate 1 + cos 4πt, compiled in a copy of the library."""
    model = "sl.PeriodicSEIRS(1, 1, 1, 1, 0, r=sl.Cosine(1, 1, 0.5), p=1)"
    code = f"import seirs_lib as sl; print({model}.simulate({{'S': 1}}, 1).legs[0].trajectory.end.state[0])"
    return float(output(AT_ONCE + code, folder, NUMBA_CACHE_DIR="", **env))


def test_an_edit_to_the_engine_is_never_missed(tmp_path):
    copy_library(tmp_path)
    before = S_in_a_copy(tmp_path)
    file = tmp_path / "seirs_engine" / "solver" / "stepper.py"
    file.write_text(file.read_text("utf-8").replace("min(max(total * x, -1.0), 1.0)", "1.0"), "utf-8")
    assert S_in_a_copy(tmp_path) / before == pytest.approx(0.36787944, rel=1e-6)


def test_runs_where_no_cache_can_be_written(tmp_path):
    copy_library(tmp_path, with_cache=False)
    for package in tmp_path.rglob("__init__.py"):  # a file in the folder's place stops even root
        (package.parent / "__pycache__").touch()
    blocked = str(tmp_path / "seirs_lib" / "__pycache__")
    assert S_in_a_copy(tmp_path, HOME=blocked, XDG_CACHE_HOME=blocked) == pytest.approx(0.13533528, rel=1e-6)
    assert not list(tmp_path.rglob("*.nbi"))


def test_nothing_rests_on_the_insides_of_numba():
    sources = [file.read_text("utf-8") for file in ENGINE.rglob("*.py")]
    assert sources and not [text for text in sources if re.search(r"llvmlite|numba\.core|intrinsic", text)]
