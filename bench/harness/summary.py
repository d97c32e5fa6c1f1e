"""Turns runs into Markdown tables."""

import math
import statistics
from collections.abc import Iterator, Sequence
from fractions import Fraction

from .check import by_instance
from .log import Run
from .solvers import PEERS, SOLVERS

# Seconds added to each time in a geometric mean, so that tiny times do not rule it.
SHIFT = 0.1
# A longer limit also gets a count at this many seconds.
EARLY = 10


def shifted_mean(times: Sequence[float]) -> float:
    return math.exp(statistics.fmean(math.log(t + SHIFT) for t in times)) - SHIFT


def gap(run: Run) -> float:
    """(makespan - bound) / makespan, and 1 without a schedule."""
    if run.makespan is None:
        return 1
    makespan = Fraction(run.makespan)
    return max(float(1 - Fraction(run.bound) / makespan), 0.0) if makespan else 0


def sections(runs: Sequence[Run]) -> Iterator[tuple[str, dict[str, list[Run]]]]:
    """Yields a title and each solver's runs, for each folder and overall. Unlike settings are never mixed."""
    for limit, threads in sorted({(r.limit, r.threads) for r in runs}):
        alike = [r for r in runs if (r.limit, r.threads) == (limit, threads)]
        parts = [(f, [r for r in alike if r.folder == f]) for f in dict.fromkeys(r.folder for r in alike)]
        for name, part in parts + [("overall", alike)] * (len(parts) > 1):
            solvers = {s: own for s in SOLVERS if (own := [r for r in part if r.solver == s])}
            yield f"{name}: {limit:g} s, {threads} thread{'s' * (threads > 1)}", solvers


def render(runs: Sequence[Run]) -> str:
    best = {
        key: min((Fraction(v) for r in group for v in (r.makespan, r.upper) if v), default=Fraction(0))
        for key, group in by_instance(runs).items()
    }
    blocks = []
    for title, solvers in sections(runs):
        blocks += [f"### {title}", _table([_row(own, best) for own in solvers.values()])]
        blocks += ["\n".join(f"- {line}" for line in [*_speed_up(solvers), *_certificates(solvers)])]
    return "\n\n".join(block for block in blocks if block) + "\n"


def _row(runs: Sequence[Run], best: dict[tuple[str, str, str], Fraction]) -> dict[str, str]:
    times, gaps = [r.charged for r in runs], [gap(r) for r in runs]
    excesses = [
        float(Fraction(r.makespan) / known - 1)
        for r in runs
        if r.makespan and (known := best[r.folder, r.file, r.digest])
    ]
    missing = sum(r.makespan is None for r in runs)
    row = {"solver": runs[0].solver, "proven": f"{sum(r.proven for r in runs)}/{len(runs)}"}
    if runs[0].limit > EARLY:
        row[f"in {EARLY} s"] = str(sum(r.proven and r.seconds <= EARLY for r in runs))
    return row | {
        "geo. mean": f"{shifted_mean(times):.3f} s",
        "median": f"{statistics.median(times):.3f} s",
        "mean gap": f"{statistics.fmean(gaps):.3%}",
        "max gap": f"{max(gaps):.3%}",
        "worst excess": f"{max(excesses):.3%}" if excesses else "-",
        "no schedule": str(missing),
        "longest": f"{max(r.seconds for r in runs):.1f} s",
        "peak memory": f"{max(r.peak_bytes for r in runs) / 1e6:.0f} MB",
    }


def _table(rows: Sequence[dict[str, str]]) -> str:
    widths = {name: max(len(name), *(len(row[name]) for row in rows)) for name in rows[0]}
    rule = {name: "-" * (width - 1) + ":" for name, width in widths.items()}
    lines = [{name: name for name in widths}, rule, *rows]
    return "\n".join("| " + " | ".join(line[n].rjust(w) for n, w in widths.items()) + " |" for line in lines)


def _paired(solvers: dict[str, list[Run]], names: Sequence[str]) -> list[list[Run]]:
    """Returns the runs of the named solvers, in that order, for each instance that all of them have."""
    groups = by_instance(run for name in names for run in solvers.get(name, []))
    return [group for group in groups.values() if len(group) == len(names)]


def _speed_up(solvers: dict[str, list[Run]]) -> Iterator[str]:
    peers = [peer for peer in PEERS if peer in solvers]
    groups = _paired(solvers, ["robsched", *peers])
    if not peers or not groups:
        return
    ours, *theirs = (shifted_mean([run.charged for run in own]) for own in zip(*groups, strict=True))
    mean, peer = min(zip(theirs, peers, strict=True))
    yield f"Speed-up over the better peer ({peer}), on {len(groups)} instances: {mean / ours:.1f}x"
    if len(peers) > 1:
        quickest = shifted_mean([min(run.charged for run in group[1:]) for group in groups])
        yield f"Speed-up over whichever peer is quicker on each instance: {quickest / ours:.1f}x"
    lost = [own.file for own, *others in groups if not own.proven and any(run.proven for run in others)]
    if lost:
        yield f"Proven only by a peer: {', '.join(lost)}"


def _certificates(solvers: dict[str, list[Run]]) -> Iterator[str]:
    if "certified" not in solvers:
        return
    certified = [run for run in solvers["certified"] if run.proven]
    yield f"Certified optimal and checked: {len(certified)} of {len(solvers['certified'])}"
    pairs = _paired(solvers, ["robsched", "certified"])
    if ratios := [proof.seconds / plain.seconds for plain, proof in pairs if plain.proven and proof.proven]:
        yield f"Median time added by --certificate, on {len(ratios)} instances: {statistics.median(ratios) - 1:+.1%}"
    if checks := [(run.check_seconds, run.seconds) for run in certified if run.check_seconds is not None]:
        check, solve = (statistics.median(times) for times in zip(*checks, strict=True))
        ratio = statistics.median(c / s for c, s in checks)
        yield f"Median check {check:.3f} s, median solve {solve:.3f} s, median of check / solve {ratio:.2f}"
    if sizes := [run.certificate_bytes / 1e3 for run in certified if run.certificate_bytes is not None]:
        yield f"Certificate size: median {statistics.median(sizes):.1f} kB, largest {max(sizes):.1f} kB"
