"""Prints how well `auto` does on what a strong model taught it.

    python tests/benchmarks/teaching.py CORPORA [NAME...] [--jobs N]

taught/ has that model's replies to the prompts of `gsgc teach`, which were all that it saw. They go
through the checks again here, which also drop any that repeats a test sentence. An assistant starts
from its definitions alone, and Snips from ten pairs for each intent.
"""

import argparse
import shutil
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from measuring import ASSISTANTS

import gsgdsl

REPLIES = Path(__file__).with_name("taught")
NOW = "2026-05-13T11:00"  # as the prompts had it
AUTO = gsgdsl.compile("auto")


def percent(count, total):
    return f"{100 * count / (total or 1):.1f}"


def rows_of(corpora, name):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    real, options = [], {"schema": ASSISTANTS / f"{name}.tools.json"}
    if name == "snips":
        real, options = AUTO.read_examples(corpora / "snips/ten-each.tsv"), {}
    test = AUTO.read_examples(corpora / "snips/dev.tsv" if real else ASSISTANTS / f"{name}.test.jsonl")  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(REPLIES / name, f"{(output := Path(folder, 'pairs'))}.teaching")
        gsgdsl.teach(output, real, test=test, now=NOW, **options)
        taught = AUTO.read_examples(output)
    for vectors in ("auto", None):
        model = AUTO.train(real, taught=taught, vectors=vectors, **options)
        every, usual = (model.evaluate(test, min_confidence=least) for least in (0, None))
        cells = [
            percent(every.correct, sum(pair.logical_form != "null" for pair in test)),
            percent(usual.handled, usual.total),
            percent(usual.answered, usual.total),
            percent(usual.correct, usual.answered),
        ]
        yield f"| {name} | {len(taught)} | {'yes' if vectors else 'no'} | {' | '.join(cells)} |"


def table_of(corpora, name):
    return "\n".join(rows_of(corpora, name))


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("corpora", type=Path)
    parser.add_argument("names", nargs="*", default=sorted(f.name for f in REPLIES.iterdir()))
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    print("| Set | Taught | Vectors | Accuracy | Handled | Local | Local, right |")
    print("| --- " * 7 + "|")
    with ProcessPoolExecutor(given.jobs) as pool:
        for table in pool.map(table_of, [given.corpora] * len(given.names), given.names):
            print(table)
