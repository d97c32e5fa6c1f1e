"""Solving, and its result."""

from __future__ import annotations

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _json
from ._command import argument, flags, run
from ._instance import InstanceLike, Source, take_source
from ._options import FewestOptions, FilePath, Number, SolveOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Schedule:
    """What a result and a row of a sweep have in common."""

    status: Literal["optimal", "feasible"]
    makespan: Fraction
    lower_bound: Fraction
    gap: float
    bound_proof: Literal["exact", "solver"]
    gamma: int
    seconds: float
    assignment: list[int]
    """For each job, its machine, counted from 0."""
    data: dict[str, Any] = field(repr=False, compare=False)
    """All of the command's JSON."""


PLAIN = ("status", "gap", "bound_proof", "gamma", "seconds", "assignment")
EXACT = ("makespan", "lower_bound")


def schedule_fields(data: dict[str, Any], exact: Iterable[str] = EXACT) -> dict[str, Any]:
    return {"data": data, **{key: data[key] for key in PLAIN}, **{key: Fraction(data[f"{key}_exact"]) for key in exact}}


@dataclass(frozen=True)
class Result(Schedule):
    """A schedule with a lower bound on the optimum. A notebook draws it."""

    algorithm: str
    guarantee: float | None
    """The ratio to the optimum that the algorithm proves for this run."""
    certificate: bytes | None = field(repr=False, compare=False)
    """The content of the certificate file, if one was asked for."""
    _source: Source = field(repr=False, compare=False)

    def svg(self) -> str:
        """Draw the plan. An instance that was given as a path is read again."""
        source = self._source
        with tempfile.TemporaryDirectory() as folder:
            result = result_file(self, folder)
            return run(["report", source.file, result, *source.flags, "--quiet", "--output=-"], source.data).decode()

    def _repr_svg_(self) -> str:
        return self.svg()


@dataclass(frozen=True)
class Packing(Result):
    """A schedule on the fewest machines found. Its status, lower bound and gap are those of the makespan."""

    deadline: Fraction
    machines_needed: int
    machines_lower_bound: int

    @property
    def proven(self) -> bool:
        """Whether no fewer machines can meet the deadline."""
        return self.machines_needed == self.machines_lower_bound


COUNTS = ("machines_needed", "machines_lower_bound")

ResultLike = Schedule | FilePath | Mapping[str, Any] | Iterable[int]


def result_file(result: ResultLike, folder: str) -> str:
    """Return the name of a result's file, which is written into the folder if there is none."""
    if isinstance(result, str | os.PathLike):
        return argument(result)
    if isinstance(result, Schedule):
        result = _claims(result)
    path = Path(folder, "result.json")
    path.write_bytes(_json.encode(result if isinstance(result, Mapping) else {"assignment": result}).encode())
    return str(path)


def _claims(schedule: Schedule) -> dict[str, Any]:
    """State what the attributes hold now, which is what a user wants checked."""
    claims = {key: getattr(schedule, key) for key in PLAIN}
    if "machines" in schedule.data:  # they complete an instance that lacks them
        keys = ("name", "speed", "ready")
        claims["machines"] = [{key: machine.get(key) for key in keys} for machine in schedule.data["machines"]]
    claims["deadline"] = schedule.data.get("deadline")
    if isinstance(schedule, Packing):
        claims.update({key: getattr(schedule, key) for key in COUNTS}, deadline=str(schedule.deadline))
    return {**claims, **{f"{key}_exact": str(getattr(schedule, key)) for key in EXACT}}


def solve(
    instance: InstanceLike | None = None,
    *,
    certificate: bool | FilePath = False,
    start: ResultLike | None = None,
    **options: Unpack[SolveOptions],
) -> Result:
    """Find the schedule with the shortest worst case, and a lower bound on the optimum.

    The instance is a path, a dictionary or a pandas table. In its place, give the lists or arrays `nominal`,
    `deviation` and `names`. `gamma`, and `machines` or `speeds`, complete or override it.

    `certificate` asks for a proof of the bound; a path also keeps it there. `start` is a schedule to improve on. The
    other keywords are the command's flags, such as `algorithm`, `epsilon`, `time_limit`, `work_limit`, `as_written`,
    `gap`, `threads`, `seed` and `output`.
    """
    return Result(**_run_solver("solve", instance, certificate, start, options))


def fewest(
    instance: InstanceLike | None = None,
    deadline: Number | str | None = None,
    *,
    certificate: bool | FilePath = False,
    **options: Unpack[FewestOptions],
) -> Packing:
    """Find the fewest machines whose worst case meets a deadline, and a lower bound on their number.

    The instance is given as in `solve`, and needs no machines. The deadline is a number, or a duration such as "8h".
    `certificate` asks for a proof that fewer machines cannot meet it.
    """
    fields = _run_solver("fewest", instance, certificate, None, {**options, "deadline": deadline})
    data = fields["data"]
    return Packing(**fields, deadline=Fraction(str(data["deadline"])), **{key: data[key] for key in COUNTS})


def _run_solver(
    command: str,
    instance: InstanceLike | None,
    certificate: bool | FilePath,
    start: ResultLike | None,
    options: Mapping[str, Any],
) -> dict[str, Any]:
    """Run a command that prints a result, and return the fields of a Result."""
    source, others = take_source(instance, options)
    with tempfile.TemporaryDirectory() as folder:
        proof = None
        if certificate:
            proof = Path(folder, "certificate.json") if certificate is True else Path(certificate).absolute()
        others.update(certificate=proof, start=None if start is None else result_file(start, folder))
        data = json.loads(run([command, source.file, *source.flags, *flags(others), "--json"], source.data))
        return dict(
            **schedule_fields(data),
            algorithm=data["algorithm"],
            guarantee=data["guarantee"],
            certificate=proof.read_bytes() if proof else None,
            _source=source.anchored(),
        )
