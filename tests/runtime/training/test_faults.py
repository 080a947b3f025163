"""Interruptions, kills and full disks."""

import os
import signal
import subprocess
import sys
import time

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgrt.training.sampling.chains import Sampler
from gsgrt.training.sampling.checkpoints import Checkpoints
from support.command import gsgc

FOLDER = bundled("grammars") / "commands"
# A shell's background jobs ignore SIGINT, and so would every process that they start.
IN_THE_FOREGROUND = """
import runpy, signal

signal.signal(signal.SIGINT, signal.default_int_handler)
runpy.run_module("gsgdsl", run_name="__main__", alter_sys=True)
"""
posix = pytest.mark.skipif(os.name != "posix", reason="sends signals, or caps the size of files")


@pytest.fixture(scope="module")
def grammar():
    return gsgdsl.compile("commands")


def start(*arguments):
    line = [sys.executable, "-c", IN_THE_FOREGROUND, *map(str, arguments)]
    return subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)  # fmt: skip


def wait_for(path, process):
    while not path.exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)


def interrupt(process):
    try:
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate(timeout=20)[1]
        assert process.returncode == 130
    finally:
        process.kill()


IN_A_FINALISER = """
import signal, time, weakref
import gsgdsl
from gsgdsl.cli import main

def check(grammar):
    weakref.finalize(set(), signal.raise_signal, signal.SIGINT)
    time.sleep(10)
    return []

signal.signal(signal.SIGINT, signal.default_int_handler)
gsgdsl.check = check
main()
"""
AS_WORKERS_START = """
import os, signal, time
from loky.backend.process import LokyProcess
from gsgdsl.cli import main
from gsgrt.base import processes, workers

def start(process, start=LokyProcess.start):
    start(process)
    time.sleep(0.05)
    os.killpg(0, signal.SIGINT)  # as a terminal does

signal.signal(signal.SIGINT, signal.default_int_handler)
LokyProcess.start = start
processes.START_SECONDS, workers.cores = 0, lambda: 2
main()
"""


@posix
def test_ctrl_c_in_a_finaliser_is_not_lost():
    line = [sys.executable, "-c", IN_A_FINALISER, "check", "commands"]
    run = subprocess.run(line, capture_output=True, text=True)
    assert (run.returncode, run.stderr.strip()) == (130, "")


@posix
def test_ctrl_c_as_workers_start_ends_them_all_quietly(grammar):
    line = [sys.executable, "-c", AS_WORKERS_START, "crossval", "commands", FOLDER / "train.tsv"]
    # The pipes close only when no worker is left.
    run = subprocess.run(
        [*line, "--jobs", "2", "--iterations", "1000000000"],
        capture_output=True,
        text=True,
        timeout=30,
        start_new_session=True,
    )
    assert (run.returncode, run.stderr.strip()) == (130, "")


@posix
@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_endless_training(grammar, tmp_path, jobs):
    options = "--iterations", 10**9, "--checkpoint-seconds", 0, "--jobs", jobs
    process = start("train", "commands", FOLDER / "train.tsv", "-o", tmp_path / "m", *options)
    wait_for(tmp_path / "m.checkpoints/chain-0", process)
    interrupt(process)
    assert not (tmp_path / "m").exists()


@posix
def test_ctrl_c_stops_a_search_inside_c(write):
    source = 'gsg 1\nnotation term\nstart S\nS -> "b" for b -> "a" for a -> S:$a S:$b for g($a, $b)'
    pairs = [gsgdsl.Example("a a", "g(a,a)"), gsgdsl.Example("b", "b")]
    gsgdsl.compile(write(source)).train(pairs).save(model := write("", "m"))
    process = start("parse", model, "-k", 10**5, "--max-steps", 10**15)
    process.stdin.write("b\n" + "a " * 200 + "\n")
    process.stdin.flush()
    assert process.stdout.readline().endswith("b\n")
    time.sleep(0.3)
    interrupt(process)


