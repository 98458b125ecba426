"""The installed wheel, against the command line that NEHIVE names."""

from __future__ import annotations

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import nehive

ROOT = Path(__file__).parents[2]
TIMES = [[5, 9, 8], [9, 3, 10], [9, 4, 5], [4, 8, 8]]


def command(*arguments: object) -> subprocess.CompletedProcess[str]:
    words = [os.environ["NEHIVE"], *map(str, arguments), "--format", "json"]
    return subprocess.run(words, capture_output=True, text=True, check=False)


def timeless(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if key != "seconds"}


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        ({"method": "neh", "tie_break": "ff"}, "--method neh --tie-break ff"),
        ({"orders": 1e2, "seed": np.int64(3), "reverse": True}, "--orders 100 --seed 3 --reverse"),
        ({"objective": "flow-time", "no_wait": True}, "--objective flow-time --no-wait"),
        ({"method": "ig", "iterations": 50, "blocking": False}, "--method ig --iterations 50"),
    ],
)
def test_the_answers_are_the_command_lines(keywords: dict[str, Any], flags: str) -> None:
    printed = json.loads(command("solve", "ta031", *flags.split()).stdout)[0]
    assert timeless(nehive.solve("ta031", **keywords).to_dict()) == timeless(printed)


def test_arrays_in_any_layout_are_read_alike() -> None:
    array = np.array(TIMES)
    expected = nehive.solve(TIMES)
    assert (expected.makespan, expected.indices) == (43, [job - 1 for job in expected.sequence])
    for times in [
        array,
        np.asfortranarray(array),
        np.repeat(array, 2, axis=1)[:, ::2],
        array[::-1].copy()[::-1],
        array.astype(">u2"),
        array.astype(np.float32),
        array.astype(object),
        list(array),
        (tuple(row) for row in TIMES),
        pd.DataFrame(array),
        pd.DataFrame(array, dtype="Int64", columns=[1, 2, 3]),
    ]:
        result = nehive.solve(times)
        assert (result.makespan, result.sequence) == (43, expected.sequence), times
    assert nehive.solve(array.T, rows="machines").sequence == expected.sequence
    assert nehive.solve(array.astype(np.float32) / 10).makespan == 4.3
    assert nehive.solve(array[:2]).jobs == 2
    assert nehive.check(array[:3], [1, 2, 3]).makespan == 37


def test_a_frame_keeps_its_names() -> None:
    jobs = ["Desk, oak", '<b>"Shelf"', "Bed", "Stool"]
    frame = pd.DataFrame(TIMES, index=jobs, columns=["Saw", "Sand", "Paint"])
    result = nehive.solve(frame)
    assert result.sequence_names == list(frame.index[result.indices])
    assert nehive.check(frame, result.sequence_names).makespan == 43
    schedule = result.schedule()
    assert list(schedule["machine"][:3]) == ["Saw", "Sand", "Paint"]
    assert (len(schedule), schedule["end"].max()) == (12, 43)
    assert "&lt;b&gt;" in result._repr_svg_()
    assert "<b>" not in result._repr_html_()


def test_lists_come_with_times_of_any_kind() -> None:
    # The jobs end at 22, 32, 37 and 45.
    frame = pd.DataFrame(TIMES, index=list("abcd"), columns=["Saw", "Sand", "Paint"])
    due, weights = [20, 40, None, 41], np.array([1, 1, 1, 0.5])
    for times, own in [
        (TIMES, due),
        (frame, pd.Series(due, index=frame.index)[::-1]),
        (frame.assign(x=due), "x"),
        (frame.assign(Due=due), None),
    ]:
        checked = nehive.check(times, range(1, 5), objective="tardiness", due=own, weights=weights)
        assert (checked.value, checked.late_jobs) == (4, [1, 4])
    assert nehive.check(TIMES, range(1, 5), setups=np.ones((3, 4, 4), int)).makespan == 48
    released = nehive.solve("ta001", method="neh", release=[100] * 20)
    assert (released.makespan, released.best_known, released.replay) == (1386, None, None)


def test_pandas_objects_go_by_their_labels() -> None:
    frame = pd.DataFrame(TIMES, index=list("abcd"), columns=["Saw", "Sand", "Paint"])

    def value(times: Any, **keywords: Any) -> float:
        return nehive.check(times, range(1, 5), **keywords).value

    by_job = pd.DataFrame([[0, 0, 9]] * 4, index=frame.index, columns=frame.columns)
    assert value(frame, setups=by_job.iloc[:, ::-1]) == value(TIMES, setups=by_job.values) == 72
    matrix = pd.DataFrame([[0, 6], [1, 0]], index=["red", "blue"], columns=["red", "blue"])
    coloured = frame.assign(Colour=["red", "red", "red", "blue"])
    assert value(coloured, setups=matrix) == value(coloured, setups=matrix.iloc[::-1]) == 51
    release = pd.Series([0, 0, 0, 40], index=frame.index)[::-1]
    assert value(frame.reset_index(names="Job"), release=release) == 60
    with pytest.raises(ValueError, match="labels of release"):
        value(frame, release=release.rename({"a": "x"}))
    days = frame.assign(Due=pd.to_datetime(["2027-01-11"] * 4))
    assert value(days, objective="tardiness", unit="min", start="2027-01-11 23:20") == 5
    assert value(pd.DataFrame(TIMES).assign(due=44), objective="tardiness") == 1


