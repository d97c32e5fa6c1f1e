import os
import signal
import subprocess
import sys
import threading

import pytest

import robsched


@pytest.fixture
def children(monkeypatch):
    """Record each process that is started."""
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *args, **kwargs):
            super().__init__(*args, **kwargs)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return started


def assert_gone(process):
    with pytest.raises(ProcessLookupError):
        os.kill(process.pid, 0)


def test_an_interrupt_ends_a_solve(children):
    """As in a notebook, the signal reaches Python alone."""
    timer = threading.Timer(0.5, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT))
    hard = [pow(3, 50 + i, 10**14 + 31) for i in range(180)]
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            robsched.solve(nominal=hard[:90], deviation=hard[90:], machines=9, gamma=2)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert_gone(children[0])


def test_an_interrupt_ends_an_audit(children):
    def interrupted(instance):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        robsched.audit(interrupted)
    assert_gone(children[0])


def test_the_command_finds_highs_and_keeps_its_exit_code(monkeypatch):
    monkeypatch.delenv("ROBSCHED_HIGHS", raising=False)
    command = [sys.executable, "-m", "robsched"]
    assert "highsbox" in subprocess.check_output([*command, "setup"], text=True)
    assert subprocess.run([*command, "solve"], capture_output=True).returncode == 2


def test_neither_numpy_nor_pandas_is_needed():
    code = "import sys; sys.modules.update(numpy=None, pandas=None, typing_extensions=None); import robsched; "
    code += "print(robsched.solve(nominal=[1, 2], machines=1, gamma=0).makespan)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "3\n"
