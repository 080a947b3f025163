"""Prints how well `auto` does on longer forms and on new combinations than it was trained on.

    python tests/benchmarks/composing.py CORPORA [LANGUAGE...]

CORPORA has geoquery-funql/*/. Each split trains on half of train.tsv, with the lexicon, and gives
the accuracy on the other half. It uses one core.
"""

import random
import statistics
import sys
import warnings
from collections import Counter
from pathlib import Path

import gsgdsl
from gsgrt.forms.terms import parts
from gsgrt.inputs.corpus import form_of
from gsgrt.scoring.folds import by_groups, by_index

SWAPS = 2500
NAME = "name"


def is_name(term):
    return not term.kids or term.kids[0].text.endswith("id")


def compounds_of(form):
    """Each head with the head of an argument. All names are alike."""
    return [
        (part.kids[0].text, at, NAME if is_name(kid) else kid.kids[0].text)
        for part in parts(form)
        if not is_name(part)
        for at, kid in enumerate(part.kids[1:])
    ]


def by_length(lengths):
    order = sorted(range(len(lengths)), key=lengths.__getitem__)
    return [set(order[: len(order) // 2])]


def both_halves(folds):
    return [set(folds.rest(range(len(folds.of_pair)), fold)) for fold in range(2)]


def diverging(forms, seed):
    """Swaps pairs between the halves while their compounds grow less alike (Keysers and others,
    2020), and training keeps every head."""
    compounds = [Counter(compounds_of(form)) for form in forms]
    heads = [Counter(part.kids[0] for part in parts(form) if part.kids) for form in forms]
    rng, order, half = random.Random(seed), list(range(len(forms))), len(forms) // 2
    rng.shuffle(order)
    whole = sum(compounds, Counter())

    def divergence(trained, known):
        tested = whole - trained
        sizes = trained.total() ** 0.1 * tested.total() ** 0.9
        return (
            0.05 * len(known) - sum(n**0.1 * tested[c] ** 0.9 for c, n in trained.items()) / sizes
        )

    counts = [sum((own[index] for index in order[:half]), Counter()) for own in (compounds, heads)]
    for _ in range(SWAPS):
        a, b = rng.randrange(half), half + rng.randrange(len(forms) - half)
        swapped = [
            total - own[order[a]] + own[order[b]]
            for total, own in zip(counts, (compounds, heads), strict=True)
        ]
        if divergence(*swapped) > divergence(*counts):
            counts, order[a], order[b] = swapped, order[b], order[a]
    return set(order[:half])


def splits(examples):
    """The training halves of each kind of split."""
    notation = gsgdsl.compile("funql")._tables.notation
    forms = [form_of(example, notation) for example in examples]
    shapes = [tuple(compounds_of(form)) for form in forms]
    return {
        "longer forms": by_length(list(map(len, shapes))),
        "longer sentences": by_length([len(example.sentence.split()) for example in examples]),
        "new shapes": both_halves(by_groups(shapes, 2, "shapes")),
        "new compounds": [diverging(forms, seed) for seed in range(2)],
        "random": both_halves(by_index([1] * len(examples), 2)),
    }


def accuracy(examples, trained, lexicon):
    train, test = ([e for n, e in enumerate(examples) if (n in trained) == side] for side in (1, 0))
    model = gsgdsl.compile("auto").train(train, lexicon=lexicon)
    return model.evaluate(test, min_confidence=0).recall


if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    for language in sys.argv[2:] or ("en", "de"):
        folder = Path(sys.argv[1], "geoquery-funql", language)
        examples = gsgdsl.compile("funql").read_examples(folder / "train.tsv")
        for title, halves in splits(examples).items():
            figures = [accuracy(examples, half, folder / "lexicon.tsv") for half in halves]
            each = ", ".join(f"{figure:.1f}" for figure in figures)
            print(f"{language}, {title}: {statistics.mean(figures):.1f} ({each})")
