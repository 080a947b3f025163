"""Prints the best sentence for 100 held-out forms of each corpus, and how many parse back.

    python tests/benchmarks/generation.py CORPORA [NAME ...] [--part N]

A fixed shuffle cuts a corpus's training split into parts of 100. The model learns from all but one.
Whether a sentence is grammatical is for the reader to judge. Develop on parts other than 0.
"""

import argparse
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import gsgdsl

SIZE = 100
OTHERS = 20
ASSISTANTS = Path(__file__).with_name("assistants").resolve()


class Corpus(NamedTuple):
    grammar: str
    pairs: str | Path
    files: dict[str, str | Path]
    fold: int = SIZE  # a corpus that cannot spare a whole part is held out so many at a time


def assistant(name: str) -> Corpus:
    schema = ASSISTANTS / f"{name}.tools.json"
    return Corpus("auto", ASSISTANTS / f"{name}.train.jsonl", {"schema": schema}, 10)


CORPORA = {
    "pizza": Corpus(
        "auto", "pizza/train.tsv", {"lexicon": "pizza/lexicon.tsv", "beliefs": "pizza/beliefs.txt"}
    ),
    "snips": Corpus("auto", "snips/train.tsv", {}),
    "personal": assistant("personal"),
    "clinic": assistant("clinic"),
    "home": Corpus("auto", "home/en/train.tsv", {"lexicon": "home/en/lexicon.tsv"}),
    "german": Corpus("auto", "xsid/de/train.tsv", {}),
    "reminder": Corpus("auto", "topv2/reminder/train.tsv", {}),
    "geoquery": Corpus(
        "datalog",
        "geoquery/train.tsv",
        {"lexicon": "geoquery/lexicon.tsv", "types": "geoquery/types.txt"},
    ),
}
USUAL = ["pizza", "snips", "personal"]


def held_out(corpus: Corpus, options: argparse.Namespace) -> Iterator[tuple[gsgdsl.Model, str]]:
    """Each form of the part, with a model that has not learned from its pair."""
    grammar, folder = gsgdsl.compile(corpus.grammar), options.corpora
    examples = grammar.read_examples(folder / corpus.pairs)
    random.Random(0).shuffle(examples)
    files = {option: folder / path for option, path in corpus.files.items()}
    first = options.part * SIZE
    for start in range(first, min(first + SIZE, len(examples)), corpus.fold):
        end = start + corpus.fold
        model = grammar.train(examples[:start] + examples[end:], chains=options.chains, **files)
        yield from ((model, example.logical_form) for example in examples[start:end])


def parses_back(model: gsgdsl.Model, sentence: str, form: str, least: float | None = 0) -> bool:
    """To the same term: a form in TOP brackets also has the words of its own sentence."""
    result, read = model.parse(sentence, min_confidence=least), model._tables.notation.read
    return bool(result) and read(result[0].logical_form) == read(form)


def report(name: str, options: argparse.Namespace) -> None:
    total = right = sure = mended = 0
    for total, (model, form) in enumerate(held_out(CORPORA[name], options), 1):
        sentence = next((best.sentence for best in model.generate(form)), "")
        if is_right := parses_back(model, sentence, form):
            right += 1
            sure += parses_back(model, sentence, form, None)
        else:  # A corpus may label a phrasing in two ways, and then another may be clearer.
            others = model.generate(form, OTHERS)
            mended += any(parses_back(model, other.sentence, form) for other in others)
        note = "" if is_right else f"  (not parsed as {form})"
        print(f"{total:3}  {sentence or '(no sentence)'}{note}", flush=True)
    print(f"{name}: {right} of {total} parse back to their form, {sure} without being declined.")
    print(f"{name}: {right + mended} have a sentence that does among their best {OTHERS}.\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpora", type=Path)
    parser.add_argument("names", nargs="*", default=USUAL, help=f"any of {', '.join(CORPORA)}")
    parser.add_argument("--part", type=int, choices=range(6), default=0)
    parser.add_argument("--chains", type=int)
    options = parser.parse_args()
    if unknown := [name for name in options.names if name not in CORPORA]:
        parser.error(f"no corpus is named {unknown[0]}")
    for name in options.names:
        report(name, options)


if __name__ == "__main__":
    main()
