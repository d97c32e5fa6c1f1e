"""Lists the instances of a folder, with their reference values."""

import csv
import random
from fractions import Fraction
from pathlib import Path


def instances(folder: Path, every: int = 1, sample: int | None = None) -> list[Path]:
    """Returns every so-manyth instance by name, or a sample that is the same each time."""
    paths = sorted(
        path
        for path in folder.iterdir()
        if path.is_file()
        and not path.name.startswith(".")
        and not path.name.endswith((".tsv", ".md", ".result.json", ".certificate.json"))
    )
    if not paths:
        raise ValueError(f"{folder} has no instances")
    if sample is not None and sample < len(paths):
        return sorted(random.Random(0).sample(paths, sample))
    return paths[::every]


def references(folder: Path) -> dict[str, tuple[str, str]]:
    """Returns the range of each file's optimum from values.tsv, if there is one."""
    path = folder / "values.tsv"
    if not path.exists():
        return {}
    with path.open(newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        try:
            return {row["file"]: (str(Fraction(row["lower"])), str(Fraction(row["upper"]))) for row in rows}
        except (KeyError, TypeError, ValueError, ZeroDivisionError) as error:
            raise ValueError(f"{path}:{rows.line_num}: expected the columns file, lower and upper") from error
