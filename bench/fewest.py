"""Measure `robsched fewest`, on bin packing files and against `robsched solve`.

    python3 bench/fewest.py --robsched ./robsched --bins sets/bins --makespans sets/robust

Every count is checked with its certificate. docs/benchmarks.md has the figures.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REFUSED = 2
SEEDS = 5  # an instance's time is the median of so many, since it varies severalfold


@dataclass
class Runner:
    robsched: str
    limit: float
    folder: Path

    def run(self, command: str, path: Path, *flags: str) -> tuple[dict[str, Any] | None, float]:
        """Return the verified result, or None for a job that is too long, and the seconds of the whole process."""
        result, proof = str(self.folder / "result.json"), f"--certificate={self.folder / 'proof.json'}"
        words = [self.robsched, command, str(path), "--quiet", f"--time-limit={self.limit}", "-o", result, proof]
        began = time.perf_counter()
        done = subprocess.run([*words, *flags], capture_output=True, text=True, check=False)
        seconds = time.perf_counter() - began
        if done.returncode == REFUSED and "even alone" in done.stderr:
            return None, seconds
        done.check_returncode()
        if command == "fewest":
            subprocess.run([self.robsched, "verify", str(path), result, proof, "--quiet"], check=True)
        return json.loads(Path(result).read_text()), seconds


def is_proven(result: dict[str, Any] | None) -> bool:
    return result is None or result["machines_needed"] == result["machines_lower_bound"]


def bins(runner: Runner, folder: Path) -> None:
    proven = []
    with (folder / "values.tsv").open() as values:
        rows = list(csv.DictReader(values, delimiter="\t"))
    for row in rows:
        result, seconds = runner.run("fewest", folder / row["file"])
        if (
            not result
            or result["machines_lower_bound"] > int(row["upper"])
            or result["machines_needed"] < int(row["lower"])
        ):
            sys.exit(f"{row['file']}: the count contradicts values.tsv")
        print(f"{row['file']:28} {result['machines_lower_bound']:4} {result['machines_needed']:4} {seconds:6.2f} s")
        if is_proven(result):
            proven.append(seconds)
    print(f"proven {len(proven)} of {len(rows)}; median {statistics.median(proven):.3f} s, longest {max(proven):.2f} s")


def makespans(runner: Runner, folder: Path) -> None:
    """Take each proven optimum on identical machines as the deadline, and then one unit less."""
    times: dict[str, list[float]] = {"solve": [], "at the optimum": [], "one unit less": []}
    unsettled = 0
    for path in sorted(folder.glob("P-*.json")):
        solved, _ = runner.run("solve", path)
        if not solved or solved["status"] != "optimal":
            continue
        machines, optimum = len(solved["machines"]), solved["makespan"]
        rounds = []
        for seed in range(1, SEEDS + 1):
            _, seconds = runner.run("solve", path, f"--seed={seed}")
            at, at_seconds = runner.run("fewest", path, f"--seed={seed}", f"--deadline={optimum}")
            less, less_seconds = runner.run("fewest", path, f"--seed={seed}", f"--deadline={optimum - 1}")
            if not at or at["machines_lower_bound"] > machines or (less and less["machines_needed"] <= machines):
                sys.exit(f"{path.name}: the count contradicts the optimum")
            unsettled += (not is_proven(at)) + (not is_proven(less))
            rounds.append((seconds, at_seconds, less_seconds))
        for column, values in zip(times.values(), zip(*rounds, strict=True), strict=True):
            column.append(statistics.median(values))
        print(f"{path.name:36}", *(f"{column[-1]:6.3f}" for column in times.values()), "s")
    medians = ", ".join(f"{name} {statistics.median(column):.3f} s" for name, column in times.items())
    print(f"{len(times['solve'])} optima, {unsettled} counts not proven; medians: {medians}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--robsched", default="robsched")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--bins", type=Path, help="a folder of BPPLIB files, with a values.tsv")
    parser.add_argument("--makespans", type=Path, help="a folder of instances; those named P-*.json are taken")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        runner = Runner(args.robsched, args.time_limit, Path(folder))
        if args.bins:
            bins(runner, args.bins)
        if args.makespans:
            makespans(runner, args.makespans)


if __name__ == "__main__":
    main()
