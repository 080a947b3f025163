"""Fits the judge's shipped weights, and writes them to runtime/gsgrt/judging/judge.json.

    python tests/benchmarks/judge.py CORPORA [--cases FOLDER]

It trains a quick model for each of many small tasks, and notes the signs of its best parse of new
sentences: ordinary ones, some with a typo, and some that should get no answer. The tasks are cut from
CORPORA/other-domains (TOPv2, by Chen and others; Schema-Guided Dialogue, by Rastogi and others), from
the training sets of CORPORA/atis and CORPORA/slog, and from our own model-labelled pairs. None is in the panel of
ablation.py. `--cases` keeps each task's signs, so that a second run only fits.
"""

import argparse
import json
import pickle
import random
import sys
import tempfile
import warnings
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from measuring import with_typo

import gsgdsl
from gsgdsl.auto.grammar import grammar_for
from gsgdsl.resources import bundled
from gsgrt.base.progress import no_progress
from gsgrt.base.workers import Workers
from gsgrt.inputs.corpus import form_of
from gsgrt.judging import judge
from gsgrt.parsing.parser import Parser
from gsgrt.ranking.providers import START
from gsgrt.training.loglinear import fit
from gsgrt.training.search_stage import learn_search

sys.path.append(str(Path(__file__).parents[1]))
from support import assistant

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
TESTED, TYPOS, NEGATED, SWAPPED, OFF_TOPIC = 120, 15, 6, 15, 30  # sentences of each task
PRECISION = 3.0
NOUNS = ["walrus", "gravel", "justice", "trombone", "pudding", "velvet", "glacier"]
ASIDES = ["quickly", "yo", "actually", "mate", "asap", "well"]


class Task(NamedTuple):
    grammar: str
    train: list
    test: list
    strays: list  # sentences of other intents and domains
    options: dict


def grouped(pairs, key):
    groups = defaultdict(list)
    for pair in pairs:
        groups[key(pair.logical_form)].append(pair)
    return groups


