"""Prints the best sentence for 100 held-out GeoQuery forms, and how many parse back.

    python tests/benchmarks/generation.py CORPORA [--part N]

A fixed shuffle cuts the training split into parts of 100. The model learns from all but one.
Whether a sentence is grammatical is for the reader to judge. Develop on parts other than 0.
"""

import argparse
import random
from pathlib import Path

import gsgdsl

SIZE = 100


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--part", type=int, choices=range(6), default=0)
    parser.add_argument("--chains", type=int, default=8)
    options = parser.parse_args()

    grammar, folder = gsgdsl.compile("datalog"), options.corpora / "geoquery"
    examples = grammar.read_examples(folder / "train.tsv")
    random.Random(0).shuffle(examples)
    start = options.part * SIZE
    model = grammar.train(
        examples[:start] + examples[start + SIZE :],
        lexicon=folder / "lexicon.tsv",
        types=folder / "types.txt",
        chains=options.chains,
    )
    pairs = []
    for example in examples[start : start + SIZE]:
        best = model.generate(example.logical_form)
        pairs.append(gsgdsl.Example(best[0].sentence if best else "", example.logical_form))
    score = model.evaluate(pairs, min_confidence=0)
    for number, outcome in enumerate(score.outcomes, 1):
        note = "" if outcome.correct else f"  (not parsed as {outcome.example.logical_form})"
        print(f"{number:3}  {outcome.example.sentence or '(no sentence)'}{note}")
    print(f"{score.correct} of {score.total} parse back to their form.")


if __name__ == "__main__":
    main()
