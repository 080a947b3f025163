"""What the benchmarks share: clocks, memory, and a process for each measurement."""

import json
import os
import resource
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import gsgdsl

# Before NumPy is imported. With two jobs, its threads would make training several times as slow.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ASSISTANTS = Path(__file__).with_name("assistants")
FILES = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}


def known(folder):
    return {option: folder / file for option, file in FILES.items() if (folder / file).exists()}


def requests_of(assistant):
    """One that should get no answer has an empty form."""
    lines = (ASSISTANTS / f"{assistant}.test.jsonl").read_text("utf-8").splitlines()
    cases = [(case, case["logical_form"]) for case in map(json.loads, lines)]
    return [
        gsgdsl.Example(case["sentence"], json.dumps(form) if form else "", context=case["context"])
        for case, form in cases
    ]


def with_typo(pair, rng):
    """With two letters swapped in a long word, unless the form copies each of them."""
    words, form = pair.sentence.split(), pair.logical_form
    if plain := [
        at
        for at, word in enumerate(words)
        if len(word) > 4 and f'{word}"' not in form and f" {word} " not in form
    ]:
        word = words[at := rng.choice(plain)]
        words[at] = word[:2] + word[3] + word[2] + word[4:]
    return replace(pair, sentence=" ".join(words))


def timed(function, *arguments, **options):
    start = time.perf_counter()
    result = function(*arguments, **options)
    return result, time.perf_counter() - start


def cpu_timed(function, *arguments, **options):
    """Other processes hardly change this time."""
    start = time.process_time()
    result = function(*arguments, **options)
    return result, time.process_time() - start


def peak_megabytes():
    """Linux carries `ru_maxrss` over from the parent process, but not this figure."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def apart(function, *arguments):
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


class Run(NamedTuple):
    """A training, and the parses of held-out sentences. Times are in seconds."""

    training: float
    megabytes: float
    times: list
    right: int
    inexact: int = 0

    @property
    def mean(self):
        return statistics.mean(self.times)

    @staticmethod
    def pooled(runs):
        training, megabytes, times, right, inexact = zip(*runs, strict=True)
        times = [one for own in times for one in own]
        return Run(statistics.mean(training), max(megabytes), times, sum(right), sum(inexact))

    def __str__(self):
        count, median = len(self.times), statistics.median(self.times)
        tail = sorted(self.times)[-(-99 * count // 100) - 1]
        return (
            f"accuracy {100 * self.right / count:.1f} of {count}, {self.inexact} inexact; "
            f"train {self.training:.1f} s, {self.megabytes:.0f} MB; parse: mean {1000 * self.mean:.2f} ms, "
            f"median {1000 * median:.2f}, 99th percentile {tail / median:.1f} times that, worst {1000 * max(self.times):.0f} ms"
        )
