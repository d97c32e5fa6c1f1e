"""Runs and measures a child process."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Finished:
    code: int
    seconds: float
    peak_bytes: int
    timed_out: bool
    output: str
    errors: str

    def complaint(self) -> str:
        last = (self.errors.strip() or self.output.strip()).rpartition("\n")[2]
        return f"killed after {self.seconds:.0f} s" if self.timed_out else f"exit code {self.code}: {last}"


def run(
    command: Sequence[object], folder: Path, cores: int, timeout: float, env: Mapping[str, str] | None = None
) -> Finished:
    """Runs a command in the folder, on the first `cores` cores where the system can pin it."""
    report = folder / "launch.txt"
    launcher = [sys.executable, "-I", "-S", Path(__file__).with_name("launch.py"), report, cores, timeout]
    with subprocess.Popen(
        [str(word) for word in (*launcher, *command)],
        cwd=folder,
        env={**os.environ, **(env or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as child:
        try:
            output, errors = child.communicate()
        finally:
            child.terminate()  # after an interrupt, the launcher takes the command with it
    if child.returncode != 0:
        raise OSError(f"cannot run {command[0]}: {errors.strip().splitlines()[-1:]}")
    code, seconds, peak = report.read_text().split()
    return Finished(int(code), float(seconds), int(peak), int(code) < 0 and float(seconds) >= timeout, output, errors)
