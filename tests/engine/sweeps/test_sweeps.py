"""A sweep gives what a plain loop gives."""

import importlib
import os
import pkgutil
import random
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from types import SimpleNamespace

import loky
import numpy as np
import pytest
import scipy.stats
from distributed import Client
from repository import copy_library

import seirs_lib as sl
from seirs_engine.sweeps import module_checksums, workers
from seirs_lib.papers import gao2008, moneim2021

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

PACKAGES = [module for name, module in list(sys.modules.items()) if name.startswith("seirs_") and "." not in name]
FOUND = [found for each in PACKAGES for found in pkgutil.walk_packages(each.__path__, f"{each.__name__}.")]
LIBRARY = [importlib.import_module(found.name) for found in FOUND if not found.name.endswith("__main__")]

MODULE = """
import functools, os
import numpy as np

RATE = 2
TABLE = {"offset": 0}
UNSET = object()
rng = np.random.default_rng(1)

class Disease:
    factor = 1

    def size(self, x):
        return self.factor * x

def helper(x, table=TABLE, unset=UNSET):
    assert unset is UNSET
    return x + table["offset"]

@functools.cache
def rate():
    return RATE + 0

def f(x):
    return rate() * Disease().size(helper(x)), os.getpid()

class Dial:
    @property
    def reading(self):
        return RATE

def turn(x):
    global RATE
    RATE = x
    return Dial().reading, os.getpid()

def draw(_):
    return rng.random()
"""


@pytest.fixture(autouse=True)
def two_workers(monkeypatch):
    monkeypatch.setattr(loky, "cpu_count", lambda: 2)
    monkeypatch.delenv("SEIRS_WORKERS", raising=False)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """A module of the user's own."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "mine.py").write_text(MODULE)
    yield importlib.import_module("mine")
    del sys.modules["mine"]


BARRIER = threading.Barrier(100, timeout=60)


def meet(_):
    return BARRIER.wait()


def edit(module, old, new):
    Path(module.__file__).write_text(MODULE.replace(old, new))


def agrees_with_a_loop(func, executor=None):
    """Check the values of a sweep, and return the processes that computed them."""
    values, processes = zip(*sl.sweep(func, range(1, 9), executor), strict=True)
    assert list(values) == [func(x)[0] for x in range(1, 9)]
    return set(processes)


CHANGES = {
    "reload": lambda m: (edit(m, "self.factor * x", "self.factor * x * x"), importlib.reload(m)),
    "global": lambda m: (setattr(m, "RATE", 5), m.rate.cache_clear()),
    "item": lambda m: m.TABLE.update(offset=3),
    "function": lambda m: setattr(m, "helper", lambda x: -x),
    "class attribute": lambda m: setattr(m.Disease, "factor", 7),
    "method": lambda m: setattr(m.Disease, "size", lambda self, x: x + 0.5),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_sweep_follows_a_change_to_a_module(mine, change):
    assert os.getpid() not in agrees_with_a_loop(mine.f)
    before = mine.f(3)[0]
    CHANGES[change](mine)
    assert mine.f(3)[0] != before
    agrees_with_a_loop(mine.f)
    if change == "reload":
        assert os.getpid() not in agrees_with_a_loop(mine.f)


PATCHES = {
    "function": lambda patch: patch.setattr(gao2008, "beta", lambda m: 0.0),
    "imported function": lambda patch: patch.setattr(gao2008, "exp", np.exp2),
    "code": lambda patch: patch.setattr(gao2008.beta, "__code__", gao2008.alpha.__code__),
    "constant": lambda patch: patch.setattr(gao2008, "FIGURE_1A", gao2008.FIGURE_2A),
    "item": lambda patch: patch.setitem(moneim2021.DISEASES, "another", None),
    "method": lambda patch: patch.setattr(type(gao2008.FIGURE_1A), "but", lambda self, **_: self),
    "property": lambda patch: patch.setattr(sl.PulsedSEIRS, "period", property(lambda self: 0)),
}


@pytest.mark.parametrize("change", PATCHES)
def test_a_sweep_follows_a_patch_to_the_library(monkeypatch, change):
    def func(x):
        model = gao2008.FIGURE_1A.but(theta=x / 10).model
        return (gao2008.r_upper(model), len(moneim2021.DISEASES), model.period), os.getpid()

    assert os.getpid() not in agrees_with_a_loop(func)
    before = func(1)
    PATCHES[change](monkeypatch)
    assert func(1) != before
    agrees_with_a_loop(func)


def test_a_patch_before_the_first_sweep_and_a_reload_in_an_installed_library(tmp_path):
    site = tmp_path / "site-packages"
    copy_library(site)
    code = """
