"""Fits the shipped weights: runtime/gsgrt/ranking/ranker.json and runtime/gsgrt/judging/judge.json.

    python tests/benchmarks/weights.py CORPORA [EVIDENCE...] [--keep FOLDER] [--jobs N]

EVIDENCE is `likeness` for frames with vectors, `precedents` for frames without, and `search` for all
other models. For each task of small_tasks.py it trains a model, and lists the forms of new sentences:
ordinary ones, some with a typo, and some that should get no answer. The ranker is fitted to those
lists, and the judge to the ranker's choices. `--keep` saves the lists, so that a second run only fits.
It needs the `bench` and `vectors` extras.
"""

import argparse
import json
import pickle
import random
import re
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from measuring import with_typo
from scipy.optimize import minimize
from small_tasks import STRAYS, formal_tasks, frame_tasks

import gsgdsl
import gsgrt
from gsgdsl.auto.grammar import grammar_for
from gsgrt.base.progress import no_progress
from gsgrt.base.workers import Workers
from gsgrt.dialogue.pairs import as_turns
from gsgrt.forms.terms import Kind
from gsgrt.inputs.context import SOME_DAY, read_context
from gsgrt.inputs.corpus import form_of
from gsgrt.knowledge.frames import label_of
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.parsing.parser import Parser
from gsgrt.ranking.providers import start_of
from gsgrt.search.evidence import FILLER
from gsgrt.search.looks import slot_of
from gsgrt.training.search_stage import learn_search

RANKER, JUDGE = (
    Path(gsgrt.__file__).parent / f for f in ("ranking/ranker.json", "judging/judge.json")
)
TYPOS, NEGATED, SWAPPED = 8, 3, 6  # sentences of each task
NAMED, CUT = 20, 3  # one sentence in so many also comes with names, and cut short
RANKER_PRECISION, JUDGE_PRECISION = 60, 20
NOUNS = ["walrus", "gravel", "justice", "trombone", "pudding", "velvet", "glacier"]
ASIDES = ["quickly", "yo", "actually", "mate", "asap", "well"]
# A weight keeps the sign that its feature is meant to have, whatever the accidents of these tasks.
# Most speak for a form, these against it, and the last either way.
AGAINST = re.compile(
    r"penalty|skipped|lacks|guessed|assumed|borrowed|new .*|kind unnamed|.* (as filler|in text)"
    r"|filler at edge|only .*|stopword (first|last)|mixed case|cut .*|edges fit filler|bonds cut"
    r"|any liberty|ignored|lost.*|swallowed|.* (is new|is rare|is missing|absent|unknown|foreign)"
    r"|no .*|(unknown|foreign|strange) clues|(first word|last clue) new|text opens"
)
EITHER = re.compile(
    r"always|reranked|pairs|length|text|copy|phrase|frames|texts|words of .*|filler \w+|few of kind"
)


def disturbed(pair, rng):
    """With a typo, or with a word that adds nothing."""
    if rng.random() < 0.3:
        return replace(pair, sentence=f"{rng.choice(ASIDES)} {pair.sentence}")
    return with_typo(pair, rng)


def names_in(learned, sentence, form):
    """Its texts, as if the request listed them."""
    members = (member for member in learned.frames.members(form) if member.kids[1:])
    texts = ((label_of(member), member.kids[-1].text) for member in members)
    return {slot: [text] for slot, text in texts if text in sentence and text[:1].isalpha()}


def cut_short(tables, learned, candidate):
    """The sentence and the form without a last value that the schema requires."""
    *leaves, last = candidate.evidence.leaves
    frames, text = learned.frames, candidate.sentence.text
    while leaves and leaves[-1].way == FILLER and text.words[leaves[-1].start] in tables.stopwords:
        leaves.pop()
    members = [own for own in frames.members(candidate.form) if label_of(own) != slot_of(last)]
    form, schema = frames.with_members(candidate.form, members), learned.knowledge.schema
    if leaves[1:] and schema and schema_of(schema).verdict(tables.notation.write(form), None)[1]:
        return (text.as_typed(0, leaves[-1].end), form) if last.way != FILLER else None


