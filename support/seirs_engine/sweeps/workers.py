"""The processes that sweeps run in, and what they do with a batch of cases."""

import ctypes
import os
import pickle
import random
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial
from io import BytesIO
from multiprocessing import current_process
from socket import gethostname
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from seirs_engine.sweeps.module_checksums import check

VARIABLE = "SEIRS_WORKERS"
CEILING = 8  # each worker takes about 120 MB
GENERATORS = np.random.BitGenerator, np.random.SeedSequence, random.Random  # a Generator holds a BitGenerator
_ONE_CORE = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", VARIABLE], "1")
_HEARD: ContextVar[dict[Any, Any] | None] = ContextVar("heard", default=None)


def ceiling() -> int:
    """The most workers that may run at once."""
    text = os.environ.get(VARIABLE, "").strip() or str(CEILING)
    if not text.isdecimal() or int(text) < 1:
        raise ValueError(f"the environment variable {VARIABLE} must be a whole number, 1 or more, got {text!r}.")
    return int(text)


def count() -> int:
    """One worker for each core, up to the ceiling. A daemon, such as a Dask worker, may start no processes."""
    import loky

    return 1 if current_process().daemon else min(int(loky.cpu_count()), ceiling())


def pool() -> Any:
    """The workers of the last sweep, or new ones if the folder, the path or the environment has changed."""
    import loky

    env = _ONE_CORE | {"SEIRS_POOL": str(hash((os.getcwd(), *sys.path, *os.environ.items())))}
    caller = os.getpid(), threading.current_thread() is threading.main_thread()
    return loky.get_reusable_executor(count(), timeout=300, env=env, initializer=_end_with, initargs=caller)


def _end_with(parent: int, from_main_thread: bool) -> None:
    """Make this worker end when its parent does, however that comes about."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
    if sys.platform == "linux" and from_main_thread:  # this needs no GIL, but follows the thread that started us
        ctypes.CDLL(None).prctl(1, 9)  # PR_SET_PDEATHSIG, SIGKILL


class Job(NamedTuple):
    """What all the batches of one sweep share."""

    caller: tuple[str, int]
    func: bytes
    shared: set[int]  # the ids of what several batches hold
    checksums: dict[str, bytes]
    float_errors: Any  # what NumPy does on an overflow and the like


def this_process() -> tuple[str, int]:
    """The machine's name and the process's number."""
    return gethostname(), os.getpid()


def pack(value: object) -> tuple[bytes, dict[int, Any]]:
    """A pickle of the value, and the classes and random generators in it by their ids. These are pickled after it."""
    pickler = cloudpickle.Pickler(stream := BytesIO())
    pickler.dump(value)
    noted = {id(x): x for _, x in pickler.memo.copy().values() if isinstance(x, (type, *GENERATORS)) or x is random}
    pickler.dump(noted)
    return stream.getvalue(), noted


def run(job: Job, batch: bytes, _unique: bytes) -> bytes:
    """A batch's pickled results and warnings. It raises an error unless they are what the caller would get."""
    readers = [pickle.Unpickler(BytesIO(content)) for content in (job.func, batch)]
    func, cases, in_func, in_cases = [reader.load() for reader in readers + readers]
    shared = [*in_func.values(), *(in_cases[key] for key in in_cases.keys() & job.shared)]
    generators = [x for x in shared if isinstance(x, GENERATORS)]
    elsewhere = job.caller != this_process()  # a thread has the caller's own modules and filters
    if elsewhere:
        check(job.checksums)
        warnings.simplefilter("always")
        generators.append(np.random.get_bit_generator())  # type: ignore[attr-defined]
        # A Dask worker runs cases on side threads, while its main thread draws from `random` to time its messages.
        if random in shared or threading.current_thread() is threading.main_thread():
            generators.append(random.seed.__self__)  # type: ignore[attr-defined]
    before = pickle.dumps(generators)
    try:
        with listening() as heard, np.errstate(**job.float_errors):
            results = [func(case) for case in cases]
    except Exception as error:  # it may not survive pickling
        raise RuntimeError(f"a case raised {error!r}") from None
    if pickle.dumps(generators) != before:
        raise RuntimeError("the cases share a random generator")
    if elsewhere:
        check(job.checksums)  # the cases may have imported a module, or changed one
    classes = {id(x): key for key, x in [*in_func.items(), *in_cases.items()] if isinstance(x, type)}
    pickler = cloudpickle.Pickler(stream := BytesIO())
    pickler.persistent_id = lambda x: classes.get(id(x))  # or the copy of a notebook's class would overwrite it
    pickler.dump((results, heard))
    return stream.getvalue()


@contextmanager
def listening() -> Iterator[dict[Any, Any]]:
    """Hold back this thread's warnings. Yield each different one and its module, by text, category, file and line."""
    if getattr(warnings.showwarning, "func", None) is not _hear:  # it stays, since other threads may be listening
        warnings.showwarning = partial(_hear, warnings.showwarning)
    heard: dict[Any, Any] = {}
    token = _HEARD.set(heard)
    try:
        yield heard
    finally:
        _HEARD.reset(token)


def _hear(show: Callable[..., None], message: Warning, category: type, file: str, line: int, *rest: object) -> None:
    if (heard := _HEARD.get()) is None:
        return show(message, category, file, line, *rest)
    stack = traceback.walk_stack(sys._getframe())  # a function that was pickled has lost its file's name
    scope = next((frame.f_globals for frame, at in stack if (frame.f_code.co_filename, at) == (file, line)), {})
    heard[str(message), category, scope.get("__file__") or file, line] = message, scope.get("__name__", "__main__")
