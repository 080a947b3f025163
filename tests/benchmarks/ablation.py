"""Turns off each mechanism in turn, on a fixed panel of development sets, over three seeds.

    python tests/benchmarks/ablation.py CORPORA [MECHANISM...] [--jobs N] [--seeds N] [--keep FOLDER]

It prints the accuracy with everything on and what each mechanism adds to it, and then how good the
confidence is. A corpus with no dev set holds out every third pair. An ablated model keeps the whole
model's ranker weights. `--keep` saves each result, so that a broken run can go on.
"""

import argparse
import json
import random
import statistics
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

from measuring import known, with_typo

import gsgdsl
from gsgdsl.auto.grammar import grammar_for
from gsgrt.base.progress import no_progress
from gsgrt.base.workers import Workers
from gsgrt.engine.settings import MECHANISMS, PROVIDERS
from gsgrt.training.search_stage import learn_search

PANEL = {  # the grammar, the training pairs, and any dev set
    "GeoQuery": ("datalog", "geoquery/train.tsv", None),
    "Jobs": ("datalog", "jobs/train.tsv", None),
    "lambda": ("lambda", "geoquery-lambda/train.tsv", None),
    "German": ("auto", "geoquery-funql/de/train.tsv", None),
    "Overnight": ("auto", "overnight/calendar/train.tsv", None),
    "PIZZA": ("auto", "pizza/train.tsv", None),
    "home": ("auto", "home/en/train.tsv", None),
    "xSID": ("auto", "xsid/de/train.tsv", None),
    "Snips": ("auto", "snips/train.tsv", "dev.tsv"),
    "Snips 70": ("auto", "snips/ten-each.tsv", "dev.tsv"),
    "weather": ("auto", "topv2/weather/train.tsv", "dev.tsv"),
    "reminder": ("auto", "topv2/reminder/train.tsv", "dev.tsv"),
}
WITH_TYPOS = "GeoQuery", "home"  # which are also scored with a typo in each sentence
ONLY_IN_PARSING = {"stems", "skipping", "corrections", "compounds", "endings", *PROVIDERS}
ABLATED = [name for name in (*MECHANISMS, *PROVIDERS) if name not in ("calibration", "agreement", "likeness", "implications", "queries", "rows")]  # fmt: skip


class Trial:
    """One corpus with one seed."""

    def __init__(self, corpora, corpus, seed):
        name, train, dev = PANEL[corpus]
        self.corpora, self.corpus, folder = corpora, corpus, (corpora / train).parent
        self.grammar, self.options = gsgdsl.compile(name), known(folder) | {"seed": seed}
        pairs = self.grammar.read_examples(corpora / train)
        self.pairs = pairs if dev else [pair for index, pair in enumerate(pairs) if index % 3]
        self.test = self.grammar.read_examples(folder / dev) if dev else pairs[::3]
        if name == "auto":
            self.grammar, self.pairs = grammar_for(self.pairs, self.options, no_progress)
        self.model = self.grammar.train(self.pairs, **self.options)

    def outcomes(self, model, pairs):
        score = model.evaluate(pairs, min_confidence=0)
        return [(o.correct, o.result[0].confidence if o.result else 0) for o in score.outcomes]

    def scores(self, model):
        scores = {self.corpus: self.outcomes(model, self.test)}
        if self.corpus in WITH_TYPOS:
            rng = random.Random(0)
            scores["typos"] = self.outcomes(model, [with_typo(pair, rng) for pair in self.test])
        return scores

    def whole(self):
        lines = (self.corpora / "off-topic/dev.txt").read_text(encoding="utf-8").splitlines()
        declined = [not self.model.parse(line, max_steps=100_000) for line in lines]
        return self.scores(self.model) | {"least": self.model._least_confidence, "off": declined}

    def without(self, name):
        """None where the model does not use it."""
        tables, learned, plan = self.model._tables, self.model._learned, self.model._learned.plan
        has_text = any(family.copies == "string" for family in tables.families)
        is_used = {
            "text": has_text,
            "variations": has_text and plan.variations,
            "classes": any(family.paradigm for family in tables.families),
            "lending": plan.lends(tables),
        }
        if not is_used.get(name, True) or name not in (*plan.mechanisms, *plan.providers):
            return None
        mechanisms, providers = (
            tuple(n for n in on if n != name) for on in (plan.mechanisms, plan.providers)
        )
        plan = replace(plan, mechanisms=mechanisms, providers=providers, judges=False)
        if name == "variations":
            plan = replace(plan, variations=0)
        if name == "precedents":  # the search then decides
            plan = replace(plan, reranks=False)
        if name not in ONLY_IN_PARSING:
            training = self.grammar._training(self.pairs, **self.options)
            training.frames = learned.frames
            relearned = learn_search(training, plan, Workers(), no_progress)
            learned = replace(relearned, feature_weights=learned.feature_weights)
        return self.scores(gsgdsl.Model(tables, replace(learned, plan=plan)))


