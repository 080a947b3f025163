"""Measures how many labels `gsgc suggest` saves over a random choice.

    python tests/benchmarks/suggesting.py CORPORA NAME [--runs N] [--batch N] [--labels N]

Each run holds a quarter of a shuffled training split out, and starts from the same 50 random pairs
for every way of choosing. Each round reveals the forms of the sentences that were chosen, and trains
anew. Accuracy is right answers out of all held-out sentences, with --min-confidence 0. Random
choice goes on over twice as far, so that its curve can be read at the others' accuracy.
"""

import argparse
import itertools
import random
import sys
import time
import warnings
from pathlib import Path
from statistics import fmean, stdev

import gsgdsl

GRAMMARS = {"geoquery": "datalog", "jobs": "datalog", "geoquery-funql/en": "funql", "snips": "auto"}
FILES = {"lexicon": "lexicon.tsv", "types": "types.txt"}
FIRST, PARTS = 50, 4


def by_suggest(model, pool, count):
    chosen = {result.sentence for result in model.suggest([e.sentence for e in pool], count)}
    return list({e.sentence: e for e in pool if e.sentence in chosen}.values())


def by_doubt(model, pool, count):
    def confidence(example):
        return sum(parse.confidence for parse in model.parse(example.sentence, min_confidence=0))

    return sorted(pool, key=confidence)[:count]


WAYS = {"random": lambda _, pool, count: pool[:count], "suggest": by_suggest, "doubt": by_doubt}


def curve(train, way, pool, held_out, sizes):
    labelled, pool, accuracies = pool[:FIRST], pool[FIRST:], []
    for size, following in itertools.zip_longest(sizes, sizes[1:]):
        model = train(labelled)
        accuracies.append(model.evaluate(held_out, min_confidence=0).recall)
        if following:
            chosen = WAYS[way](model, pool, following - size)
            labelled, pool = labelled + chosen, [e for e in pool if all(e is not c for c in chosen)]
    return accuracies


def labels_for(accuracy, sizes, accuracies):
    """Where the curve, joined by straight lines, first reaches it."""
    for (a, low), (b, high) in itertools.pairwise(zip(sizes, accuracies, strict=True)):
        if high >= accuracy:
            return f"{a + (b - a) * max(accuracy - low, 0) / max(high - low, 1e-9):.0f}"
    return f"over {sizes[-1]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", type=Path)
    parser.add_argument("name", choices=GRAMMARS)
    parser.add_argument("--runs", type=int, default=PARTS)
    parser.add_argument("--seed", type=int, default=0, help="develop on another")
    parser.add_argument("--ways", nargs="+", choices=["suggest", "doubt"], default=["suggest"])
    parser.add_argument("--batch", type=int, default=25)
    parser.add_argument("--labels", type=int, default=150, help="the most, but for random choice")
    options = parser.parse_args()
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)

    grammar, folder = gsgdsl.compile(GRAMMARS[options.name]), options.corpora / options.name
    known = {option: folder / file for option, file in FILES.items() if (folder / file).exists()}
    examples = grammar.read_examples(folder / "train.tsv")
    few = list(range(FIRST, options.labels + 1, options.batch))
    most = min(len(examples) * (PARTS - 1) // PARTS, 2 * options.labels + FIRST)
    sizes = {"random": [*range(FIRST, most, 2 * options.batch), most]} | dict.fromkeys(
        options.ways, few
    )
    curves = {way: [] for way in sizes}
    for run in range(options.runs):
        order = random.Random(f"{options.seed}/{run // PARTS}").sample(examples, len(examples))
        held_out = order[run % PARTS :: PARTS]
        pool = [e for n, e in enumerate(order) if n % PARTS != run % PARTS]
        random.Random(f"{options.seed}/pool/{run}").shuffle(pool)
        for way, own in curves.items():
            own.append(
                curve(lambda pairs: grammar.train(pairs, **known), way, pool, held_out, sizes[way])
            )
            points = zip(sizes[way], own[-1], strict=True)
            print(
                run, way, *(f"{n}: {right:.1f}" for n, right in points), sep="  ", file=sys.stderr
            )

    means = {way: list(map(fmean, zip(*own, strict=True))) for way, own in curves.items()}
    print(
        "random:",
        *(
            f"{size}: {mean:.1f}"
            for size, mean in zip(sizes["random"], means["random"], strict=True)
        ),
        sep="  ",
    )
    for way in options.ways:
        print(f"\n| Labels | Random | {way} | Gain | Random labels for as much |")
        for size in few[2::2]:
            ours, theirs = few.index(size), sizes["random"].index(size)
            gains = [
                a[ours] - b[theirs] for a, b in zip(curves[way], curves["random"], strict=True)
            ]
            spread = stdev(gains) / len(gains) ** 0.5 if gains[1:] else float("nan")
            needed = labels_for(means[way][ours], sizes["random"], means["random"])
            print(
                f"| {size} | {means['random'][theirs]:.1f} | {means[way][ours]:.1f} | {fmean(gains):+.1f} ± {spread:.1f} | {needed} |"
            )
    print(f"\n{time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