def lists_of(task):
    """The model, and each sentence with its forms and the true one."""
    grammar, rng = gsgdsl.compile(task.grammar), random.Random(0)
    if task.grammar == "auto":
        grammar, _ = grammar_for(task.train, dict(task.options), no_progress)
    training = grammar._training(task.train, **task.options)
    tables, lists, swapped = training.tables, [], []
    training.frames, _ = as_turns(training.examples, tables.notation)
    learned = learn_search(training, replace(training.plan(), chains=3), Workers(), no_progress)
    learned.feature_weights, parser = start_of(learned.plan), Parser(tables, learned)

    def note(typed, truth=None, context=None):
        context = read_context({"now": SOME_DAY.isoformat()} | (context or {}))
        sentence = parser.searcher.read(tables.splitter.split(typed), context)
        lists.append((sentence, parser.list_forms(sentence, 1, 200_000).forms, truth))
        return lists[-1][1].get(truth)

    for number, pair in enumerate(task.test + [disturbed(p, rng) for p in task.test[:TYPOS]]):
        right = note(pair.sentence, truth := form_of(pair, tables.notation), pair.context)
        if learned.traits and tables.notation.spec.name == "json" and truth.kind == Kind.BAG:
            if number % NAMED == 0 and (names := names_in(learned, pair.sentence, truth)):
                note(pair.sentence, truth, (pair.context or {}) | {"names": names})
            if number % CUT == 1 and right and (short := cut_short(tables, learned, right[0])):
                note(*short, pair.context)
        if right and right[0].evidence.content:  # a word with a meaning becomes an unrelated one
            text, at = right[0].sentence.text, rng.choice(right[0].evidence.content)
            start, end = text.spans[at]
            swapped.append(text.text[:start] + rng.choice(NOUNS) + text.text[end:])
    negated = (f"do not {pair.sentence}" for pair in task.test[-NEGATED:])
    for typed in (
        *task.strays,
        *swapped[:SWAPPED],
        *(negated if "not" in tables.negations else ()),
    ):
        note(typed)
    lists += [own for own in lists if own[0].text.text in task.strays[:STRAYS]]  # a sixth in all
    return tables, learned, lists


def keep_lists(path, task):
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    if not path.exists():
        path.write_bytes(pickle.dumps(lists_of(task)))
    return path


def choices_of(path):
    """The features of each list that has the true form, with whether each form is that one."""
    tables, learned, lists = pickle.loads(path.read_bytes())
    ranker = Parser(tables, learned).ranker
    return [
        [(entry.features, entry.form == truth) for entry in ranker.rank(sentence, forms)]
        for sentence, forms, truth in lists
        if truth in forms and len(forms) > 1
    ]


def verdicts_of(path, weights):
    """For each best parse, the choices to trust it and not to."""
    tables, learned, lists = pickle.loads(path.read_bytes())
    parser = Parser(tables, replace(learned, feature_weights=weights or learned.feature_weights))
    return [
        [(parser.judge.signs.of(sentence, best), best.form == truth), ({}, best.form != truth)]
        for sentence, forms, truth in lists
        for best in parser.ranker.rank(sentence, forms)[:1]
    ]


def fitted(lists, precision):
    """As `gsgrt.training.loglinear.fit`, but with bounds. Each list has one right choice."""
    names = sorted({name for choices in lists for features, _ in choices for name in features})
    rows = [[features.get(name, 0) for name in names] for own in lists for features, _ in own]
    table, sizes = np.array(rows, float), list(map(len, lists))
    firsts, are_right = np.cumsum([0, *sizes[:-1]]), [right for own in lists for _, right in own]
    table -= np.repeat(np.add.reduceat(table, firsts) / np.c_[sizes], sizes, 0)
    table /= (scales := table.std(0) + 0.1)
    wanted = table[are_right].sum(0)

    def loss(weights):
        totals = np.logaddexp.reduceat(scores := table @ weights, firsts)
        gradient = np.exp(scores - np.repeat(totals, sizes)) @ table - wanted + precision * weights
        return totals.sum() - wanted @ weights + precision * weights @ weights / 2, gradient

    bounds = [
        (None, None) if EITHER.fullmatch(n) else (None, 0) if AGAINST.fullmatch(n) else (0, None)
        for n in names
    ]
    weights = minimize(loss, np.zeros(len(names)), jac=True, bounds=bounds).x / scales
    return {name: w for name, w in zip(names, weights.round(3).tolist(), strict=True) if w}


def save(file, evidence, weights):
    file.write_text(json.dumps(json.loads(file.read_text()) | {evidence: weights}, indent=1) + "\n")


def main(corpora, evidence, folder, pool):
    tasks = list(formal_tasks(corpora) if evidence == "search" else frame_tasks(corpora))
    if evidence == "likeness":
        tasks = [task._replace(options=task.options | {"vectors": "auto"}) for task in tasks]
    paths = list(pool.map(keep_lists, (folder / f"{t.name}.{evidence}" for t in tasks), tasks))
    ranker = None
    if evidence != "search":
        lists = [choices for own in pool.map(choices_of, paths) for choices in own]
        save(RANKER, evidence, ranker := fitted(lists, RANKER_PRECISION))
    lists = [v for own in pool.map(verdicts_of, paths, [ranker] * len(paths)) for v in own]
    save(JUDGE, evidence, fitted(lists, JUDGE_PRECISION))
    right = sum(choices[0][1] for choices in lists)
    print(f"{evidence}: {len(tasks)} tasks; {right} of {len(lists)} parses are right")


if __name__ == "__main__":
    arguments = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    arguments.add_argument("corpora", type=Path)
    arguments.add_argument("evidence", nargs="*", default=["likeness", "precedents", "search"])
    arguments.add_argument("--keep", type=Path)
    arguments.add_argument("--jobs", type=int, default=1)
    given = arguments.parse_args()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(given.jobs) as pool:
        (folder := given.keep or Path(scratch)).mkdir(exist_ok=True)
        for evidence in given.evidence:
            main(given.corpora, evidence, folder, pool)
