"""Measure what each subsolver and technique of auto is worth, by leaving it out.

Each run has one thread and a work limit, so it repeats exactly however busy the machine is.
A row compares only the instances on which that part runs.
"""

import argparse
import json
import math
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import fmean

TECHNIQUES = [
    "belief-rounding",
    "conflict-branching",
    "ejection-chains",
    "knapsack-rounding",
]
# A technique has no statistics. It counts as running where leaving it out changes a run of this part of the work.
PROBE = 8
# Added to each work before the geometric mean, so that runs of a moment count little.
SHIFT = 1e8


@dataclass(frozen=True)
class Run:
    optimal: bool
    gap: float
    work: dict[str, int]


@cache
def solve(robsched: str, instance: Path, work: int, without: str | None) -> Run:
    command = [robsched, "solve", str(instance), "--json", "--threads=1", f"--work-limit={work}"]
    if without:
        command.append(f"--ignore-subsolvers={without}")
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)}: {done.stderr.strip()}")
    result = json.loads(done.stdout)
    spent = {entry["name"]: entry["work"] for entry in result["statistics"]["subsolvers"]}
    return Run(result["status"] == "optimal", result["gap"], spent)


def cell(runs: list[Run]) -> str:
    work = math.exp(fmean(math.log(sum(run.work.values()) + SHIFT) for run in runs)) - SHIFT
    return f"{sum(run.optimal for run in runs)}, {fmean(run.gap for run in runs):.3%}, {work / 1e9:.2f}"


def pair(robsched: str, instance: Path, work: int, part: str) -> tuple[Run, Run] | None:
    """The runs with and without a part, or None if it does not run."""
    whole = solve(robsched, instance, work, None)
    if part in TECHNIQUES:
        runs = solve(robsched, instance, work // PROBE, None) != solve(robsched, instance, work // PROBE, part)
    else:
        runs = part in whole.work
    return (whole, solve(robsched, instance, work, part)) if runs else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", type=Path, nargs="+", help="folders of instances")
    parser.add_argument("--robsched", default="robsched", help="the program to measure")
    parser.add_argument("--work-limit", type=float, default=2e9)
    parser.add_argument("--every", type=int, default=1, help="take every so-manieth instance")
    parser.add_argument("--parts", help="leave out only these, separated by commas")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    args = parser.parse_args()
    work = int(args.work_limit)
    instances = [path for folder in args.sets for path in sorted(folder.iterdir()) if path.suffix != ".tsv"]
    instances = instances[:: args.every]
    with ThreadPoolExecutor(args.workers) as pool:
        wholes = pool.map(lambda instance: solve(args.robsched, instance, work, None), instances)
        parts = sorted({name for run in wholes for name in run.work}) + TECHNIQUES
        print("A cell gives the number proven, the mean gap, and the mean work in units of 10^9.\n")
        print("| Left out | Instances | With | Without |\n|---|---:|---:|---:|")
        for part in args.parts.split(",") if args.parts else parts:
            futures = [pool.submit(pair, args.robsched, instance, work, part) for instance in instances]
            pairs = [runs for future in futures if (runs := future.result())]
            cells = [cell([runs[side] for runs in pairs]) if pairs else "" for side in (0, 1)]
            print(f"| `{part}` | {len(pairs)} | {cells[0]} | {cells[1]} |", flush=True)


if __name__ == "__main__":
    main()
