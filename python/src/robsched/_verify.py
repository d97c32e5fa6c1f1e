"""Checking a result."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _json
from ._command import EXIT_FALSE, InputError, attempt, error, flags
from ._instance import InstanceLike, take_source
from ._options import FilePath, VerifyOptions
from ._solve import Result, ResultLike, result_file

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Finding:
    """One claim of a result."""

    outcome: str
    """One of confirmed, false and unchecked."""
    claim: str
    detail: str


@dataclass(frozen=True)
class Verdict:
    """What a check found. It is true if it is valid."""

    valid: bool
    """No claim is false, and any certificate proves the bound that is claimed."""
    optimal: bool
    """A certificate proves the schedule optimal or, for a result of `fewest`, the count."""
    message: str
    """What is proven, or else the first fault."""
    findings: list[Finding] = field(repr=False)

    def __bool__(self) -> bool:
        return self.valid


def verify(
    instance: InstanceLike | Result | None = None,
    result: ResultLike | None = None,
    *,
    certificate: bytes | FilePath | Mapping[str, Any] | None = None,
    **options: Unpack[VerifyOptions],
) -> Verdict:
    """Check a result's schedule and, with a certificate, its lower bound. A false claim raises nothing.

    The instance is given as in `solve`. The result is one of `solve`, a path, a dictionary or an assignment. One of
    `solve` brings its own certificate, and `verify(result)` takes its instance too.
    """
    others: dict[str, Any] = {}
    if isinstance(instance, Result):
        if result is not None or options:
            raise InputError("the instance must come first, unless a result stands alone")
        source, result = instance._source, instance
    elif result is None:
        raise InputError("give the result to check")
    else:
        source, others = take_source(instance, options)
    if certificate is None and isinstance(result, Result):
        certificate = result.certificate
    with tempfile.TemporaryDirectory() as folder:
        if not (certificate is None or isinstance(certificate, str | os.PathLike)):
            content = certificate if isinstance(certificate, bytes) else _json.encode(certificate).encode()
            certificate = Path(folder, "certificate.json")
            certificate.write_bytes(content)
        words = [
            source.file,
            result_file(result, folder),
            *source.flags,
            *flags({**others, "certificate": certificate}),
        ]
        code, output, message = attempt(["verify", *words], source.data)
    if code not in (0, EXIT_FALSE):
        raise error(code, message)
    text = output.decode()
    findings = [Finding(*line) for line in re.findall(r"(?m)^(confirmed|false|unchecked)  +(\S.*?)  +(.*)$", text)]
    if code:
        return Verdict(False, False, message, findings)
    conclusion = text.split("\n\n")[-1].splitlines()[0]
    return Verdict(True, conclusion.startswith("optimal: "), conclusion, findings)
