"""The keywords that several functions share. Each is the command's flag of the same name."""

import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypedDict

FilePath = str | os.PathLike[str]
Number = int | float | Fraction | Decimal
# A number of seconds, or a text such as "1m30s".
Duration = float | str


class Reading(TypedDict, total=False):
    """What completes an instance, apart from gamma, and how a table is read."""

    machines: int | Iterable[str] | FilePath | None
    speeds: Iterable[Number | str] | None
    input_format: str | None
    column: Mapping[str, str] | None
    delimiter: str | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    totals: str | None
    clock: str | None
    time_unit: str | None


class Jobs(Reading, total=False):
    """Jobs in place of an instance. An entry is a time, or a list with one for each machine."""

    nominal: Iterable[Any] | None
    deviation: Iterable[Any] | None
    names: Iterable[Any] | None
    allowed: Iterable[Iterable[int | str] | None] | None
    ready: Iterable[Number] | None


class Limits(TypedDict, total=False):
    time_limit: Duration | None
    work_limit: float | None
    gap: float | None
    threads: int | None
    seed: int | None


class Solving(Limits, total=False):
    epsilon: float | None
    as_written: bool | None


class FewestOptions(Jobs, Limits, total=False):
    gamma: int | None
    output: FilePath | Iterable[FilePath] | None


class SweepOptions(Jobs, Solving, total=False):
    algorithm: str | None
    deadline: Number | str | None
    output: FilePath | Iterable[FilePath] | None


class SolveOptions(SweepOptions, total=False):
    gamma: int | None


class VerifyOptions(Jobs, total=False):
    gamma: int | None


class AuditOptions(Reading, Solving, total=False):
    gamma: int | None
    kind: str | None
    family: str | None
    count: int | None
    jobs: int | None
    search: Duration | None
    shrink_limit: Duration | None
    optimum_limit: Duration | None
    witness: FilePath | None