def results_of(corpora, corpus, seed, names, folder):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    trial, results = cache(lambda: Trial(corpora, corpus, seed)), {}
    for name in ["whole", *names]:
        if not (path := folder / f"{corpus}-{seed}-{name}.json").exists():
            path.write_text(
                json.dumps(trial().whole() if name == "whole" else trial().without(name))
            )
        results[name] = json.loads(path.read_text())
    return results


def percent(flags):
    flags = list(flags)
    return 100 * statistics.fmean(flags) if flags else float("nan")


def row(*cells):
    print("|", " | ".join(cells), "|")


def print_accuracy(results, names, seeds):
    def accuracy(column, seed, name):
        runs = [results[corpus, seed] for corpus in (WITH_TYPOS if column == "typos" else [column])]
        return percent(right for run in runs for right, _ in (run[name] or run["whole"])[column])

    def mean(column, name):
        return statistics.fmean(accuracy(column, seed, name) for seed in seeds)

    columns = [*PANEL, "typos"]
    row("", *columns, "Mean")
    row(*["---"] * (len(columns) + 2))
    whole = [mean(column, "whole") for column in columns]
    row("Accuracy", *(f"{value:.1f}" for value in [*whole, statistics.fmean(whole[:-1])]))
    by_seed = ([accuracy(column, seed, "whole") for seed in seeds] for column in columns)
    if seeds[1:]:
        row("Spread over seeds", *(f"{max(values) - min(values):.1f}" for values in by_seed), "")
    for name in names:
        gains = [value - mean(column, name) for column, value in zip(columns, whole, strict=True)]
        cells = (f"{gain:+.1f}" if round(gain, 1) else "" for gain in gains)
        row(f"`{name}`", *cells, f"{statistics.fmean(gains[:-1]):+.1f}")


def print_confidence(results, seeds):
    row("Corpus", "Off-topic declined", "Right answers kept", "Confidence 0.9 or more", "Right, of those", "Brier score")  # fmt: skip
    row(*["---"] * 6)
    for corpus in PANEL:
        runs = [results[corpus, seed]["whole"] for seed in seeds]
        outcomes = [(*outcome, run["least"]) for run in runs for outcome in run[corpus]]
        figures = [
            percent(declined for run in runs for declined in run["off"]),
            percent(confidence >= least for right, confidence, least in outcomes if right),
            percent(confidence >= 0.9 for _, confidence, _ in outcomes),
            percent(right for right, confidence, _ in outcomes if confidence >= 0.9),
        ]
        brier = statistics.fmean((right - confidence) ** 2 for right, confidence, _ in outcomes)
        row(corpus, *(f"{figure:.1f}".replace("nan", "") for figure in figures), f"{brier:.3f}")


def main(corpora, names, jobs, seeds, folder):
    folder.mkdir(exist_ok=True)
    with ProcessPoolExecutor(jobs) as pool:
        futures = {
            (corpus, seed): pool.submit(results_of, corpora, corpus, seed, names, folder)
            for seed, corpus in product(seeds, PANEL)
        }
        results = {key: future.result() for key, future in futures.items()}
    print_accuracy(results, names, seeds)
    print()
    print_confidence(results, seeds)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("corpora", type=Path)
    parser.add_argument("mechanisms", nargs="*", help="by default all; `none` for none")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--keep", type=Path)
    given = parser.parse_args()
    chosen = [name for name in given.mechanisms or ABLATED if name != "none"]
    with tempfile.TemporaryDirectory() as scratch:
        main(given.corpora, chosen, given.jobs, range(given.seeds), given.keep or Path(scratch))
