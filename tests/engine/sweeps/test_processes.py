"""Sweeps and their processes: progress, Ctrl-C, and workers that must not outlive their caller."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import psutil
import pytest
from examples import FIGURE_2B

import seirs_lib as sl

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")
MODELS = [replace(FIGURE_2B, theta=k / 20) for k in range(12)]


def test_sweep_keeps_the_order_on_any_executor(capfd):
    expected = [model.r0() for model in MODELS]
    assert sl.sweep(lambda model: model.r0(), iter(MODELS)) == pytest.approx(expected, rel=1e-12)
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert sl.sweep(lambda model: model.r0(), MODELS, pool) == pytest.approx(expected, rel=1e-12)
    assert sl.sweep(abs, []) == [] and capfd.readouterr() == ("", "")


def test_a_failing_case_is_named_and_the_next_sweep_works():
    with pytest.raises(ValueError, match="failed at case 2, 80: theta must lie in"):
        sl.sweep(lambda theta: replace(FIGURE_2B, theta=theta).r0(), [0.1, 0.2, 80, 0.3])
    assert sl.sweep(abs, [-1]) == [1]


@posix
def test_progress_shows_on_a_terminal():
    import pty
    import termios

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run(
        [sys.executable, "-c", "import seirs_lib as sl; sl.sweep(abs, range(7))"], stderr=terminal, check=True
    )
    assert b"/7" in os.read(screen, 10_000)


@pytest.mark.parametrize("live", [True, False])
def test_progress_shows_in_a_live_notebook_only_and_is_erased(live):
    from jupyter_client.manager import start_new_kernel

    manager, client = start_new_kernel()
    messages = []
    try:
        code = "import seirs_lib as sl; _ = sl.sweep(abs, range(7))"
        client.execute_interactive(code, allow_stdin=live, output_hook=messages.append, timeout=120)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    shown = [m["content"].get("data") for m in messages if m["msg_type"] not in ("status", "execute_input")]
    assert ("7/7" in shown[-2]["text/plain"] and shown[-1] == {}) if live else shown == []


@posix
@pytest.mark.parametrize(
    "work",
    [
        "integrate.MAX_STEPS = integrate.MAX_BYTES = 10**12; print(flush=True); model.simulate(sl.Always(I=0.1), 1e9)",
        "sl.sweep(lambda x: (print(flush=True), time.sleep(3600)), range(50))",
    ],
)
def test_ctrl_c_stops_work_that_would_take_hours(work):
    code = f"""
import signal, time, seirs_lib as sl
from seirs_engine.solver import integrate
signal.signal(signal.SIGINT, signal.default_int_handler)
model = sl.PulsedSEIRS(1, 50, 10, 1e-6, 1, 1e9, 0)
model.simulate(sl.Always(I=0.1), 1)
{work}
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(0.3)
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


BUSY = "lambda x: (print(flush=True), time.sleep(3600))"
WORK = {
    "busy": f"sl.sweep({BUSY}, range(50))",
    "idle": "sl.sweep(abs, range(50)); print(flush=True); time.sleep(3600)",
    "from a thread": f"thread = Thread(target=sl.sweep, args=[{BUSY}, range(50)]); thread.start(); thread.join()",
    "holding the GIL": "sl.sweep(lambda x: (print(flush=True), sum(range(10**15))), range(50))",
}


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a worker ends only once it lets go of the GIL")
@pytest.mark.parametrize("work, ending", list(zip(WORK, ["terminate", "kill", "kill", "terminate"], strict=True)))
def test_no_worker_outlives_its_caller(work, ending):
    code = f"import loky, time, seirs_lib as sl; from threading import Thread; loky.cpu_count = lambda: 2; {WORK[work]}"
    environment = os.environ | {"SEIRS_WORKERS": "2"}
    with psutil.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, env=environment) as process:
        process.stdout.readline()
        left = process.children(recursive=True)
        getattr(process, ending)()
    assert len(left) >= 2
    deadline = time.monotonic() + 60
    while (left := list(filter(is_alive, left))) and time.monotonic() < deadline:
        time.sleep(0.1)
    for child in left:
        child.kill()
    assert not left


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
