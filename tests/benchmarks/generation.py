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
OTHERS = 20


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

    # The corpus labels some phrasings in two ways, and then a less probable one may be clearer.
    missed = [outcome.example.logical_form for outcome in score.outcomes if not outcome.correct]
    others = [[gsgdsl.Example(g.sentence, f) for g in model.generate(f, OTHERS)] for f in missed]
    mended = sum(bool(own and model.evaluate(own, min_confidence=0).correct) for own in others)
    print(f"{score.correct + mended} have a sentence that does among their best {OTHERS}.")


if __name__ == "__main__":
    main()
