from collections.abc import Iterable
from datetime import datetime, timedelta
from os import PathLike
from typing import Any, Literal, Protocol, TypedDict

from typing_extensions import TypeAlias

class Array(Protocol):
    def __array__(self) -> Any: ...

Path: TypeAlias = str | PathLike[str]
Times: TypeAlias = Path | Iterable[Iterable[float]] | Array
Duration: TypeAlias = float | str | timedelta

class Problem(TypedDict, total=False):
    objective: Literal["makespan", "flow-time", "tardiness"]
    blocking: bool
    no_wait: bool
    due: Iterable[Any] | None
    release: Iterable[Any] | None
    weights: Iterable[float] | str | None
    setups: Path | Iterable[Any] | None
    rows: Literal["jobs", "machines"]
    columns: str | Iterable[str | int]
    blank_as_zero: bool
    decimal: Literal["point", "comma"]
    bounds: Path
    start: str | datetime
    unit: Literal["s", "min", "h"]
    shifts: str

class Search(Problem, total=False):
    method: Literal["neh", "ss1", "ss2", "exact", "guided", "ig", "beam", "auto", "prove"]
    time: Duration | None
    time_per_cell: str | timedelta
    orders: float | Literal["all"]
    order: int | str
    keep: int
    width: int
    beams: int
    iterations: float
    priority: Literal["total", "spread", "skew", "kk1", "kk2"]
    tie_break: Literal["first", "last", "kk1", "kk2", "dong", "ff", "ljp"]
    reverse: bool
    force: bool
    seed: int
    seeds: str | Iterable[int]
    threads: int | None
    instruction_set: str
    verbose: bool
    schedule: Path
    gantt: Path
    trace: Path