import importlib, loky, os, pathlib, seirs_lib as sl
from seirs_lib.papers import gao2008
assert "site-packages" in gao2008.__file__
loky.cpu_count = lambda: 2
models = [gao2008.FIGURE_1A.model] * 4
gao2008.beta = lambda m: 0.0
print(round(sl.sweep(gao2008.r_upper, models)[0], 4))
importlib.reload(gao2008)
print(round(sl.sweep(gao2008.r_upper, models)[0], 4), os.getpid() in sl.sweep(lambda _: os.getpid(), models))
file = pathlib.Path(gao2008.__file__)
file.write_text(file.read_text("utf-8") + "def beta(m): return 0", "utf-8")
importlib.reload(gao2008)
print(round(sl.sweep(gao2008.r_upper, models)[0], 4))
"""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), *sys.path])}
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, env=environment, text=True)
    assert printed.split() == ["0.5167", "0.9843", "False", "0.5167"]


def test_a_patch_that_a_case_makes_does_not_stay_in_the_workers(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(gao2008, "beta", gao2008.beta)
        sl.sweep(lambda _: setattr(gao2008, "beta", lambda m: 0.0), range(8))
    assert os.getpid() not in agrees_with_a_loop(lambda _: (gao2008.beta(gao2008.FIGURE_1A.model), os.getpid()))


def test_the_whole_library_looks_the_same_to_a_worker():
    """If this fails, sweeps are running in one process. A variable that only keeps a record belongs in RECORDS."""
    gao2008.FIGURE_1A.run(1)

    def func(x):
        empty = {key for m in LIBRARY for key, value in vars(m).items() if type(value) in (list, dict) and not value}
        return x, os.getpid(), {key for key in empty if not key.startswith("__")}

    for _, process, empty in sl.sweep(func, range(2), workers.pool()):  # with an executor, a warning says why not
        assert process != os.getpid() and empty <= module_checksums.RECORDS


def test_a_module_that_is_imported_inside_the_function_is_followed(mine):
    namespace = {}
    exec("def func(x): import mine; return mine.f(x)", namespace)
    mine.RATE = 9
    agrees_with_a_loop(namespace["func"])
    mine.RATE = 5
    mine.rate.cache_clear()
    agrees_with_a_loop(lambda x: importlib.import_module("mine").f(x))


@pytest.mark.parametrize("old, new", [("self.factor * x", "0"), ("RATE + 0", "0"), ("RATE = 2", "RATE = (")])
def test_an_edit_that_was_not_reloaded_is_not_used(mine, old, new):
    edit(mine, old, new)
    agrees_with_a_loop(mine.f)


def test_a_function_may_set_its_modules_globals(mine):
    agrees_with_a_loop(mine.turn)
    sl.sweep(mine.turn, [11, 12])
    assert mine.RATE == 12


def test_a_change_beside_something_that_cannot_be_pickled_is_followed(mine):
    edit(mine, '{"offset": 0}', '{"lock": __import__("threading").Lock(), "offset": 0}')
    importlib.reload(mine)
    mine.TABLE["offset"] = 4
    assert agrees_with_a_loop(mine.f) == {os.getpid()}


def test_a_function_that_cannot_be_sent_runs_in_this_process():
    lock = threading.Lock()
    assert agrees_with_a_loop(lambda x: (lock.locked(), os.getpid())) == {os.getpid()}


def test_an_executor_of_ones_own_follows_modules_too(mine):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert os.getpid() not in agrees_with_a_loop(mine.f, pool)
        mine.Disease.factor = 3
        with pytest.warns(RuntimeWarning, match="ran in this process.*the module mine differs"):
            agrees_with_a_loop(mine.f, pool)


def test_workers_stay_while_nothing_changes(mine):
    processes = agrees_with_a_loop(lambda x: (x, os.getpid()))
    mine.rate()
    for func in mine.f, mine.f, lambda x: (2 * x, os.getpid()):
        processes |= agrees_with_a_loop(func)
    assert len(processes) <= 2 and os.getpid() not in processes


def test_one_case_or_one_worker_needs_no_process(monkeypatch):
    assert sl.sweep(lambda _: os.getpid(), [0]) == [os.getpid()]
    monkeypatch.setenv("SEIRS_WORKERS", "1")
    assert agrees_with_a_loop(lambda x: (x, os.getpid())) == {os.getpid()}


def test_workers_follow_the_folder_the_path_and_the_environment(tmp_path, monkeypatch):
    def surroundings(_):
        return os.getcwd(), str(tmp_path) in sys.path, os.environ.get("DISEASE")

    sl.sweep(surroundings, [0, 1])
    for change in monkeypatch.chdir, monkeypatch.syspath_prepend, partial(monkeypatch.setenv, "DISEASE"):
        change(str(tmp_path))
        assert os.getpid() not in agrees_with_a_loop(lambda x: (surroundings(x), os.getpid()))


def test_results_do_not_freeze_the_class_that_they_belong_to():
    rate = 1

    class Result:
        def rate(self):
            return rate

    (result, process), _ = sl.sweep(lambda _: (Result(), os.getpid()), [0, 1])
    rate = 2
    assert process != os.getpid()
    assert type(result) is Result and result.rate() == 2


def sharing():
    random.seed(1)
    np.random.seed(1)
    rng, legacy, plain = np.random.default_rng(1), np.random.RandomState(1), random.Random(1)
    bits, seeds = np.random.Philox(1), np.random.SeedSequence(1)
    holder, normal = SimpleNamespace(rng=rng), scipy.stats.norm()
    return {
        "closure": lambda _: rng.random(),
        "default": lambda _, rng=rng: rng.random(),
        "attribute": lambda _: holder.rng.random(),
        "partial": partial(lambda rng, _: rng.random(), rng),
        "method": rng.poisson,
        "late": lambda k: k == 3 and rng.random(),
        "RandomState": lambda _: legacy.normal(size=100_000)[0],
        "BitGenerator": lambda _: bits.random_raw(),
        "spawn": lambda _: np.random.default_rng(seeds.spawn(1)[0]).random(),
        "Random": lambda _: plain.random(),
        "scipy": lambda _: normal.rvs(),
        "global Random": lambda _: random.random(),
        "global NumPy": lambda _: np.random.rand(),
        "seeded RandomState": lambda k: (legacy.seed(k), legacy.rand()),
        "seeded Random": lambda k: (plain.seed(k + 2), plain.random()),
        "seeded globals": lambda k: (np.random.seed(k), np.random.rand(), random.seed(k), random.random()),
    }


def not_sharing():
    rng, system, normal = np.random.default_rng(1), os.urandom, scipy.stats.norm()
    return {
        "unused": lambda k: (rng, k)[1],
        "seed": lambda k: np.random.default_rng(k).random(),
        "quantile": lambda k: normal.ppf(k / 40),
        "no state": lambda k: len(system(k)),
    }


@pytest.mark.parametrize("name", sharing())
def test_a_shared_generator_gives_the_draws_of_a_loop(name):
    swept = sl.sweep(sharing()[name], range(40))
    assert swept == list(map(sharing()[name], range(40)))


def test_a_generator_in_a_module_or_in_every_case_is_shared_too(mine):
    expected = list(np.random.default_rng(1).random(9))
    assert sl.sweep(mine.draw, range(9)) == expected
    assert sl.sweep(lambda rng: rng.random(), [np.random.default_rng(1)] * 9) == expected


def test_cases_with_seeds_or_generators_of_their_own_run_in_workers():
    for func in not_sharing().values():
        assert os.getpid() not in agrees_with_a_loop(lambda k, func=func: (func(k), os.getpid()))
    generators = np.random.default_rng(1).spawn(40)
    assert sl.sweep(lambda rng: rng.random(), generators) == [rng.random() for rng in generators]


@pytest.fixture(scope="module")
def dask():
    """Dask's default workers: daemons, each with several threads."""
    with Client(n_workers=1, threads_per_worker=4, host="127.0.0.1", dashboard_address=None) as client:
        yield client.get_executor()