def cut(groups, intents, size, rng):
    pairs = [
        pair for intent in intents for pair in groups[intent][: 3 * (size + TESTED) // len(intents)]
    ]
    pairs = list({pair.sentence.lower(): pair for pair in pairs}.values())
    rng.shuffle(pairs)
    return pairs[TESTED : TESTED + size], pairs[:TESTED]


def tasks(corpora):
    rng, auto = random.Random(0), gsgdsl.compile("auto")
    calls, trees = (
        auto.read_examples(corpora / f"other-domains/{name}.tsv") for name in ("calls", "top")
    )
    flights = gsgdsl.compile("lambda").read_examples(corpora / "atis/train.tsv")
    services = grouped(calls, lambda form: json.loads(form)["name"])
    intents = grouped(trees, lambda form: form.split()[0])
    intents = {
        name: pairs for name, pairs in intents.items() if len(pairs) > 100 and "UNSUPP" not in name
    }
    chatter = Path(__file__).with_name("chatter.txt").read_text().splitlines()[1:]

    def strays(*others):
        sentences = [rng.choice(rng.choice(others)).sentence for _ in range(OFF_TOPIC // 2)]
        return sentences + rng.sample(chatter, OFF_TOPIC // 2)

    for number, size in enumerate([30, 60, 100, 150, 250, 500] * 5 + [1200, 2000]):
        groups = services if number // 6 in (0, 3) else intents
        domains = {
            name.partition("_")[0] if groups is services else name: name
            for name in rng.sample(sorted(groups), len(groups))
        }
        chosen = rng.sample(sorted(domains.values()), rng.randint(3, 10))
        near = [groups[name] for domain, name in sorted(domains.items()) if name not in chosen]
        options = {"vectors": ENCODER} if number in (2, 7, 10, 15, 21) else {}
        options |= {"scoring": "loglinear"} if number in (9, 20, 28) else {}
        yield Task("auto", *cut(groups, chosen, size, rng), strays(*near), options)
    for size, scoring in [
        (size, scoring) for size in (150, 500) for scoring in ("generative", "loglinear")
    ] + [(300, "loglinear")]:
        short = [pair for pair in rng.sample(flights, 1500) if len(pair.sentence.split()) < 13]
        options = {"scoring": scoring, "lexicon": corpora / "atis/lexicon.tsv"}
        yield Task("lambda", short[:size], short[-TESTED:], strays(trees), options)
    clauses = gsgdsl.compile("cogs").read_examples(corpora / "slog/train.tsv")
    for size in (100, 400):
        train, others = rng.sample(clauses[:16_000], size), clauses[16_000:]
        words = {word for pair in train for word in pair.sentence.lower().split()}
        test = [pair for pair in others if words.issuperset(pair.sentence.lower().split())]
        yield Task("cogs", train, rng.sample(test, min(len(test), TESTED)), strays(trees), {})
    for name, grammar in (("demo", "datalog"), ("commands", "commands"), ("commands", "auto")):
        folder = bundled("grammars") / name
        pairs = gsgdsl.compile(grammar).read_examples(folder / "train.tsv", folder / "test.tsv")
        for fold in range(3):
            train = [pair for index, pair in enumerate(pairs) if index % 3 != fold]
            yield Task(
                grammar, train, pairs[fold::3], strays(flights), {"lexicon": folder / "lexicon.tsv"}
            )
    for write in (assistant.tool_call, assistant.salad_order, assistant.label):
        for size in (25, 100):
            pairs = assistant.pairs(write, size + TESTED // 2, size)
            yield Task("auto", pairs[:size], pairs[size:], strays(flights), {})


def disturbed(pair, rng):
    """With a typo, or with a word that adds nothing."""
    if rng.random() < 0.3:
        return replace(pair, sentence=f"{rng.choice(ASIDES)} {pair.sentence}")
    return with_typo(pair, rng)


def cases_of(task):
    """The signs of each best parse, with whether it is right."""
    grammar, rng = gsgdsl.compile(task.grammar), random.Random(0)
    if task.grammar == "auto":
        grammar, _ = grammar_for(task.train, dict(task.options), no_progress)
    training = grammar._training(task.train, **task.options)
    learned = learn_search(training, training.plan().quick(), Workers(), no_progress)
    learned.feature_weights = START
    parser, tables = Parser(training.tables, learned), training.tables
    pairs = task.test + [disturbed(pair, rng) for pair in task.test[:TYPOS]]
    asked = [(pair.sentence, form_of(pair, tables.notation)) for pair in pairs]
    asked += [(f"do not {pair.sentence}", None) for pair in task.test[-NEGATED:]]
    cases, swapped = [], []

    def note(typed, truth):
        sentence = parser.searcher.read(tables.splitter.split(typed))
        forms = parser.list_forms(sentence, 1, 300_000 if truth else 30_000).forms
        for best in parser.ranker.rank(sentence, forms)[:1]:
            cases.append((parser.judge.signs.of(sentence, best), best.form == truth))
            return best.candidate if best.form == truth else None

    for typed, truth in [*asked, *((sentence, None) for sentence in task.strays)]:
        if (right := note(typed, truth)) and right.evidence.content:
            text, at = right.sentence.text, rng.choice(right.evidence.content)
            start, end = text.spans[at]
            swapped.append(text.text[:start] + rng.choice(NOUNS) + text.text[end:])
    for typed in swapped[:SWAPPED]:  # a word with a meaning has become an unrelated one
        note(typed, None)
    return cases


def kept_cases(path, task):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    if not path.exists():
        path.write_bytes(pickle.dumps(cases_of(task)))
    return pickle.loads(path.read_bytes())


def main(corpora, folder):
    folder.mkdir(exist_ok=True)
    every = list(tasks(corpora))
    with ProcessPoolExecutor() as pool:
        paths = (folder / f"{number}.pickle" for number in range(len(every)))
        cases = [case for cases in pool.map(kept_cases, paths, every) for case in cases]
    print(
        f"{len(every)} tasks; {sum(right for _, right in cases)} of {len(cases)} parses are right"
    )
    lists = [[(signs, is_right), ({}, not is_right)] for signs, is_right in cases]
    weights = fit(lists, {}, lambda name: PRECISION)
    Path(judge.__file__).with_name("judge.json").write_text(json.dumps(weights, indent=1) + "\n")


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    arguments.add_argument("corpora", type=Path)
    arguments.add_argument("--cases", type=Path)
    given = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        main(given.corpora, given.cases or Path(scratch))
