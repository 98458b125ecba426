"""Short schedules for the permutation flow shop.

>>> import nehive
>>> nehive.solve([[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8]]).makespan
43
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

from . import _native
from ._arguments import Call
from ._native import __version__
from ._result import Result

if TYPE_CHECKING:
    from collections.abc import Iterable

    from typing_extensions import Unpack

    from ._keywords import Problem, Search, Times

__all__ = ["Result", "__version__", "check", "solve", "solve_all"]


def solve(times: Times, **keywords: Unpack[Search]) -> Result:
    """Search one instance. With `seeds`, the best of the runs is returned.

    `times` is a row of times for each job, an array, a DataFrame, a path, or a benchmark such
    as "ta111". The keywords are the flags of `nehive solve`, and `due`, `release`, `weights`
    and `setups`.
    """
    call = Call(times, keywords)
    results = _results(call, *_native.solve(call.arguments, call.data, call.fields, True))
    return min(results, key=lambda result: result.value)


def solve_all(times: Times, **keywords: Unpack[Search]) -> list[Result]:
    """As `solve`, with a result for each instance and seed, as of "ta001-ta010" or a folder."""
    call = Call(times, keywords)
    return _results(call, *_native.solve(call.arguments, call.data, call.fields, False))


def check(
    times: Times, sequence: Iterable[int] | Iterable[str] | str, **keywords: Unpack[Problem]
) -> Result:
    """Evaluate a sequence of job numbers, counted from 1, or of job names."""
    call = Call(times, keywords, sequence)
    return _results(call, *_native.check(call.arguments, call.data, call.fields))[0]


def _results(call: Call, plans: list[_native.Plan], lines: list[str]) -> list[Result]:
    account = [line.removeprefix("read ") for line in lines if not line.startswith("note: ")]
    for line in lines:
        if line.startswith("note: "):
            warnings.warn(line.removeprefix("note: "), stacklevel=3)
    return [Result(plan, account, is_replayable=call.is_replayable) for plan in plans]