def test_a_dask_workers_own_draws_are_not_taken_for_the_cases(dask):
    assert sl.sweep(lambda k: time.sleep(1) or k, range(3), dask) == [0, 1, 2]
    random.seed(1)
    with pytest.warns(RuntimeWarning, match="share a random generator"):
        drawn = sl.sweep(lambda _: random.random(), range(3), dask)
    random.seed(1)
    assert drawn == [random.random() for _ in range(3)]


def test_dask_loses_no_warning_and_runs_equal_cases_apart(dask):
    def doubt(k):
        time.sleep(0.01 * (k % 3))
        warnings.warn(f"doubt {k}", stacklevel=1)

    for _ in range(2):
        with pytest.warns(UserWarning) as caught:
            sl.sweep(doubt, range(40), dask)
        assert [str(warning.message) for warning in caught] == [f"doubt {k}" for k in range(40)]
    assert len(set(sl.sweep(lambda _: os.urandom(8), [None] * 20, dask))) == 20


def test_a_sweep_within_a_sweep_works_on_dask_and_in_our_workers(dask):
    def outer(n):
        return sl.sweep(lambda k: warnings.warn("inner", stacklevel=1) or k, range(n)), os.getpid()

    for executor in dask, None:
        with pytest.warns(UserWarning, match="inner") as caught:
            lists, processes = zip(*sl.sweep(outer, [2, 3], executor), strict=True)
        assert lists == ([0, 1], [0, 1, 2]) and os.getpid() not in processes and len(caught) == 1