@pytest.mark.parametrize("broken_at", [3, 6, 14])
def test_a_resumed_run_gives_the_same_model(grammar, tmp_path, broken_at):
    examples, passes = grammar.read_examples(FOLDER / "train.tsv"), []
    options = {"chains": 3, "iterations": 6, "checkpoint_seconds": 0, "without": "calibration"}
    grammar.train(examples, **options).save(tmp_path / "whole")

    def progress(task, done, total):
        if task == "Sampling":
            passes.append(done)
            if done == broken_at and passes.count(done) == 1:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        grammar.train(examples, checkpoints=tmp_path / "c", progress=progress, **options)
    before = len(passes)
    model = grammar.train(examples, checkpoints=tmp_path / "c", progress=progress, **options)
    model.save(tmp_path / "resumed")
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()
    assert 1 not in passes[before:]


def test_checkpoints_that_are_damaged_or_of_another_run_are_passed_over(grammar, tmp_path):
    examples = grammar.read_examples(FOLDER / "train.tsv")
    options = {"chains": 2, "checkpoints": tmp_path, "checkpoint_seconds": 0}
    grammar.train(examples, seed=1, **options)
    expected = grammar.train(examples, chains=2).lessons()
    assert grammar.train(examples, **options).lessons() == expected
    os.truncate(tmp_path / "chain-1", 100)
    assert grammar.train(examples, **options).lessons() == expected


@pytest.mark.parametrize(
    "spoil",
    [
        lambda state: b"",
        lambda state: state[:12],
        lambda state: state[: len(state) // 2],
        lambda state: state[:-1],
        lambda state: state + b"\0",
        lambda state: b"\xff" * len(state),
    ],
)
def test_a_checkpoint_of_the_wrong_length_is_passed_over_despite_its_checksum(
    grammar, tmp_path, spoil
):
    training = grammar._training(grammar.read_examples(FOLDER / "train.tsv"), iterations=4)
    checkpoints, passes = Checkpoints(tmp_path, training.fingerprint(), 0), []
    sampler = Sampler(training, training.plan())
    expected = sampler.run_chain(0, checkpoints)
    checkpoints._write(0, 2, spoil(checkpoints._read(0)[1]))
    assert (sampler.run_chain(0, checkpoints, passes.append) == expected).all()
    assert passes[0] == 0


@pytest.mark.parametrize("length", [0, 8, 12])
def test_sums_of_the_wrong_length_are_passed_over(grammar, tmp_path, length):
    examples = grammar.read_examples(FOLDER / "train.tsv")
    options = {"chains": 1, "iterations": 4}
    fingerprint = grammar._training(examples, **options).fingerprint()
    Checkpoints(tmp_path, fingerprint, 0).keep_sums(0, bytes(length))
    expected = grammar.train(examples, **options).lessons()
    assert grammar.train(examples, checkpoints=tmp_path, **options).lessons() == expected


@posix
def test_a_killed_command_goes_on_from_its_checkpoints(grammar, tmp_path):
    train = "train", "commands", FOLDER / "train.tsv", "--iterations", 300, "--chains", 2, "-o"
    process = start(*train, tmp_path / "m", "--checkpoint-seconds", 0)
    wait_for(tmp_path / "m.checkpoints/chain-0", process)
    process.kill()
    process.communicate()
    assert "going on from" in gsgc(*train, tmp_path / "m").stderr
    gsgc(*train, tmp_path / "whole")
    assert (tmp_path / "m").read_bytes() == (tmp_path / "whole").read_bytes()


@posix
def test_a_full_disk_leaves_the_previous_model(grammar, write):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    path = write("the previous model", "m")
    run = gsgc("train", "commands", FOLDER / "train.tsv", "-o", path, status=1, preexec_fn=cap, env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"})  # fmt: skip
    assert f"{path}: error: cannot write it" in run.stderr
    assert [file.read_text() for file in path.parent.iterdir()] == ["the previous model"]


def test_a_kill_during_a_save_leaves_the_previous_file(write):
    path = write("before", "m")
    script = "import os, sys, gsgrt.base.files as f; os.fsync = lambda _: os._exit(9); f.write_atomically(sys.argv[1], b'after')"
    assert subprocess.run([sys.executable, "-c", script, path]).returncode == 9
    assert path.read_text() == "before"
