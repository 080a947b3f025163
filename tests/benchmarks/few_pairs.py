"""Prints how often `auto` is right, and knows it, from a few pairs for each intent.

    python tests/benchmarks/few_pairs.py CORPORA [NAME...] [--jobs N]

A corpus with no dev set is scored by 5 folds. Its near misses are the pairs of up to three intents
that a further model is trained without. The assistants in assistants/ are model-labelled: each has
about ten tools, 120 pairs, and 100 requests by another writer, of which 15 should get no answer.
No shipped weight is fitted on any of these.
"""

import argparse
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

from measuring import ASSISTANTS, known, requests_of, timed

import gsgdsl
from gsgrt.inputs.corpus import form_of

CORPORA = {
    "snips": ("snips/ten-each.tsv", "snips/dev.tsv"),
    "reminder": ("topv2/reminder/train.tsv", "topv2/reminder/dev.tsv"),
    "weather": ("topv2/weather/train.tsv", "topv2/weather/dev.tsv"),
    "home": ("home/en/train.tsv", None),
    "xsid": ("xsid/de/train.tsv", None),
}
UNSEEN = "kitchen", "travel", "helpdesk", "garden"
FOLDS, SURE, LEFT_OUT = 5, 0.9, 3
AUTO = gsgdsl.compile("auto")


def outcomes(model, pairs):
    """Whether each answer is right, its confidence, and whether the default gives it."""
    notation, rows = model._tables.notation, []
    for pair in pairs:
        result = model.parse(pair.sentence, context=pair.context, min_confidence=0)
        confidence = result[0].confidence if result else 0
        is_right = bool(result and pair.logical_form) and result[0]._form == form_of(pair, notation)
        rows.append((is_right, confidence, confidence >= model._least_confidence))
    return rows


def of_corpus(corpora, name, options):
    train, dev = CORPORA[name]
    pairs, options = AUTO.read_examples(corpora / train), options | known((corpora / train).parent)
    splits = [(pairs, AUTO.read_examples(corpora / dev))] if dev else [
        ([p for n, p in enumerate(pairs) if n % FOLDS != k], pairs[k::FOLDS]) for k in range(FOLDS)
    ]  # fmt: skip
    rows = []
    for rest, test in splits:
        model, seconds = timed(AUTO.train, rest, **options)
        rows += outcomes(model, test)

    def kind(pair):
        return model._learned.frames.kind_of(form_of(pair, model._tables.notation))

    kinds = [kind for kind, _ in Counter(map(kind, pairs)).most_common()]
    unknown = kinds[1::3][:LEFT_OUT]
    misses = [pair for pair in (splits[0][1] if dev else pairs) if kind(pair) in unknown]
    lacking = AUTO.train([pair for pair in pairs if kind(pair) not in unknown], **options)
    return rows, outcomes(lacking, misses), seconds


def of_assistant(name, options):
    pairs, requests = AUTO.read_examples(ASSISTANTS / f"{name}.train.jsonl"), requests_of(name)
    model, seconds = timed(AUTO.train, pairs, schema=ASSISTANTS / f"{name}.tools.json", **options)
    real, misses = ([r for r in requests if bool(r.logical_form) == has] for has in (True, False))
    return outcomes(model, real), outcomes(model, misses), seconds


def row_of(corpora, name, vectors):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    options = {"vectors": vectors, "jobs": 1}
    is_corpus = name in CORPORA
    real, misses, seconds = (
        of_corpus(corpora, name, options) if is_corpus else of_assistant(name, options)
    )
    judged = real if is_corpus else real + misses
    shares = [
        [right for right, _, _ in real],
        [given for right, _, given in real if right],
        [confidence >= SURE for right, confidence, _ in real if right],
        [right for right, confidence, _ in judged if confidence >= SURE],
        [not given for _, _, given in misses],
    ]
    shares.append([] if is_corpus else [right and given for right, _, given in real] + shares[-1])
    cells = (f"{100 * sum(flags) / len(flags):.1f}" if flags else "" for flags in shares)
    return " | ".join(
        ["", name, "yes" if vectors else "no", *cells, f"{seconds:.0f} s", ""]
    ).strip()


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("corpora", type=Path)
    parser.add_argument("names", nargs="*", default=[*CORPORA, *UNSEEN])
    parser.add_argument("--jobs", type=int, default=1)
    given = parser.parse_args()
    print("| Set | Vectors | Accuracy | Right kept | Right, sure | Sure, right | Near misses declined | Handled | Training |")  # fmt: skip
    print("| --- " * 9 + "|")
    with ProcessPoolExecutor(given.jobs) as pool:
        runs = product([given.corpora], given.names, ["auto", None])
        for row in pool.map(row_of, *zip(*runs, strict=True)):
            print(row)
