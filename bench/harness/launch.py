"""Runs one command and writes its exit code, seconds and peak memory to a file.

Usage: launch.py REPORT CORES TIMEOUT COMMAND...

A child's peak memory is never reported below its parent's, so the parent is
this small process and not the harness.
"""

import os
import signal
import sys
import time


def main(report: str, cores: str, timeout: str, *command: str) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[: int(cores)])
    began = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ)
    for number in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(timeout))
    _, status, usage = os.wait4(child, 0)
    seconds = time.perf_counter() - began
    signal.setitimer(signal.ITIMER_REAL, 0)
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    with open(report, "w") as file:
        print(os.waitstatus_to_exitcode(status), seconds, peak, file=file)


if __name__ == "__main__":
    main(*sys.argv[1:])
