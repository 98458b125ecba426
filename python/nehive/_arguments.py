"""Turns a call into the command line's arguments, so that one reader takes and judges all input."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping
from datetime import timedelta
from pathlib import Path
from typing import Any

from . import _data, _labels

_FIELDS = ("release", "due", "weights", "setups")
_SWITCHES = ("blocking", "no_wait", "reverse", "force", "blank_as_zero", "verbose")


class Call:
    """The arguments, what `-` reads, and the JSON of the lists that come with the times."""

    def __init__(self, times: Any, keywords: Mapping[str, Any], sequence: Any = ...) -> None:
        flags = {name: value for name, value in keywords.items() if value is not None}
        if matrix := _labels.changeovers(flags.get("setups")):
            # It lasts as long as the call.
            self._folder = tempfile.mkdtemp()
            weakref.finalize(self, shutil.rmtree, self._folder)
            flags["setups"] = Path(self._folder, "setups.csv")
            flags["setups"].write_text(matrix, encoding="utf-8")
        if _is_path(flags.get("setups")):
            lists = {name: flags.pop(name) for name in _FIELDS[:-1] if name in flags}
        else:
            lists = {name: flags.pop(name) for name in _FIELDS if name in flags}
        times, lists = _labels.align(times, lists, is_file=_is_path(times))
        fields = {name: _data.nested(name, value) for name, value in lists.items()}
        self.fields = json.dumps(fields) if fields else None
        self.data = None if _is_path(times) else _data.encode(times)
        self.is_replayable = self.data is None and self.fields is None and not matrix

        if self.data is not None:
            flags.setdefault("rows", "jobs")
        if sequence is not ...:
            flags["sequence"] = _sequence(sequence)
        self.arguments = [word for name, value in flags.items() for word in _flag(name, value)]
        self.arguments += ["--", "-" if self.data is not None else os.fsdecode(times)]


def _is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _flag(name: str, value: Any) -> list[str]:
    flag = "--" + name.replace("_", "-")
    value = _data.scalar(value)
    if name in _SWITCHES:
        if not isinstance(value, int):
            raise TypeError(f"{name} must be True or False, not {type(value).__name__}")
        return [flag] if value else []
    if isinstance(value, (bool, Mapping)) or name == "format":
        raise TypeError(f"unexpected keyword or value: {name}={value!r}")
    return [f"{flag}={_text(value)}"]


def _text(value: Any) -> str:
    if _is_path(value):
        return os.fsdecode(value)
    if isinstance(value, timedelta):
        return f"{value // timedelta(microseconds=1)}us"
    if isinstance(value, Iterable):
        return ",".join(map(_text, value))
    return str(_data.date_text(value))


def _sequence(jobs: Any) -> str:
    if _is_path(jobs):
        return os.fsdecode(jobs)
    if not isinstance(jobs, Iterable):
        raise TypeError(f"a sequence is a list of jobs, not {type(jobs).__name__}")
    return _data.csv_text([[_data.scalar(job) for job in jobs]]).strip()