def test_the_example_gives_the_same_plan_from_a_path_and_a_frame(tmp_path: Path) -> None:
    path, start = ROOT / "examples/paint_line.csv", datetime(2027, 1, 11, 6)
    keywords: dict[str, Any] = {"objective": "tardiness", "method": "auto", "start": start}
    keywords["setups"] = ROOT / "examples/changeovers.csv"
    result = nehive.solve(path, time=timedelta(minutes=1), gantt=tmp_path / "a.svg", **keywords)
    assert result.optimal
    assert 'changeovers by column "Colour"' in str(result.account)
    assert result.schedule()["start_time"].min() == start
    assert (tmp_path / "a.svg").read_text().startswith("<svg")
    assert (
        nehive.solve(pd.read_csv(path, parse_dates=["Release"]), **keywords).value == result.value
    )


def test_several_runs_come_as_a_list_and_can_be_pickled() -> None:
    results = nehive.solve_all("ta031-ta032", seeds=range(1, 3), orders=4)
    assert [(result.instance, result.seed) for result in results] == [
        (name, seed) for name in ("ta031", "ta032") for seed in (1, 2)
    ]
    copy = pickle.loads(pickle.dumps(results[0]))
    assert (copy.to_dict(), copy.operations()) == (results[0].to_dict(), results[0].operations())
    with pytest.warns(UserWarning, match="--keep is only for"):
        nehive.solve(TIMES, method="neh", keep=2)


@pytest.mark.parametrize(
    ("times", "keywords", "kind", "cause"),
    [
        ([[1, 2], [3]], {}, ValueError, "row 2"),
        ([[1, -2], [3, 4]], {}, ValueError, "negative"),
        ([[1, float("nan")], [3, 4]], {}, ValueError, "empty cell"),
        ([[1, float("inf")], [3, 4]], {}, ValueError, "not a number"),
        ([[10**30, 1], [3, 4]], {}, ValueError, "2\\^62"),
        ([], {}, ValueError, "at least one job"),
        ([1, 2, 3], {}, ValueError, "a row for each job"),
        (np.ones((2, 2, 2)), {}, ValueError, "dimensions"),
        (None, {}, TypeError, "not NoneType"),
        ([[1, True]], {}, TypeError, "not bool"),
        ([[1, 2j]], {}, TypeError, "not complex"),
        ("ta001-ta003", {}, ValueError, "solve_all"),
        (TIMES, {"colour": 1}, TypeError, "--colour"),
        (TIMES, {"blocking": "no"}, TypeError, "True or False"),
        (TIMES, {"method": "best"}, ValueError, "possible values"),
        (TIMES, {"release": [1, 2]}, ValueError, "2 release dates, for 4 jobs"),
        (TIMES, {"due": 5}, TypeError, "must be a list"),
    ],
)
def test_bad_input_is_refused(
    times: Any, keywords: dict[str, Any], kind: type[Exception], cause: str
) -> None:
    with pytest.raises(kind, match=cause):
        nehive.solve(times, **keywords)


def test_errors_are_the_command_lines() -> None:
    with pytest.raises(ValueError, match="only for the makespan") as refusal:
        nehive.solve("ta001", method="prove", blocking=True)
    printed = command("solve", "ta001", "--method", "prove", "--blocking").stderr
    assert printed == f"error: {refusal.value}\n"
    with pytest.raises(ValueError, match="jobs count from 1"):
        nehive.check(TIMES, [0, 1, 2, 3])


def test_other_threads_run_and_ctrl_c_stops_a_search() -> None:
    # The timer can fire only if the search has let go of the GIL.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        nehive.solve("ta051", method="auto", time="1h")


def test_neither_numpy_nor_pandas_is_needed() -> None:
    script = (
        "import sys; sys.modules.update(numpy=None, pandas=None); import nehive;"
        f"assert len(nehive.solve({TIMES}).operations()) == 12"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_the_wheel_ships_its_types_and_the_manual_runs(monkeypatch: pytest.MonkeyPatch) -> None:
    package = Path(nehive.__file__).parent
    assert all((package / name).exists() for name in ("py.typed", "_native.pyi", "_keywords.pyi"))
    monkeypatch.chdir(ROOT)
    names: dict[str, Any] = {}
    for block in (ROOT / "docs/python.md").read_text().split("```python\n")[1:]:
        exec(block.split("```")[0], names)
    assert names["plan"].late_jobs
