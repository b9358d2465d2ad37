"""Start notebooks' kernels in this environment, and no more of them than the machine can hold."""

import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from subprocess import Popen
from threading import Thread
from typing import Any
from weakref import WeakSet

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop

from seirs_engine.sweeps import workers
from seirs_tools.errors import Refusal

# Open files. We hold about 30 for each kernel on Linux; elsewhere ZeroMQ needs a pair where Linux needs one.
FILES_PER_KERNEL = 36 if sys.platform == "linux" else 60
FILES_PER_WORKER = 2
FILES_IN_A_KERNEL = 84 if sys.platform == "linux" else 140  # what the kernel itself holds, without its workers

GRACE = 3  # the seconds that an interrupted kernel has to stop by itself

_MANAGERS: WeakSet[Any] = WeakSet()


class ThisPython(AsyncKernelManager):
    """Start the kernel in this environment, whichever kernels the user has registered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        _MANAGERS.add(self)

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "--log-level=CRITICAL", "-f", "{connection_file}"]
        inline = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}  # or a solution's plots could go missing
        return KernelSpec(argv=argv, env=inline, language="python", display_name="Python 3")


def plan(wanted: int) -> tuple[int, int]:
    """How many of the `wanted` kernels may run at once, and the ceiling on each one's workers. They share the cores."""
    try:
        ceiling = workers.count()
    except ValueError as error:
        raise Refusal(str(error)) from None
    kernels = min(wanted, ceiling)
    limit = _open_file_limit()
    if limit is None:
        return kernels, ceiling // kernels
    least = FILES_IN_A_KERNEL + FILES_PER_WORKER
    if limit < least:
        raise Refusal(f"a notebook needs {least} open files, and the limit is {limit}. Raise it: ulimit -n 1024.")
    free = limit - len(os.listdir("/dev/fd")) if os.path.isdir("/dev/fd") else limit
    kernels = max(1, min(kernels, free // FILES_PER_KERNEL))
    return kernels, min(ceiling // kernels, (limit - FILES_IN_A_KERNEL) // FILES_PER_WORKER)


@contextmanager
def side_by_side(wanted: int) -> Iterator[ThreadPoolExecutor]:
    """Threads that each wait on a kernel. On an error or Ctrl-C, the running notebooks are stopped."""
    kernels, share = plan(wanted)
    setting = os.environ.get(workers.VARIABLE)
    os.environ[workers.VARIABLE] = str(share)  # the kernels inherit it
    loops = []  # Jupyter would leave each thread's event loop open. On Windows, ZeroMQ needs a selector loop.
    pool = ThreadPoolExecutor(kernels, initializer=lambda: loops.append(ensure_event_loop(prefer_selector_loop=True)))
    try:
        yield pool
    finally:
        _stop(pool)
        for loop in loops:
            loop.close()
        if setting is None:
            del os.environ[workers.VARIABLE]
        else:
            os.environ[workers.VARIABLE] = setting


def _stop(pool: ThreadPoolExecutor) -> None:
    """Interrupt the kernels. One that is starting, between cells or in compiled code misses that, and is killed."""
    pool.shutdown(wait=False, cancel_futures=True)
    for process in _running():
        with suppress(OSError, ValueError):  # it has ended, or this is Windows
            process.send_signal(signal.SIGINT)
    waiting = Thread(target=pool.shutdown)
    waiting.start()
    waiting.join(GRACE)
    while waiting.is_alive():
        for process in _running():
            with suppress(OSError):
                if sys.platform == "win32":
                    process.kill()
                else:
                    os.killpg(process.pid, signal.SIGKILL)  # a kernel leads a group, which holds its workers
        waiting.join(0.2)


def _running() -> list[Popen[bytes]]:
    processes = [getattr(manager.provisioner, "process", None) for manager in list(_MANAGERS)]
    return [process for process in processes if process and process.poll() is None]


def _open_file_limit() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return None if limit == resource.RLIM_INFINITY else limit
