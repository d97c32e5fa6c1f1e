"""Measure what a small solve costs from Python beyond the command itself, with robsched installed."""

import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import robsched
from robsched._command import BINARY

ROUNDS = 200
EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "small.json"


def main() -> None:
    ways: dict[str, Callable[[], object]] = {
        "the binary": lambda: subprocess.run([BINARY, "solve", EXAMPLE, "--json"], capture_output=True, check=True),
        "solve(path)": lambda: robsched.solve(EXAMPLE),
        "solve(lists)": lambda: robsched.solve(nominal=[1, 1, 6, 6], deviation=[10, 10, 0, 0], machines=2, gamma=1),
    }
    times: dict[str, list[float]] = {name: [] for name in ways}
    for _ in range(ROUNDS):  # in turns, so that a busy spell slows all alike
        for name, way in ways.items():
            began = time.perf_counter()
            way()
            times[name].append(1000 * (time.perf_counter() - began))
    medians = {name: statistics.median(sample) for name, sample in times.items()}
    for name, median in medians.items():
        print(f"{name:13} median {median:6.2f} ms, {median - medians['the binary']:+.2f} ms")


if __name__ == "__main__":
    main()