def test_a_large_executor_gets_a_batch_for_every_worker():
    with ThreadPoolExecutor(BARRIER.parties) as pool:
        assert sorted(sl.sweep(meet, range(BARRIER.parties), pool)) == list(range(BARRIER.parties))


@pytest.mark.parametrize("setting", ["1", "2"])
def test_each_warning_reaches_the_caller_once_and_in_order(capfd, monkeypatch, setting):
    monkeypatch.setenv("SEIRS_WORKERS", setting)

    class Doubt(UserWarning):
        pass

    with pytest.warns(Doubt) as caught:
        sl.sweep(lambda k: warnings.warn(f"doubt {k // 20}", Doubt, stacklevel=1), range(60))
    assert [str(warning.message) for warning in caught] == ["doubt 0", "doubt 1", "doubt 2"]
    assert caught[0].filename == __file__ and capfd.readouterr().err == ""


def test_the_callers_filters_decide():
    with pytest.raises(RuntimeWarning, match="divide by zero"):
        sl.sweep(np.log, [0.0, 1.0])
    with np.errstate(divide="ignore"):
        assert os.getpid() not in agrees_with_a_loop(lambda x: (np.log(x - 1.0), os.getpid()))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module=__name__)
        assert os.getpid() not in agrees_with_a_loop(lambda x: (np.log(x - 1.0), os.getpid()))
    with ThreadPoolExecutor(2) as pool, pytest.warns(RuntimeWarning, match="divide by zero"):
        sl.sweep(np.log, [0.0], pool)


def test_a_warning_before_a_failure_is_not_lost():
    with pytest.warns(RuntimeWarning, match="divide by zero"), pytest.raises(OverflowError, match="case 0"):
        sl.sweep(lambda x: int(np.log(x)), [0.0, 1.0])


def test_a_failure_keeps_its_class_and_the_first_is_named():
    class Fussy(Exception):
        def __init__(self, *, why):
            super().__init__(why)

    def fail(k):
        if k >= 50:
            raise Fussy(why="too many")

    with pytest.raises(Fussy, match="case 50, 50: too many"):
        sl.sweep(fail, range(200))


def test_a_case_that_ends_its_worker_is_not_tried_here():
    with pytest.raises(BrokenExecutor):
        sl.sweep(lambda caller: os.getpid() == caller or os._exit(1), [os.getpid()] * 2)
    assert sl.sweep(abs, [-1, -2]) == [1, 2]


@pytest.mark.parametrize("cores, setting, expected", [(64, "", 8), (64, " 20", 20), (64, "1", 1), (2, "20", 2)])
def test_the_ceiling(monkeypatch, cores, setting, expected):
    monkeypatch.setattr(loky, "cpu_count", lambda: cores)
    monkeypatch.setenv("SEIRS_WORKERS", setting)
    assert workers.count() == expected


@pytest.mark.parametrize("setting", ["0", "-1", "2.5", "many"])
def test_a_bad_ceiling_is_named(monkeypatch, setting):
    monkeypatch.setenv("SEIRS_WORKERS", setting)
    with pytest.raises(ValueError, match=f"SEIRS_WORKERS must be a whole number, 1 or more, got '{setting}'"):
        sl.sweep(abs, [1])
