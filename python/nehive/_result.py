from __future__ import annotations

import importlib
import json
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._native import Plan


class Result:
    """A sequence and its figures. Every field of `--format json` is an attribute."""

    instance: str
    jobs: int
    machines: int
    objective: str
    value: float
    makespan: float
    sequence: list[int]
    """Job numbers, counted from 1."""
    sequence_names: list[str] | None
    late_jobs: list[int] | None
    lower_bound: float | None
    best_known: float | None
    deviation_pct: float | None
    account: str | None
    """How the input was read, and what was left out."""

    def __init__(self, plan: Plan, accounts: list[str], *, is_replayable: bool) -> None:
        self._plan: Plan | None = plan
        self._fields: dict[str, Any] = json.loads(plan.fields)
        if not is_replayable and "replay" in self._fields:
            self._fields["replay"] = None
        own = (line for line in accounts if line.startswith(f"{self.instance}: "))
        self.account = "\n".join(own) or None
        self._operations = b""
        self._chart = ""

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["_fields"][name]
        except KeyError:
            raise AttributeError(f"a result has no {name!r}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return f"<nehive.Result of {self.instance!r}: {self.objective} {self.value}>"

    def __getstate__(self) -> dict[str, Any]:
        """The native half cannot be pickled, so what it lays out goes in its place."""
        laid_out = {"_operations": self._operations_json(), "_chart": self.gantt()}
        return {**self.__dict__, **laid_out, "_plan": None}

    @property
    def indices(self) -> list[int]:
        """The sequence counted from 0, for indexing."""
        return [job - 1 for job in self.sequence]

    def to_dict(self) -> dict[str, Any]:
        """The fields, as `--format json` prints them."""
        return dict(self._fields)

    def operations(self) -> list[dict[str, Any]]:
        """Each job on each machine, as `--schedule plan.json` writes them."""
        return list(json.loads(self._operations_json()))

    def schedule(self) -> Any:
        """The operations as a pandas DataFrame."""
        pandas = importlib.import_module("pandas")
        frame = pandas.DataFrame(self.operations()).drop(columns="instance")
        for column in {"start_time", "end_time"} & set(frame.columns):
            frame[column] = pandas.to_datetime(frame[column])
        return frame

    def gantt(self) -> str:
        """The Gantt chart as SVG, which a notebook shows."""
        return self._plan.chart() if self._plan else self._chart

    _repr_svg_ = _repr_html_ = gantt

    def _operations_json(self) -> bytes:
        return self._plan.operations() if self._plan else self._operations
