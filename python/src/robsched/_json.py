"""JSON in which numbers stay exact, from whatever holds them."""

import json
import numbers
import operator
from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._command import InputError


def decode(text: bytes) -> Any:
    return json.loads(text, parse_float=Fraction)


def encode(value: Any) -> str:
    """Write a value, and leave it to the command to say whether it belongs where it stands."""
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if hasattr(value, "__index__") and not hasattr(value, "__len__"):
        return str(operator.index(value))
    if isinstance(value, Fraction):
        return _fraction(value)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, numbers.Integral):  # as timedelta64 is
        text = str(value)  # the shortest decimal, for 32 bits too
        return text if text[-1].isdigit() else json.dumps(text)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(str(key))}: {encode(item)}" for key, item in value.items()) + "}"
    return "[" + ", ".join(map(encode, items(value, "a number or a list"))) + "]"


def _fraction(value: Fraction) -> str:
    """Write a decimal if there is one, and otherwise a string such as "4/3"."""
    for places in range(value.denominator.bit_length()):
        if 10**places % value.denominator == 0:
            return format(Decimal(f"{value * 10**places}e-{places}"), "f")
    return f'"{value}"'


def items(value: Any, wanted: str = "a list") -> list[Any]:
    """Return the entries of a list, an array or a series, or the rows of a table."""
    if hasattr(value, "columns"):
        columns = [items(value.iloc[:, i]) for i in range(len(value.columns))]  # each keeps its own type
        return list(zip(*columns, strict=True))
    if hasattr(value, "to_numpy"):
        return list(value.to_numpy())  # a series would widen 32-bit floats, and so change their decimals
    unordered = isinstance(value, str | bytes | Mapping | Set)
    if unordered or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise InputError(f"expected {wanted}, not {value!r:.60}")
    return list(value)
