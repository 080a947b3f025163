"""Gets rules for forms that are no frames: a shipped grammar's or induced ones, by a trial."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from gsgdsl.auto.notations import declarations, readable
from gsgdsl.auto.splitting import ENGLISH
from gsgdsl.induction.formalism import read_formalism
from gsgdsl.induction.inducer import AUTO, Inducer
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Declaration, Draft
from gsgdsl.language.syntax.gather import gather, gather_text
from gsgdsl.toolchain.driver import tables_of
from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.base.files import PathLike
from gsgrt.base.progress import Progress
from gsgrt.forms.notations import NotationSpec
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.knowledge.lexicon import Lexicon

SHIPPED = ("datalog", "funql", "lambda", "cogs")  # all for English
SAMPLE, LEAST_DERIVED = 40, 0.7
FOLDS, LEAST_PAIRS, MOST_HELD_OUT, MOST_TRAINED = 5, 25, 150, 800
GOOD_ENOUGH = 0.8  # for a shipped grammar, which induced rules have never been seen to beat by then
# A shipped grammar and induced rules miss different forms. They vote if there are this many pairs,
# and in the trial the loser gets at least this share of the winner's right answers.
VOTING_PAIRS, VOTING_SHARE = 200, 0.8
VOTERS = ("lambda",)  # beside the others, induced rules are much slower, or worse on new shapes
INDUCED, WHOLE = "induced rules", "a rule for each shape of query"

Writer = Callable[[list[Example]], Draft]


def grammar_of(draft: Draft) -> Grammar:
    return Grammar(tables_of(gather_text(print_grammar(draft))))


def importing(name: str, examples: list[Example]) -> Draft:
    return Draft([Declaration("import", ending=name)])


def inducing(inducer: Inducer, examples: list[Example]) -> Draft:
    return inducer.draft(examples)[0]


def fitting(
    spec: NotationSpec, examples: Sequence[Example], files: dict[str, Any]
) -> Iterator[str]:
    """The shipped grammars that derive most of a sample."""
    sample = list(examples[:: len(examples) // SAMPLE + 1])
    for name in SHIPPED:
        notation = read_formalism(gather(name)).notation
        traits = ((s.name, bool(s.binders), bool(s.operators)) for s in (spec, notation.spec))
        if len(set(traits)) > 1:
            continue
        if len(readable(notation, (e.logical_form for e in examples))) == len(examples):
            grammar = grammar_of(importing(name, sample))
            model = grammar.train(
                sample,
                iterations=1,
                chains=1,
                without=["spans", "calibration"],
                scoring="generative",
                **files,
            )
            if len(model.underivable) <= (1 - LEAST_DERIVED) * len(sample):
                yield name


def trial(write: Writer, examples: Sequence[Example], files: dict[str, Any]) -> tuple[int, int]:
    """How many held-out pairs a quick model gets right, and of how many."""
    held_out = examples[::FOLDS]
    rest = [example for index, example in enumerate(examples) if index % FOLDS]
    rest = rest[:: len(rest) // (MOST_TRAINED + 1) + 1]
    model = grammar_of(write(rest)).train(
        rest, iterations=8, chains=2, without="calibration", **files
    )
    score = model.evaluate(held_out[:: len(held_out) // (MOST_HELD_OUT + 1) + 1], min_confidence=0)
    return score.correct, score.total


def rules_for_queries(
    spec: NotationSpec,
    splitting: list[Declaration],
    examples: Sequence[Example],
    lexicon: Lexicon | None,
    types: PathLike | None,
    progress: Progress,
) -> tuple[list[str], Draft, Draft | None]:
    """What it found, in a few sentences, the grammar, and any that votes with it."""
    files = {"lexicon": lexicon, "types": types}
    right: dict[str, int] = {}
    with warnings.catch_warnings(action="ignore", category=GsgWarning):
        shipped = list(fitting(spec, examples, files)) if ENGLISH in splitting else []
        writers: dict[str, Writer] = {
            f"the shipped grammar {name}": partial(importing, name) for name in shipped
        }
        may_vote = len(shipped) == 1 and len(examples) >= VOTING_PAIRS and shipped[0] in VOTERS
        formalism = print_grammar(Draft([*declarations(spec), *splitting], spec))
        sources = gather(shipped[0]) if may_vote else gather_text(formalism)  # voters write alike
        if spec.name == "sql":
            writers[WHOLE] = partial(inducing, Inducer(sources, "whole", None, lexicon, types))
        writers[INDUCED] = partial(inducing, Inducer(sources, AUTO, None, lexicon, types))
        is_tried = len(writers) > 1 and len(examples) >= LEAST_PAIRS
        for name, write in writers.items() if is_tried else ():
            progress(f"Trying {name}", 0, 0)
            try:
                right[name], total = trial(write, examples, files)
            except GsgError:
                if name != INDUCED:  # which are no choice if the pairs do not align
                    raise
            if not may_vote and max(right.values()) >= GOOD_ENOUGH * total:
                break
    good = (name for name in right if right[name] >= GOOD_ENOUGH * total)
    best = next(good, max(writers, key=lambda name: right.get(name, 0)))
    findings = [f"The forms are no frames, so it uses {best}."]
    if right:
        results = ", ".join(f"{count} with {name}" for name, count in right.items())
        findings.append(f"Right in a quick trial on {total} held-out pairs: {results}.")
    progress("Writing the rules", 0, 0)
    draft, second = writers[best](list(examples)), None
    for name in right if may_vote else ():
        if name != best and right[name] >= VOTING_SHARE * right[best]:
            with suppress(GsgError):  # all the pairs may not align, though the trial's did
                second = writers[name](list(examples))
                findings.append(f"A model from auto also has {name}, and the two vote.")
    return findings, draft, second
