"""Prints the figures of `auto` on values and dialogues.

    python tests/benchmarks/context.py CORPORA [SECTION...]

CORPORA has nlupp/hotels, times/en, times/de and woz/en. The peers need the `bench` extra.
Its two assistants, in assistants/, are model-labelled, and their tests were written apart.
"""

import json
import logging
import statistics
import sys
import warnings
from collections import defaultdict
from datetime import datetime
from pathlib import Path

from measuring import ASSISTANTS, timed

import gsgdsl

AUTO, FOLDS = gsgdsl.compile("auto"), 5
POINTS = {"date": "%Y-%m-%d", "time": "%H:%M:%S", "datetime": "%Y-%m-%dT%H:%M:%S"}
SECONDS = {"minutes": 60, "hours": 3600, "days": 86400, "weeks": 7 * 86400, "months": 30 * 86400}


def by_folds(corpora, name):
    pairs = AUTO.read_examples(corpora / name / "train.jsonl")
    score = AUTO.crossval(pairs, FOLDS, min_confidence=0, jobs=2)
    print(f"{name}, {FOLDS} folds: accuracy {score.recall:.1f} of {score.total}")
    return score.outcomes


def by_dateparser(sentence, now):
    """All that it finds, with each preference for past or future, in each of the three formats."""
    from dateparser.search import search_dates

    for preference in ("current_period", "future", "past"):
        settings = {"RELATIVE_BASE": now, "PREFER_DATES_FROM": preference}
        for _, moment in search_dates(sentence, ["en"], settings) or ():
            yield from ({key: moment.strftime(text)} for key, text in POINTS.items())


def by_ctparse(sentence, now):
    """Its best reading, in each format."""
    from ctparse import ctparse

    value = getattr(ctparse(sentence, now), "resolution", None)
    for key, text in POINTS.items():
        if hasattr(value, "t_from"):
            yield {"start": value.t_from.dt.strftime(text), "end": value.t_to.dt.strftime(text)}
        elif hasattr(value, "unit"):
            yield {"seconds": value.value * SECONDS[value.unit.value]}
        else:
            yield {key: value.dt.strftime(text)}


def is_among(peer, example):
    """A peer is right if any of its readings is, and is told the format."""
    now, truth = datetime.fromisoformat(example.context["now"]), json.loads(example.logical_form)
    try:
        return truth in peer(example.sentence, now)
    except (AttributeError, LookupError, ValueError, OverflowError):  # it has no whole value
        return False


def times(corpora):
    outcomes = by_folds(corpora, "times/en")
    points = [o for o in outcomes if json.loads(o.example.logical_form).keys() <= POINTS.keys()]
    for name, peer, cases in (
        ("dateparser", by_dateparser, points),
        ("ctparse", by_ctparse, outcomes),
    ):
        ours, theirs = sum(o.correct for o in cases), sum(is_among(peer, o.example) for o in cases)
        print(f"  of the {len(cases)} that {name} can express: {theirs} by it, and {ours} by auto")
    by_folds(corpora, "times/de")


def hotels(corpora):
    by_folds(corpora, "nlupp/hotels")


def woz(corpora):
    model, training = timed(AUTO.train, AUTO.read_examples(corpora / "woz/en/train.jsonl"))
    dev = AUTO.read_examples(corpora / "woz/en/dev.jsonl")
    score, parsing = timed(model.evaluate, dev, min_confidence=0)
    turn = 1000 * parsing / len(dev)
    print(
        f"woz/en dev: whole states {score.recall:.1f}; train {training:.0f} s; turn {turn:.1f} ms"
    )


def assistants(corpora):
    for name in ("personal", "clinic"):
        pairs = AUTO.read_examples(ASSISTANTS / f"{name}.train.jsonl")
        model, training = timed(AUTO.train, pairs, schema=ASSISTANTS / f"{name}.tools.json")
        by_kind, seconds = defaultdict(list), defaultdict(list)
        for line in (ASSISTANTS / f"{name}.test.jsonl").read_text("utf-8").splitlines():
            case = json.loads(line)
            result, time = timed(
                model.parse, case["sentence"], context=case["context"], min_confidence=0
            )
            form = json.loads(result._form_so_far or "null")
            by_kind[case["kind"]].append(
                form == case["logical_form"] and bool(result.incomplete) >= ("missing" in case)
            )
            seconds[case["kind"]].append(time)
        right = sum(map(sum, by_kind.values()))
        print(f"{name}: {right} of {sum(map(len, by_kind.values()))} right; train {training:.1f} s")
        for kind, flags in by_kind.items():
            median = 1000 * statistics.median(seconds[kind])
            print(f"  {kind}: {sum(flags)} of {len(flags)}; median {median:.1f} ms")
    letters = "bdfgklmnpr"
    names = {"pet": [f"{a}a{b}o{c}i".title() for a in letters for b in letters for c in letters]}
    costs = [
        timed(model.parse, pair.sentence, context=pair.context | more)[1]
        for _ in range(2)
        for pair in pairs
        for more in ({}, {"names": names})
    ][2 * len(pairs) :]
    added = 1000 * (statistics.fmean(costs[1::2]) - statistics.fmean(costs[::2]))
    print(f"1,000 names that have been seen add {added:.2f} ms")


SECTIONS = {section.__name__: section for section in (times, hotels, woz, assistants)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    warnings.simplefilter("ignore")
    logging.disable()  # ctparse logs each sentence that it cannot read
    for section in sys.argv[2:] or SECTIONS:
        SECTIONS[section](Path(sys.argv[1]))
