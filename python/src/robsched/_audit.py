"""Testing an algorithm's claimed ratio."""

from __future__ import annotations

import contextlib
import json
import math
import os
import subprocess
import tempfile
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from . import _json
from ._command import EXIT_FALSE, InputError, argument, error, flags, pass_on_notices, started
from ._instance import Instance, InstanceLike, take_source
from ._options import AuditOptions, Number
from ._solve import Schedule

if TYPE_CHECKING:
    from typing_extensions import Unpack

Function = Callable[[Instance], Iterable[int] | Mapping[str, Any] | Schedule]


@dataclass(frozen=True)
class Trial:
    """The algorithm's schedule for one instance, and the best that is known."""

    name: str
    ratio: Fraction | None
    """The makespan over `optimum`, or None if that is infinite."""
    makespan: Fraction
    optimum: Fraction
    """The makespan of `optimum_assignment`. It is proven if it equals `lower_bound`."""
    lower_bound: Fraction
    assignment: list[int]
    optimum_assignment: list[int]
    instance: Instance


@dataclass(frozen=True)
class Failure:
    """An instance on which the algorithm raised an exception, overran its time or gave no valid schedule."""

    name: str
    error: str
    instance: Instance


@dataclass(frozen=True)
class Audit:
    """What an audit found. It is true unless that is a violation or a failure."""

    verdict: Literal["violation", "failure", "no-violation-found", "no-claim"]
    measured: int
    proven: int
    """How many of the measured instances have a certified optimum."""
    violation: Trial | None
    """The smallest counterexample found."""
    failure: Failure | None
    worst: Trial | None = field(repr=False)
    data: dict[str, Any] = field(repr=False, compare=False)
    """All of the command's JSON."""

    def __bool__(self) -> bool:
        return self.violation is None and self.failure is None


def audit(
    algorithm: Function | str,
    instances: InstanceLike | Iterable[InstanceLike] | None = None,
    *,
    ratio: Number | str | None = None,
    **options: Unpack[AuditOptions],
) -> Audit:
    """Test a claimed ratio against certified optima, and shrink a violation to a small counterexample.

    The algorithm is the name of a built-in one, or a function that takes an `Instance` and returns each job's machine,
    counted from 0. The function is called in this thread.

    The instances are files, folders, patterns, dictionaries or tables; by default they are generated. The other
    keywords are the command's flags, such as `count`, `kind`, `machines`, `gamma`, `search`, `seed` and `witness`.
    """
    if not (isinstance(algorithm, str) or callable(algorithm)):
        raise InputError(f"the algorithm is a name or a function, not {algorithm!r:.60}")
    subject = {"algorithm": algorithm} if isinstance(algorithm, str) else {"command": "-"}
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as stderr:
        words = ["audit", *_files(instances, folder), *flags({**options, **subject, "ratio": _ratio(ratio)}), "--json"]
        with started(words, stderr) as process:
            output = _converse(process, algorithm)
            code = process.wait()
        stderr.seek(0)
        message = pass_on_notices(stderr.read(), failed=code not in (0, EXIT_FALSE))
    if code not in (0, EXIT_FALSE):
        raise error(code, message or (output and (json.loads(output)["failure"] or {}).get("error")) or "")
    exact = _json.decode(output)
    failure = exact["failure"]
    return Audit(
        **{key: exact[key] for key in ("verdict", "measured", "proven")},
        violation=_trial(exact["violation"]),
        failure=failure and Failure(failure["name"], failure["error"], Instance(failure["instance"])),
        worst=_trial(exact["worst"]),
        data=json.loads(output),
    )


def _ratio(ratio: Number | str | None) -> Number | str | None:
    """Take the float 4/3 for the fraction, since it lies just below, and a tight instance would refute it."""
    if isinstance(ratio, float) and math.isfinite(ratio):
        fraction = Fraction(ratio).limit_denominator(10**6)
        return fraction if abs(float(fraction) - ratio) <= 4 * math.ulp(ratio) else ratio
    return ratio


def _files(instances: Any, folder: str) -> list[str]:
    if instances is None:
        return []
    if isinstance(instances, str | os.PathLike | Mapping) or hasattr(instances, "to_csv"):
        instances = [instances]
    files = []
    for number, instance in enumerate(instances):
        if isinstance(instance, str | os.PathLike):
            files.append(argument(instance))
        else:
            Path(folder, f"{number:06}").write_bytes(take_source(instance, {})[0].data)
    if os.listdir(folder):
        files.append(folder)
    if not files:
        raise InputError("there are no instances")
    return files


def _converse(process: subprocess.Popen[bytes], algorithm: Function | str) -> bytes:
    """Answer each instance that the command sends, and return the report that follows them."""
    assert process.stdin and process.stdout
    while (line := process.stdout.readline()).startswith(b'{"instance":') and callable(algorithm):
        answer = _answer(algorithm, Instance(_json.decode(line)["instance"]))
        with contextlib.suppress(OSError):  # the command has stopped waiting, and its report says so
            process.stdin.write(answer.encode() + b"\n")
            process.stdin.flush()
    return line + process.stdout.read()


def _answer(function: Function, instance: Instance) -> str:
    try:
        answer = function(instance)
        if isinstance(answer, Schedule):
            answer = answer.assignment
        return _json.encode(answer if isinstance(answer, Mapping) else {"assignment": _json.items(answer)})
    except Exception:
        return json.dumps({"error": traceback.format_exc().strip()})


def _trial(data: dict[str, Any] | None) -> Trial | None:
    if data is None:
        return None
    lower_bound, optimum = map(Fraction, data["optimum_exact"])
    return Trial(
        name=data["name"],
        ratio=Fraction(data["ratio_exact"]) if "ratio_exact" in data else None,
        makespan=Fraction(data["makespan_exact"]),
        optimum=optimum,
        lower_bound=lower_bound,
        assignment=data["assignment"],
        optimum_assignment=data["optimum_assignment"],
        instance=Instance(data["instance"]),
    )
