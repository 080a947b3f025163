"""Small tasks like a newcomer's, on which the ranker's and the judge's shipped weights are fitted.

They are cut from CORPORA/other-domains (TOPv2, by Chen and others; Schema-Guided Dialogue, by Rastogi
and others), from the training sets of CORPORA/atis and CORPORA/slog, and from our own model-labelled pairs.
No corpus of the panel in ablation.py is among them, and no assistant that few_pairs.py scores.
"""

import json
import random
import re
import sys
from collections import defaultdict
from itertools import product
from pathlib import Path
from typing import NamedTuple

from measuring import ASSISTANTS, requests_of

import gsgdsl
from gsgdsl.resources import bundled

sys.path.append(str(Path(__file__).parents[1]))
from support import assistant

TESTED, STRAYS = 100, 12  # sentences of a task; its near misses, and as many that are off topic
SEEN = "bank", "car", "house", "projects", "shop", "sports", "school", "warehouse"
SEEN += "office_de", "city_es", "hotel_fr", "farm_tr"
DOMAINS = ("ALARM", "TIMER"), ("MUSIC",), ("MESSAGE", "EVENT", "MUSIC"), ("GET_", "DIRECTIONS")


class Task(NamedTuple):
    name: str
    grammar: str
    train: list
    test: list
    strays: list  # sentences that should get no answer
    options: dict


def grouped(pairs, key):
    groups = defaultdict(list)
    for pair in {pair.sentence.lower(): pair for pair in pairs}.values():
        groups[key(pair.logical_form)].append(pair)
    return groups


def flattened(pair):
    """A tree of TOP as JSON, with the text of each outer slot. None if a slot comes twice."""
    intent, *tokens = pair.logical_form.split()
    slots, depth = [], 0
    for token in tokens:
        depth += token.startswith("[") - (token == "]")
        if depth == 1 and token.startswith("[SL:"):
            slots.append((token[4:].lower(), []))
        elif depth > 0 and token[0] not in "[]":
            slots[-1][1].append(token)
    frame = {"intent": intent[4:].lower()} | {slot: " ".join(words) for slot, words in slots}
    return gsgdsl.Example(pair.sentence, json.dumps(frame)) if len(frame) > len(slots) else None


def as_intent(pair):
    """A call with its arguments beside its name, so that all kinds have one set of slots."""
    call = json.loads(pair.logical_form)
    frame = {"intent": call["name"].rpartition(".")[2]} | call["arguments"]
    return gsgdsl.Example(pair.sentence, json.dumps(frame), context=pair.context)


