"""Write the generated benchmark sets of docs/benchmarks.md."""

import argparse
import json
import math
import random
import subprocess
from collections.abc import Callable
from pathlib import Path

# (jobs, machines, gamma), as in the robust set.
SHAPES = [(30, 10, 2), (40, 5, 3), (60, 10, 3), (60, 20, 1), (100, 12, 5), (100, 35, 2)]
LARGER_SHAPES = [(150, 30, 3), (200, 20, 4)]
FAMILIES = {
    "identical": ["independent", "narrow", "proportional"],
    "uniform": ["independent", "heavy-tailed"],
    "unrelated": ["correlated", "restricted"],
}
ATLAS_FAMILIES = ["P-opposed", "P-surgery", "P-tests", "Q-spread", "Q-tests", "R-pools", "R-related", "R-skills"]
ATLAS_SHAPES = [
    *[(24, 3, 3), (36, 4, 4), (50, 12, 2), (80, 4, 7), (120, 8, 6), (300, 6, 10), (300, 100, 2), (600, 40, 6)],
    *[(2000, 10, 20), (2000, 500, 2), (5000, 16, 27), (8000, 400, 6)],
]
# Unrelated machines list a time for each pair, so their largest shapes are smaller.
UNRELATED_SHAPES = {(2000, 500, 2): (600, 150, 2), (8000, 400, 6): (1600, 80, 6)}
SPEEDS_SHAPES = [
    *[(600, 150, 2), (2000, 500, 2), (3000, 1500, 1), (4000, 800, 2), (6000, 2000, 2)],
    *[(20_000, 1000, 8), (100_000, 5000, 10)],
]
RELATED_SHAPES = [(600, 100, 5), (600, 150, 8), (750, 150, 3), (900, 180, 4), (1600, 400, 2), (2400, 300, 4)]
FINE_SHAPES = [(24, 2), (30, 3), (32, 4), (36, 2), (40, 5), (200, 4)]
DENSE_SHAPES = [("independent", 40_000, 2), ("correlated", 33_000, 2), ("opposed", 25_000, 1)]
LOTTERY_FAMILIES = ["independent", "correlated", "opposed", "skewed", "narrow", "mostly-risk", "rare-risk"]
LOTTERY_FLEETS = ["identical", "identical", "one-fast", "speeds", "ready", "nested", "pools"]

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


def surgery(source: random.Random) -> tuple[int, int]:
    """Minutes in steps of five."""
    nominal = max(3, round(source.lognormvariate(math.log(15), 0.55)))
    return 5 * nominal, 5 * round(nominal * source.uniform(0.15, 0.8))


def tests(source: random.Random) -> tuple[int, int]:
    """Heavy-tailed milliseconds, with one job in ten erratic."""
    nominal = min(60_000, round(source.lognormvariate(math.log(2000), 1)))
    return nominal, round(nominal * (source.uniform(0.5, 3) if source.random() < 0.1 else source.uniform(0.02, 0.3)))


def opposed(source: random.Random) -> tuple[int, int]:
    """The short jobs are the risky ones."""
    nominal = source.randint(100, 1000)
    return nominal, 1000 - nominal + source.randint(0, 200)


def independent(source: random.Random) -> tuple[int, int]:
    return source.randint(10, 100), source.randint(1, 100)


def atlas_instance(family: str, jobs: int, machines: int, gamma: int, source: random.Random) -> dict[str, object]:
    draws: dict[str, Callable[[random.Random], tuple[int, int]]] = {
        "surgery": surgery,
        "spread": surgery,
        "skills": surgery,
        "opposed": opposed,
        "related": lambda s: (s.randint(30, 250), s.randint(8, 190)),
    }
    name = family[2:]
    factors = [source.uniform(0.8, 1.25) for _ in range(machines)]
    listed: list[dict[str, object]] = []
    for _ in range(jobs):
        nominal, deviation = draws.get(name, tests)(source)
        scales: list[float | None] = []
        if name == "pools":
            pools = [source.uniform(0.6, 1.6) for _ in range(3)]
            scales = [pools[machine % 3] for machine in range(machines)]
        elif name == "related":
            scales = [factor * source.uniform(0.85, 1.15) for factor in factors]
        elif name == "skills":
            allowed = source.sample(range(machines), min(4, machines - 1))
            scales = [1 if machine in allowed else None for machine in range(machines)]
        listed.append(
            {
                key: [scale and round(time * scale) for scale in scales] or time
                for key, time in (("nominal", nominal), ("deviation", deviation))
            }
        )
    speeds = [source.randint(500, 1500) if name == "spread" else (2, 3, 5)[i % 3] for i in range(machines)]
    return {
        "gamma": gamma,
        "machines": [{"speed": s} for s in speeds] if family[0] == "Q" else machines,
        "jobs": listed,
    }


