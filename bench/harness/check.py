"""Finds contradictions between solvers, and between a solver and values.tsv."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from .log import Run
from .solvers import TOLERANCE


def by_instance(runs: Iterable[Run]) -> dict[tuple[str, str, str], list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[run.folder, run.file, run.digest].append(run)
    return groups


def disagreements(runs: Iterable[Run]) -> list[str]:
    """Every bound must be at most every makespan, with the reference range as one more of each."""
    found = []
    for (folder, file, _), group in by_instance(runs).items():
        bounds = {(r.solver, Fraction(r.bound), TOLERANCE if r.floating else 0) for r in group}
        bounds |= {("values.tsv", Fraction(r.lower), 0) for r in group if r.lower}
        makespans = {(r.solver, Fraction(r.makespan)) for r in group if r.makespan}
        makespans |= {("values.tsv", Fraction(r.upper)) for r in group if r.upper}
        found += [f"{folder}/{file}: {r.solver}: {r.error}" for r in group if r.error]
        found += [
            f"{folder}/{file}: {prover} has the bound {bound}, but {finder} has the makespan {makespan}"
            for prover, bound, tolerance in sorted(bounds)
            for finder, makespan in sorted(makespans)
            if bound > makespan * (1 + tolerance)
        ]
    return found
