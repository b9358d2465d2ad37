"""Apply one function to many cases, in parallel."""

import reprlib
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, as_completed
from contextlib import contextmanager
from math import ceil
from time import monotonic
from typing import Any, TypeVar

import cloudpickle

Case = TypeVar("Case")
Result = TypeVar("Result")

_ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def sweep(func: Callable[[Case], Result], cases: Iterable[Case], executor: Executor | None = None) -> list[Result]:
    """Return `func(case)` for every case, in order.

    Progress shows on a terminal or in a live notebook. If a case fails, the sweep stops and
    raises that error with the case named in its message.

    Args:
        func: Any function of one case. Lambdas and functions defined in a notebook work.
        cases: The cases.
        executor: Where to run. The default uses every core; a Dask client's `get_executor()`
            uses a cluster.

    Example:
        >>> sweep(lambda x: x * x, [1, 2, 3])
        [1, 4, 9]
    """
    import loky

    cases = list(cases)
    pool = executor or loky.get_reusable_executor(timeout=300, env=_ONE_THREAD)
    code, futures = cloudpickle.dumps(func), []
    batches: list[slice] = []
    while (start := batches[-1].stop if batches else 0) < len(cases):  # ever smaller, so that workers end together
        batches.append(slice(start, start + min(32, ceil((len(cases) - start) / (4 * loky.cpu_count())))))
    results: list[Any] = [None] * len(cases)
    try:
        futures = [pool.submit(_run, code, cloudpickle.dumps(cases[b]), b.start) for b in batches]
        place, done = dict(zip(futures, batches, strict=True)), 0
        with _progress(len(cases)) as report:
            for future in as_completed(futures):
                results[place[future]] = batch = cloudpickle.loads(future.result())
                report(done := done + len(batch))
    except BaseException:
        if executor is None:
            pool.shutdown(wait=False, kill_workers=True)  # type: ignore[call-arg]
        else:
            for future in futures:
                future.cancel()
        raise
    return results


def _run(code: bytes, cases: bytes, first: int) -> bytes:
    func, results = cloudpickle.loads(code), []
    for index, case in enumerate(cloudpickle.loads(cases), first):
        try:
            results.append(func(case))
        except Exception as error:
            short = reprlib.Repr()
            short.maxother, short.maxdict, short.maxtuple = 600, 20, 20
            where = f"The sweep failed at case {index}, {short.repr(case)}"
            if len(error.args) == 1 and str(error) == error.args[0]:
                error.args = (f"{where}: {error}",)
                raise
            raise RuntimeError(f"{where}: {error!r}") from error
    return bytes(cloudpickle.dumps(results))


@contextmanager
def _progress(total: int) -> Iterator[Callable[[int], object]]:
    """Yield a function that shows how many cases are done. It leaves nothing behind."""
    from tqdm import tqdm

    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    # Only a front end with a person at it offers to answer input(); papermill and nbval do not.
    if kernel and kernel.get_parent().get("content", {}).get("allow_stdin"):
        began = monotonic()
        line = sys.modules["IPython"].display.display({"text/plain": ""}, raw=True, display_id=True)
        try:
            yield lambda done: line.update(
                {"text/plain": tqdm.format_meter(done, total, monotonic() - began)}, raw=True
            )
        finally:
            line.update({}, raw=True)
    else:
        with tqdm(total=total, unit="case", leave=False, disable=True if kernel else None) as bar:
            yield lambda done: bar.update(done - bar.n)
