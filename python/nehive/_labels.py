"""pandas objects that come with the times go by their labels, never silently by position."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ._data import csv_text, is_frame, labels, nested


def changeovers(setups: Any) -> str | None:
    """The CSV of a frame that has the same names down as across."""
    if not is_frame(setups):
        return None
    down, across = labels(setups.index), labels(setups.columns)
    if not down or not across or sorted(down) != sorted(across):
        return None
    rows = ([name, *row] for name, row in zip(down, nested("setups", setups)))
    return csv_text([[setups.index.name or "", *across], *rows])


def align(times: Any, lists: Mapping[str, Any], *, is_file: bool) -> tuple[Any, dict[str, Any]]:
    """A text names a frame's column, which is then no machine."""
    aligned = dict(lists)
    for name, value in lists.items():
        if is_frame(times) and isinstance(value, str):
            if value not in times.columns:
                raise ValueError(f"{name}: there is no column {value!r}")
            aligned[name] = times[value]
        elif is_frame(times) and hasattr(value, "iloc"):
            aligned[name] = _in_order_of(times, name, value)
        elif is_file and hasattr(value, "iloc") and labels(value.index):
            raise ValueError(f"{name} has labels, which only a DataFrame of times can match")
    taken = [value for value in lists.values() if isinstance(value, str)]
    return times.drop(columns=taken) if taken and is_frame(times) else times, aligned


def _in_order_of(times: Any, name: str, value: Any) -> Any:
    if is_frame(value) and labels(value.columns):
        if not set(value.columns) <= set(times.columns):
            raise ValueError(f"the columns of {name} are not those of the times")
        value = value[[column for column in times.columns if column in value.columns]]
    if value.index.equals(times.index):
        return value
    for jobs in [times.index, *(times.iloc[:, at] for at in range(times.shape[1]))]:
        is_names = jobs is times.index or jobs.dtype.kind not in "iuf"
        if is_names and jobs.is_unique and value.index.is_unique and set(jobs) == set(value.index):
            return value.loc[list(jobs)]
    if labels(value.index):
        raise ValueError(f"the labels of {name} are not those of the jobs")
    return value
