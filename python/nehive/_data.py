"""Lists, arrays and DataFrames as the text of a file. NumPy and pandas are never imported."""

from __future__ import annotations

import csv
import io
import json
import numbers
from collections.abc import Iterable, Mapping, Set
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

_MAX_DEPTH = 3
_MIDNIGHT = " 00:00:00"


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "iloc")


def scalar(value: Any) -> Any:
    """A NumPy scalar as Python's. A float32 keeps the digits that it prints."""
    if getattr(value, "ndim", None) != 0:
        return value
    kind = value.dtype.kind
    if kind in "mM":
        return value.astype(f"{kind}8[us]").item()
    return float(str(value)) if kind == "f" else value.item()


def date_text(value: Any) -> Any:
    """The plant's clock has no time zone."""
    if isinstance(value, datetime):
        return value.strftime("%Y-%m-%d %H:%M:%S")
    return value.isoformat() if isinstance(value, date) else value


def nested(name: str, value: Any, depth: int = 0) -> Any:
    """Lists of cells, to any depth."""
    if is_frame(value):
        columns = [nested(name, value.iloc[:, at]) for at in range(value.shape[1])]
        return [list(row) for row in zip(*columns)]
    if getattr(value, "ndim", 0) > 0:
        value = _column(value)
    if not isinstance(value, Iterable) or isinstance(value, (str, bytes, Mapping, Set)):
        if depth == 0:
            raise TypeError(f"{name} must be a list or an array, not {type(value).__name__}")
        return _cell(name, value)
    if depth == _MAX_DEPTH:
        raise ValueError(f"{name} has too many dimensions")
    items = [item if type(item) is int else nested(name, item, depth + 1) for item in value]
    # pandas keeps a day as its midnight, and a due day lasts to its end.
    if all(item is None or (type(item) is str and item.endswith(_MIDNIGHT)) for item in items):
        return [item.removesuffix(_MIDNIGHT) if type(item) is str else item for item in items]
    return items


def _column(array: Any) -> Any:
    """Whole numbers go at once, and the others cell by cell."""
    array = array.to_numpy() if hasattr(array, "to_numpy") else array
    kind = array.dtype.kind if hasattr(array, "dtype") else "i"
    if kind in "iuO" or (kind == "f" and array.dtype.itemsize == 8):
        return array.tolist()
    return list(array.__array__())


def _cell(name: str, value: Any) -> int | float | str | None:
    value = scalar(value)
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, timedelta):
        return f"{value.total_seconds()} s"
    if isinstance(value, (str, date, Decimal)):
        return str(date_text(value))
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must hold numbers, not {type(value).__name__}")
    if isinstance(value, numbers.Integral):
        return int(value)
    number = float(value)
    # JSON has neither NaN nor infinity.
    return None if number != number else number if number - number == 0 else str(number)


def encode(times: Any) -> bytes:
    """A frame with headings is a table, in which a column may hold names or due dates."""
    rows = nested("times", times)
    if not all(isinstance(row, list) for row in rows):
        raise ValueError("times must have a row for each job, with a time for each machine")
    if not rows or not rows[0]:
        raise ValueError("an instance needs at least one job and one machine")
    if any(isinstance(time, list) for row in rows for time in row):
        raise ValueError("times has too many dimensions")
    if not is_frame(times):
        return json.dumps({"times": rows}).encode()

    jobs, machines = labels(times.index), labels(times.columns)
    if machines and any(isinstance(heading, str) for heading in times.columns):
        table = [[own if isinstance(own, str) else f"M{own}" for own in times.columns], *rows]
        if jobs:
            table = [[job, *row] for job, row in zip(["Job", *jobs], table)]
        return csv_text(table).encode()
    names = {"jobs": jobs, "machines": machines and [f"M{name}" for name in machines]}
    return json.dumps({"times": rows, **{key: own for key, own in names.items() if own}}).encode()


def labels(index: Any) -> list[str] | None:
    """0, 1, 2 and so on are no names."""
    return None if list(index) == list(range(len(index))) else [str(label) for label in index]


def csv_text(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(rows)
    return text.getvalue()
