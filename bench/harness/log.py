"""The record of one run, and the JSON Lines file that holds them."""

import json
import sys
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from pathlib import Path

VERSION = 1


@dataclass
class Run:
    """Exact values are text, such as "683/5"."""

    folder: str
    file: str
    digest: str
    solver: str
    build: str
    limit: float
    threads: int
    # The range from values.tsv.
    lower: str | None = None
    upper: str | None = None
    seconds: float = 0.0
    peak_bytes: int = 0
    # The makespan is the harness's own evaluation of the assignment.
    assignment: list[int] | None = None
    makespan: str | None = None
    bound: str = "0"
    optimal: bool = False
    # Whether the bound rests on floating point.
    floating: bool = False
    check_seconds: float | None = None
    certificate_bytes: int | None = None
    error: str | None = None
    version: int = VERSION

    @property
    def slot(self) -> tuple[object, ...]:
        """A later run replaces an earlier one in the same slot."""
        return self.folder, self.file, self.solver, self.limit, self.threads

    @property
    def proven(self) -> bool:
        return self.optimal and self.error is None and self.seconds <= self.limit

    @property
    def charged(self) -> float:
        """The time, with anything but a proof counted at the limit."""
        return self.seconds if self.proven else self.limit


def read(paths: Iterable[Path]) -> list[Run]:
    """Returns the latest run of each slot. A line that was cut off is skipped."""
    runs = {}
    for path in paths:
        for number, line in enumerate(path.read_text().splitlines(), 1):
            try:
                fields = json.loads(line)
            except json.JSONDecodeError:
                print(f"{path}:{number}: skipping an incomplete line", file=sys.stderr)
                continue
            if not isinstance(fields, dict) or fields.get("version") != VERSION:
                raise ValueError(f"{path}:{number}: not a benchmark record of version {VERSION}")
            try:
                run = Run(**fields)
            except TypeError as error:
                raise ValueError(f"{path}:{number}: not a benchmark record: {error}") from error
            runs[run.slot] = run
    return list(runs.values())


def append(path: Path, run: Run) -> None:
    with path.open("a+b") as file:
        file.seek(max(file.tell() - 1, 0))
        after_torn_line = file.read(1) not in (b"", b"\n")
        file.write(b"\n" * after_torn_line + json.dumps(asdict(run), separators=(",", ":")).encode() + b"\n")
