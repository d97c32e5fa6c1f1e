"""The command line of bench/run."""

import argparse
import math
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from . import chart, check, folder, instance, log, summary
from .log import Run
from .solvers import PEERS, SOLVERS, Tools, Trial, digest


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description="Run robsched and its peers on folders of instances, check every answer and compare them.",
        epilog="Exit code 1 means a disagreement or a solver's failure, and 2 bad usage or input.",
    )
    add, subset = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add("paths", nargs="+", type=Path, metavar="FOLDER", help="instances, with an optional values.tsv")
    add("--out", type=Path, required=True, metavar="DIR", help="for the log, tables and charts; reuse it to resume")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="for each run (default 10)")
    add("--threads", type=int, default=2, metavar="N", help="cores for each solver (default 2)")
    add("--solvers", metavar="LIST", help=f"any of {','.join(SOLVERS)} (default: the first three)")
    add("--certificate", action="store_true", help="measure certificates: the same as --solvers robsched,certified")
    subset("--every", type=int, default=1, metavar="K", help="take every K-th instance of each folder")
    subset("--sample", type=int, metavar="N", help="take a fixed sample of N from each folder")
    add("--robsched", type=Path, metavar="PROGRAM", help="use this program instead of building the checkout")
    add("--summarise", action="store_true", help="solve nothing: the paths are logs, or folders with a runs.jsonl")
    args = parser.parse_args(argv)
    if args.certificate and args.solvers:
        parser.error("--certificate chooses the solvers; name certified in --solvers instead")
    default = ["robsched", "certified"] if args.certificate else ["robsched", *PEERS]
    args.solvers = list(dict.fromkeys(args.solvers.split(","))) if args.solvers else default
    if unknown := [name for name in args.solvers if name not in SOLVERS]:
        parser.error(f"there is no solver {unknown[0]!r}; choose from {', '.join(SOLVERS)}")
    for name in ("time_limit", "threads", "every", "sample"):
        if (value := getattr(args, name)) is not None and not 0 < value < math.inf:
            parser.error(f"--{name.replace('_', '-')} must be a positive number")
    return args


def benchmark(args: argparse.Namespace, scratch: Path) -> Iterator[Run]:
    """Yields the selected runs, taking from the log those that are already done."""
    folders = [path.resolve() for path in args.paths]
    if len({path.name for path in folders}) < len(folders):
        raise ValueError("the folders need different names")
    plan = [(path, folder.references(f)) for f in folders for path in folder.instances(f, args.every, args.sample)]
    tools = Tools.prepare(scratch, args.robsched)
    builds = {solver: tools.build(solver) for solver in args.solvers}
    logged = args.out / "runs.jsonl"
    done = {run.slot: run for run in log.read([logged])} if logged.exists() else {}
    for number, (path, references) in enumerate(plan, 1):
        lower, upper = references.get(path.name, (None, None))
        content, problem = digest(path), None
        for solver, build in builds.items():
            run = Run(path.parent.name, path.name, content, solver, build, args.time_limit, args.threads, lower, upper)
            old = done.get(run.slot)
            if old and (old.digest, old.build, old.error) == (content, build, None):
                yield replace(old, lower=lower, upper=upper)
                continue
            problem = problem or instance.read(path)
            with tempfile.TemporaryDirectory(dir=scratch) as working:
                Trial(tools, path, problem, Path(working), run).perform()
            log.append(logged, run)
            print(f"[{number}/{len(plan)}] {run.folder}/{run.file} {solver}: {describe(run)}", file=sys.stderr)
            yield run


def describe(run: Run) -> str:
    if run.error:
        return f"FAILED: {run.error}"
    if run.makespan is None:
        return f"no schedule in {run.seconds:.3f} s"
    outcome = "optimal" if run.optimal else f"gap {summary.gap(run):.3%}"
    return f"{float(Fraction(run.makespan)):.10g}, {outcome}, {run.seconds:.3f} s"


def save(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    partial.write_bytes(content)
    partial.replace(path)


def report(runs: Sequence[Run], out: Path) -> int:
    if not runs:
        raise ValueError("there are no runs to summarise")
    problems = check.disagreements(runs)
    verdict = "".join(f"- FAILED: {p}\n" for p in problems) or f"All {len(runs)} runs agree.\n"
    text = summary.render(runs) + "\n" + verdict
    print(text, end="")
    save(out / "summary.md", text.encode())
    for file_format in ("svg", "png"):
        save(out / f"solved.{file_format}", chart.draw(runs, file_format))
    return 1 if problems else 0


def main(argv: Sequence[str]) -> int:
    args = parse(argv)
    try:
        args.out.mkdir(parents=True, exist_ok=True)
        if args.summarise:
            return report(log.read(p / "runs.jsonl" if p.is_dir() else p for p in args.paths), args.out)
        with tempfile.TemporaryDirectory(prefix="robsched-bench-") as scratch:
            return report(list(benchmark(args, Path(scratch))), args.out)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        print(f"bench/run: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("bench/run: interrupted; the same command resumes", file=sys.stderr)
        return 130


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    sys.exit(main(sys.argv[1:]))
