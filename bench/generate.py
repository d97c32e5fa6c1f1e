"""Write the generated benchmark sets of docs/benchmarks.md."""

import argparse
import json
import random
import subprocess
from pathlib import Path

# (jobs, machines, gamma), as in the robust set.
SHAPES = [(30, 10, 2), (40, 5, 3), (60, 10, 3), (60, 20, 1), (100, 12, 5), (100, 35, 2)]
LARGER_SHAPES = [(150, 30, 3), (200, 20, 4)]
FAMILIES = {
    "identical": ["independent", "narrow", "proportional"],
    "uniform": ["independent", "heavy-tailed"],
    "unrelated": ["correlated", "restricted"],
}

Time = int | None | list[int | None]


def generate(robsched: str, folder: Path, kind: str, family: str, shape: tuple[int, int, int], seed: int) -> None:
    jobs, machines, gamma = shape
    folder.mkdir(parents=True, exist_ok=True)
    flags = {"kind": kind, "family": family, "jobs": jobs, "machines": machines, "gamma": gamma, "seed": seed}
    path = folder / f"{kind}-{family}-n{jobs}-m{machines}-g{gamma}.json"
    words = [f"--{name}={value}" for name, value in flags.items()]
    subprocess.run([robsched, "generate", *words, "-o", str(path)], check=True)


def noisy(time: Time, source: random.Random) -> Time:
    """Multiply by 1000 and fill the three new digits at random."""
    if isinstance(time, list):
        return [None if entry is None else entry * 1000 + source.randrange(1000) for entry in time]
    return None if time is None else time * 1000 + source.randrange(1000)


def add_noise(originals: list[Path], folder: Path, seed: int) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    source = random.Random(seed)
    for path in originals:
        instance = json.loads(path.read_text())
        for job in instance["jobs"]:
            for key in ("nominal", "deviation"):
                job[key] = noisy(job.get(key, 0), source)
        (folder / path.name).write_text(json.dumps(instance))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="gets the folders fresh, noise, large and wide")
    parser.add_argument("--robsched", default="robsched", help="the program to generate with")
    parser.add_argument("--seed", type=int, default=101)
    args = parser.parse_args()
    for kind, families in FAMILIES.items():
        for family in families:
            for shape in SHAPES + (LARGER_SHAPES if kind == "identical" else []):
                generate(args.robsched, args.out / "fresh", kind, family, shape, args.seed)
    add_noise(sorted((args.out / "fresh").glob("*.json"))[::5], args.out / "noise", args.seed)
    for shape in [(10_000, 100, 5), (100_000, 1000, 5)]:
        generate(args.robsched, args.out / "large", "identical", "independent", shape, args.seed)
    generate(args.robsched, args.out / "wide", "unrelated", "independent", (5000, 100, 5), args.seed)


if __name__ == "__main__":
    main()
