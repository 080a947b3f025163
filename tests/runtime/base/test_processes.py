import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

import gsgdsl
from gsgrt.base import processes
from gsgrt.base.workers import Workers

# A task here lasts until another process has taken one.
TASK = """
import os, pathlib, time
if os.getpid() != parent:
    (folder / "taken").touch()
    exec(elsewhere)
while not (folder / "taken").exists():
    time.sleep(0.01)
"""


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr("gsgrt.base.workers.cores", lambda: 2)
    monkeypatch.setattr(processes, "process_time", time.monotonic)  # so that sleep counts as work


def tasks(folder, elsewhere):
    return [{"parent": os.getpid(), "folder": folder, "elsewhere": elsewhere} for _ in range(2)]


class Unpackable:
    def __reduce__(self):
        raise AssertionError("it was packed")


def test_short_work_starts_no_process_and_packs_nothing(monkeypatch):
    monkeypatch.setattr(processes, "START_SECONDS", 60)
    results = Workers(2).map(lambda _, n: -n, Unpackable(), range(100), are_short=True)
    assert list(results) == [-n for n in range(100)]


def test_no_more_processes_run_than_there_are_cores(monkeypatch):
    monkeypatch.setattr("gsgrt.base.workers.cores", lambda: 1)
    assert list(Workers(8).map(lambda _, n: -n, Unpackable(), [1, 2])) == [-1, -2]


def test_an_endless_stream_of_short_tasks_comes_to_be_shared():
    code = "__import__('time').sleep(0.002) or (n, __import__('os').getpid())"
    results = Workers(2).map(eval, code, ({"n": n} for n in range(30_000)), are_short=True)
    takers = []
    for expected, (number, taker) in enumerate(results):
        assert number == expected
        if len(set(takers := [*takers[-20:], taker])) == 2:
            break
    results.close()
    assert len(set(takers)) == 2 and os.getpid() in takers


def test_work_elsewhere_begins_before_a_result_is_asked_for(tmp_path):
    results = Workers(2).map(exec, TASK, tasks(tmp_path, ""))
    for _ in range(6000):
        if (tmp_path / "taken").exists():
            break
        time.sleep(0.01)
    assert (tmp_path / "taken").exists()
    assert list(results) == [None, None]


def test_a_failure_comes_in_its_turn():
    results = Workers(2).map(divmod, 6, [2, 0, 3])
    assert next(results) == (3, 0)
    with pytest.raises(ZeroDivisionError):
        next(results)


@pytest.mark.parametrize(
    ("code", "kind", "message"),
    [("os._exit(3)", gsgdsl.GsgError, "worker process died"), ("{}['key']", KeyError, "key")],
)
def test_a_failure_elsewhere_is_reported(tmp_path, code, kind, message):
    with pytest.raises(kind, match=message):
        list(Workers(2).map(exec, TASK, tasks(tmp_path, code)))


def test_the_work_is_done_here_if_no_process_can_start(monkeypatch):
    tried = []

    def refuse(*arguments, **options):
        tried.append(True)
        raise BlockingIOError

    monkeypatch.setattr("loky.ProcessPoolExecutor", refuse)
    monkeypatch.setattr(processes, "START_SECONDS", 0)
    assert list(Workers(2).map(divmod, 6, [2, 3])) == [(3, 0), (2, 0)]
    assert tried


def test_busy_workers_are_ended_quietly_with_no_other_program(tmp_path):
    project = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text())["project"]
    assert any(needed.startswith("psutil") for needed in project["dependencies"])
    script = f"""
import os, pathlib
from gsgrt.base import processes, workers
processes.START_SECONDS, workers.cores = 0, lambda: 2
task = dict(parent=os.getpid(), folder=pathlib.Path({str(tmp_path)!r}), elsewhere="time.sleep(100)")
results = workers.Workers(2).map(exec, {TASK!r}, [dict(task), dict(task)])
exec({TASK!r}, task)
results.close()
"""
    environment = {**os.environ, "PATH": str(tmp_path)}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, timeout=60)  # fmt: skip
    assert (run.returncode, run.stderr) == (0, b"")