def write(folder: Path, name: str, instance: dict[str, object]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{name}.json").write_text(json.dumps(instance, separators=(",", ":")))


def write_atlas(folder: Path, families: list[str], shapes: list[tuple[int, int, int]], seed: int) -> None:
    for family in families:
        for shape in shapes:
            jobs, machines, gamma = UNRELATED_SHAPES.get(shape, shape) if family[0] == "R" else shape
            name = f"{family}-n{jobs}-m{machines}-g{gamma}"
            write(folder, name, atlas_instance(family, jobs, machines, gamma, random.Random(f"{name} {seed}")))


def write_speeds(folder: Path, seed: int) -> None:
    """Hundreds of distinct speeds, and deviations about as large as the times."""
    for draw in (opposed, independent):
        for jobs, machines, gamma in SPEEDS_SHAPES:
            name = f"Q-{draw.__name__}-n{jobs}-m{machines}-g{gamma}"
            source = random.Random(f"{name} {seed}")
            speeds = [{"speed": source.randint(500, 1500)} for _ in range(machines)]
            listed = [dict(zip(("nominal", "deviation"), draw(source), strict=True)) for _ in range(jobs)]
            write(folder, name, {"gamma": gamma, "machines": speeds, "jobs": listed})


def write_digits(out: Path, seed: int) -> None:
    source = random.Random(seed)
    for digits in (6, 9):
        for jobs, machines in FINE_SHAPES:
            for gamma in (0, 2):
                times = [source.randrange(1, 10**digits) for _ in range(jobs)]
                listed = [{"nominal": time, "deviation": round(time * source.uniform(0.1, 0.6))} for time in times]
                name = f"P-digits{digits}-n{jobs}-m{machines}-g{gamma}"
                write(out / "fresh-fine", name, {"gamma": gamma, "machines": machines, "jobs": listed})
    for jobs in (30, 41, 45, 50):
        for machines in (3, 4, 6, 8, 10):
            listed = [{"nominal": source.randrange(1, 2**48)} for _ in range(jobs)]
            write(out / "fresh-korf", f"n{jobs}-m{machines}", {"gamma": 0, "machines": machines, "jobs": listed})


def log_uniform(source: random.Random, low: float, high: float) -> int:
    return round(low * math.pow(high / low, source.random()))


def lottery_times(family: str, top: int, source: random.Random) -> tuple[int, int]:
    """A nominal time and a deviation of the order of top."""
    any_time, fifth = source.randint(1, top), top // 5
    tail = [min(top, math.ceil(top * source.paretovariate(1.3) / 50)) for _ in range(2)]
    return {
        "independent": (any_time, source.randint(0, top)),
        "correlated": (any_time, any_time + source.randint(0, fifth)),
        "opposed": (any_time, top - any_time + source.randint(0, fifth)),
        "skewed": (tail[0], tail[1]),
        "narrow": (top - source.randint(0, fifth), source.randint(0, top // 4)),
        "mostly-risk": (source.randint(0, top // 20), any_time),
        "rare-risk": (any_time, 0 if source.randrange(10) else source.randint(top, 3 * top)),
    }[family]


def on_fleet(fleet: str, times: list[tuple[int, int]], machines: int, source: random.Random) -> dict[str, object]:
    """The machines and the jobs of an instance."""
    mean_load = sum(nominal for nominal, _ in times) // machines
    listed: list[dict[str, int]] = [{} for _ in range(machines)]
    for index, machine in enumerate(listed):
        if fleet == "speeds" or (fleet == "one-fast" and index == 0):
            machine["speed"] = source.randint(2, 9)
        elif fleet == "ready":
            machine["ready"] = source.randint(0, mean_load // 2)
    jobs: list[dict[str, Time]] = []
    for nominal, deviation in times:
        job: dict[str, Time] = {"nominal": nominal, "deviation": deviation}
        if fleet == "nested":
            able = max(1, machines // source.choice([1, 1, 2, 3]))
            job["nominal"] = [nominal if index < able else None for index in range(machines)]
        elif fleet == "pools":
            scales = [1, source.uniform(0.5, 2)]
            for key, time in (("nominal", nominal), ("deviation", deviation)):
                job[key] = [math.ceil(time * scales[index % 2]) for index in range(machines)]
        jobs.append(job)
    return {"version": 2, "machines": listed, "jobs": jobs}


def write_lottery(folder: Path, seed: int) -> None:
    """Shapes drawn at random, since a grid of shapes hides the cliffs between its points."""
    source = random.Random(f"lottery {seed}")
    for number in range(100):
        family, fleet = source.choice(LOTTERY_FAMILIES), source.choice(LOTTERY_FLEETS)
        jobs, top = log_uniform(source, 20, 10_000), source.choice([20, 100, 1000, 100_000])
        most = jobs / 2.2 if fleet not in ("nested", "pools") else min(jobs / 2.2, 200_000 / jobs)
        machines = log_uniform(source, 2, most)
        gamma = log_uniform(source, 1, 2 * jobs / machines)
        instance = on_fleet(fleet, [lottery_times(family, top, source) for _ in range(jobs)], machines, source)
        write(folder, f"{number:02}-{family}-{fleet}-n{jobs}-m{machines}-g{gamma}", {"gamma": gamma, **instance})


def write_counts(folder: Path, seed: int) -> None:
    """Many copies of a few jobs."""
    source = random.Random(f"counts {seed}")
    for number in range(40):
        jobs, kinds, gamma = log_uniform(source, 200, 50_000), log_uniform(source, 2, 20), source.choice([0, 1, 2, 4])
        machines, fleet = max(3, jobs // log_uniform(source, 3, 100)), "identical" if number % 4 else "one-fast"
        sizes = [(source.randint(10, 300), source.randint(0, 150)) for _ in range(kinds)]
        times = sorted(source.choices(sizes, [source.uniform(1, 5) for _ in sizes], k=jobs))
        instance = on_fleet(fleet, times, machines, source)
        write(folder, f"{number:02}-kinds{kinds}-{fleet}-n{jobs}-m{machines}-g{gamma}", {"gamma": gamma, **instance})


def write_dense(folder: Path, seed: int) -> None:
    """A hundred thousand jobs, with two to four on a machine."""
    source = random.Random(f"dense {seed}")
    for family, machines, gamma in DENSE_SHAPES:
        for fleet in ("identical", "speeds"):
            instance = on_fleet(fleet, [lottery_times(family, 1000, source) for _ in range(100_000)], machines, source)
            write(folder, f"{family}-{fleet}-n100000-m{machines}-g{gamma}", {"gamma": gamma, **instance})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path, help="gets a folder for each set")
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
    write_atlas(args.out / "fresh-atlas", ATLAS_FAMILIES, ATLAS_SHAPES, args.seed)
    write_atlas(args.out / "million", ATLAS_FAMILIES[:5], [(1_000_000, 10_000, 15)], args.seed)
    write_atlas(args.out / "related", ["R-related"], RELATED_SHAPES, args.seed)
    write_speeds(args.out / "speeds", args.seed)
    write_digits(args.out, args.seed)
    write_lottery(args.out / "lottery", args.seed)
    write_counts(args.out / "counts", args.seed)
    write_dense(args.out / "dense", args.seed)


if __name__ == "__main__":
    main()
