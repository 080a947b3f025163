"""Prints Figure 5 of Saparov, Saraswat and Mitchell (2017) beside our figures.

    gsgc data fetch geoquery -o corpora/geoquery && gsgc data fetch jobs -o corpora/jobs
    python tests/benchmarks/figure5.py corpora [--ablations]

Our figures are means over seeds: by 10-fold cross-validation on train.tsv, and on test.tsv where
there is one.
"""

import argparse
import statistics
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import gsgdsl

CORPORA = ("geoquery", "jobs")
# Precision, recall and F1 on each corpus's test split.
OTHERS = {
    "WASP": ("87.2 74.8 80.5", ""),
    "λ-WASP": ("92.0 86.6 89.2", ""),
    "Extended GHKM": ("93.0 87.6 90.2", ""),
    "Zettlemoyer and Collins 2005": ("96.3 79.3 87.0", "97.3 79.3 87.4"),
    "Zettlemoyer and Collins 2007": ("91.6 86.1 88.8", ""),
    "UBL": ("94.1 85.0 89.3", ""),
    "FUBL": ("88.6 88.6 88.6", ""),
    "TISP": ("92.9 88.9 90.9", "85.0 85.0 85.0"),
}
PAPER = {
    (): ("86.9 75.7 80.9", "89.5 67.1 76.7"),
    ("lexicon",): ("88.4 81.8 85.0", "91.4 75.7 82.8"),
    ("types",): ("89.3 77.9 83.2", "93.2 69.3 79.5"),
    ("lexicon", "types"): ("90.7 83.9 87.2", "97.4 81.4 88.7"),
}


def measure(folder, given, split, options):
    files = {"lexicon": "lexicon.tsv", "types": "types.txt"}
    options = {**options, **{option: folder / files[option] for option in given}}
    if "lexicon" in given and (folder / "beliefs.txt").exists():
        options["beliefs"] = folder / "beliefs.txt"
    grammar = gsgdsl.compile("datalog")
    examples = grammar.read_examples(folder / "train.tsv")
    if split == "test":
        score = grammar.train(examples, **options).evaluate(
            grammar.read_examples(folder / "test.tsv")
        )
    else:
        score = grammar.crossval(examples, **options)
    return score.precision, score.recall, score.f1


def rows(ablations):
    """Each is a title with either the cells to print or what to measure."""
    both = ("lexicon", "types")
    if ablations:
        yield "with no lexicon or types", ((), "folds", {})
        yield "  without spelling", ((), "folds", {"without": ["spelling"]})
        yield "with lexicon and types", (both, "folds", {})
        yield "  min_confidence 0.5", (both, "folds", {"min_confidence": 0.5})
        for name in ("averaging", "anchors", "stems", "skipping", "senses", "all"):
            yield f"  without {name}", (both, "folds", {"without": [name]})
        return
    yield from OTHERS.items()
    for given, cells in PAPER.items():
        yield f"The paper, with {' and '.join(given) or 'no lexicon or types'}", cells
        yield "  gsgdsl, 10-fold", (given, "folds", {})
        yield "  gsgdsl, test", (given, "test", {})
    for split, title in (("folds", "10-fold"), ("test", "test")):
        yield f"  gsgdsl, log-linear, {title}", (given, split, {"scoring": "loglinear"})


def start(pool, arguments, given, split, options):
    """The runs of each corpus."""
    return [
        [
            pool.submit(measure, folder, given, split, {"seed": seed, **options})
            for seed in range(arguments.seeds)
        ]
        if split != "test" or (folder / "test.tsv").exists()
        else []
        for folder in (arguments.folder / corpus for corpus in CORPORA)
    ]


def text(cell):
    if isinstance(cell, str):
        return cell
    figures = zip(*(run.result() for run in cell), strict=True)
    return " ".join(f"{statistics.mean(figure):.1f}" for figure in figures)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--ablations", action="store_true", help="turn off each refinement instead")
    arguments = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        table = [
            (title, row if isinstance(row[0], str) else start(pool, arguments, *row))
            for title, row in rows(arguments.ablations)
        ]
        for title, cells in [("precision, recall, F1", CORPORA), *table]:
            print(f"{title:42}" + "".join(f"{text(cell) or '-':18}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()