def cut(groups, intents, each, rng):
    """So many pairs of each intent, and others to test."""
    drawn = [rng.sample(groups[intent], len(groups[intent])) for intent in intents]
    train = [pair for pairs in drawn for pair in pairs[: min(each, len(pairs) * 2 // 3)]]
    test = [pair for pairs in drawn for pair in pairs[-min(TESTED // 4, len(pairs) // 3) :]]
    return rng.sample(train, len(train)), rng.sample(test, min(len(test), TESTED))


def chatter(rng):
    lines = Path(__file__).with_name("chatter.txt").read_text().splitlines()[1:]
    return rng.sample(lines, STRAYS)


def strays_of(groups, intents, rng):
    return [rng.choice(groups[rng.choice(intents)]).sentence for _ in range(STRAYS)] + chatter(rng)


def command_tasks(trees, rng):
    """The near misses are other intents of the same domains."""
    groups = grouped(trees, lambda form: form.split()[0])
    groups = {name: own for name, own in groups.items() if len(own) > 40 and "UNSUPP" not in name}
    flat = {name: list(filter(None, map(flattened, own))) for name, own in groups.items()}
    for number, each in enumerate([6, 12, 10, 20, 15, 8, 40, 12, 25, 10, 15, 100, 60]):
        names = [name for name in sorted(groups) if re.search("|".join(DOMAINS[number % 4]), name)]
        rng.shuffle(names)
        near, chosen = names[:2], names[2:12]
        train, test = cut(flat if number % 3 else groups, chosen, each, rng)
        yield Task(f"top{number}", "auto", train, test, strays_of(groups, near, rng), {})


def service_tasks(calls, rng):
    """One intent of each domain, since a turn alone seldom tells those of a domain apart."""
    calls = [pair for pair in calls if json.loads(pair.logical_form)["arguments"]]
    groups = grouped(calls, lambda form: json.loads(form)["name"])
    for number, each in enumerate([10, 15, 12, 30, 8, 80]):
        names = [name for name in rng.sample(sorted(groups), len(groups)) if len(groups[name]) > 90]
        names = list({name.partition("_")[0]: name for name in names}.values())
        train, test = cut(groups, names[:5], each, rng)
        if number % 3:
            train, test = ([as_intent(pair) for pair in pairs] for pairs in (train, test))
        yield Task(f"calls{number}", "auto", train, test, strays_of(groups, names[5:], rng), {})


def assistant_tasks(auto):
    """Each also serves turned round, with its requests for pairs, and with no schema."""
    for number, name in enumerate(SEEN):
        requests = requests_of(name)
        train = auto.read_examples(ASSISTANTS / f"{name}.train.jsonl")
        test = [request for request in requests if request.logical_form]
        strays = [request.sentence for request in requests if not request.logical_form]
        schema = {"schema": ASSISTANTS / f"{name}.tools.json"}
        yield Task(name, "auto", train, test, strays, schema)
        if number % 2:
            train, test = ([as_intent(pair) for pair in pairs] for pairs in (train, test))
        yield Task(f"{name}-turned", "auto", test, train, strays, {})


def frame_tasks(corpora):
    rng, auto = random.Random(0), gsgdsl.compile("auto")
    yield from assistant_tasks(auto)
    yield from command_tasks(auto.read_examples(corpora / "other-domains/top.tsv"), rng)
    yield from service_tasks(auto.read_examples(corpora / "other-domains/calls.tsv"), rng)
    for write in (assistant.tool_call, assistant.salad_order):
        for size in (25, 100):
            pairs = assistant.pairs(write, size + TESTED // 2, size)
            name = f"{write.__name__}{size}"
            yield Task(name, "auto", pairs[:size], pairs[size:], chatter(rng), {})


def formal_tasks(corpora):
    """For the models that have no precedents: other forms, and frames that are not reranked."""
    rng, auto = random.Random(0), gsgdsl.compile("auto")
    for number, task in enumerate(frame_tasks(corpora)):
        if number % 2:
            yield task._replace(options=task.options | {"scoring": "generative"})
    flights = gsgdsl.compile("lambda").read_examples(corpora / "atis/train.tsv")
    trees = auto.read_examples(corpora / "other-domains/top.tsv")

    def strays(pairs):
        return [pair.sentence for pair in rng.sample(pairs, STRAYS)] + chatter(rng)

    for size, scoring in [*product((150, 500), ("generative", "loglinear")), (300, "loglinear")]:
        short = [pair for pair in rng.sample(flights, 1500) if len(pair.sentence.split()) < 13]
        options = {"scoring": scoring, "lexicon": corpora / "atis/lexicon.tsv"}
        train, test = short[:size], short[-TESTED:]
        yield Task(f"atis{size}{scoring}", "lambda", train, test, strays(trees), options)
    clauses = gsgdsl.compile("cogs").read_examples(corpora / "slog/train.tsv")
    for size in (100, 400):
        train, others = rng.sample(clauses[:16_000], size), clauses[16_000:]
        words = {word for pair in train for word in pair.sentence.lower().split()}
        test = [pair for pair in others if words.issuperset(pair.sentence.lower().split())]
        test = rng.sample(test, min(len(test), TESTED))
        yield Task(f"slog{size}", "cogs", train, test, strays(trees), {})
    for name, grammar in (("demo", "datalog"), ("commands", "commands")):
        folder = bundled("grammars") / name
        pairs = gsgdsl.compile(grammar).read_examples(folder / "train.tsv", folder / "test.tsv")
        options = {"lexicon": folder / "lexicon.tsv"}
        for fold in range(3):
            train = [pair for index, pair in enumerate(pairs) if index % 3 != fold]
            yield Task(f"{name}{fold}", grammar, train, pairs[fold::3], strays(flights), options)
    for size in (25, 100):
        pairs = assistant.pairs(assistant.label, size + TESTED // 2, size)
        yield Task(f"labels{size}", "auto", pairs[:size], pairs[size:], strays(flights), {})
