"""Run a notebook with papermill, and leave nothing in it that differs from run to run."""

import logging
import os
import signal
import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from weakref import WeakSet

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


class NotebookFailed(RuntimeError):
    """A cell raised an error."""


class _ThisPython(AsyncKernelManager):
    """Start the kernel in this environment, whichever kernels the user has registered."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        _MANAGERS.add(self)

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "--log-level=CRITICAL", "-f", "{connection_file}"]
        return KernelSpec(argv=argv, language="python", display_name="Python 3")


_MANAGERS: WeakSet[Any] = WeakSet()


@contextmanager
def side_by_side(count: int) -> Iterator[ThreadPoolExecutor]:
    """Threads that each wait on a kernel. On an error or Ctrl-C, the running notebooks are interrupted."""
    pool = ThreadPoolExecutor(count)
    try:
        yield pool
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for manager in list(_MANAGERS):
            with suppress(AttributeError, OSError, ValueError):  # it has ended, or this is Windows
                manager.provisioner.process.send_signal(signal.SIGINT)
        pool.shutdown()


def read(path: Path) -> Any:
    """A notebook from disk."""
    return nbformat.read(path, as_version=4)


def text(notebook: Any) -> bytes:
    """A notebook as the bytes of its file."""
    return f"{nbformat.writes(notebook)}\n".encode()


def tags(cell: Any) -> list[str]:
    """A cell's tags."""
    return list(cell.get("metadata", {}).get("tags", []))


def execute(notebook: Any, parameters: Mapping[str, float] | None = None, progress: str = "") -> Any:
    """Return an executed copy. `progress` labels a progress bar, which shows only on a terminal."""
    logging.getLogger("papermill").setLevel(logging.ERROR)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and sweeps use the cores
    notebook = tidy(nbformat.from_dict(notebook))
    try:
        done = papermill.execute_notebook(
            notebook, None, dict(parameters or {}), kernel_manager_class=_ThisPython,
            progress_bar={"desc": progress, "leave": False} if progress and sys.stderr.isatty() else False,
            request_save_on_cell_execute=False, start_timeout=180,
        )  # fmt: skip
    except papermill.PapermillExecutionError as error:
        raise NotebookFailed(f"cell {error.exec_count} raised {error.ename}: {error.evalue}") from error
    if any(cell.metadata["papermill"].get("status") != "completed" for cell in done.cells):
        raise KeyboardInterrupt  # papermill returns quietly when it is interrupted
    return tidy(done)


def tidy(notebook: Any) -> Any:
    """Drop timestamps and versions, and number the cells."""
    notebook.nbformat_minor = 5
    notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for index, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{index}", {"tags": tags(cell)} if tags(cell) else {}
    return nbformat.from_dict(notebook)
