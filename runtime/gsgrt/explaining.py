"""What a model did with a sentence, and what it has learned."""

from __future__ import annotations

import html
from collections import defaultdict
from dataclasses import dataclass

from gsgrt import limits
from gsgrt.answering import find_readings, weigh
from gsgrt.corpus import read_form
from gsgrt.derivation import Derivation
from gsgrt.errors import error
from gsgrt.notations.plain import show
from gsgrt.parsing import MAX_STEPS, Parser
from gsgrt.terms import Term
from gsgrt.text import Words
from gsgrt.tracing import best_derivation, where_stuck


@dataclass(frozen=True)
class Account:
    """A form's score and derivation. Without them, `problem` says why."""

    logical_form: str
    log_probability: float | None = None
    log_prior: float | None = None
    derivation: Derivation | None = None
    problem: str = ""

    def _summary(self) -> str:
        lines = [self.logical_form, self.problem]
        if self.log_probability is not None:
            lines.append(
                f"log probability {self.log_probability:.2f}, with the prior's {self.log_prior:.2f}"
            )
        return "\n".join(filter(None, lines))


@dataclass(frozen=True)
class Explanation:
    """The best parse, and the form that was asked about if it is another."""

    best: Account
    given: Account | None = None

    def _sections(self) -> list[tuple[str, Derivation | None]]:
        sections = [(f"Best parse: {self.best._summary()}", self.best.derivation)]
        if given := self.given:
            sections.append((f"Given form: {given._summary()}", given.derivation))
            if given.log_probability is not None and self.best.log_probability is not None:
                gap = given.log_probability - self.best.log_probability
                prior = (given.log_prior or 0) - (self.best.log_prior or 0)
                split = f"prior {prior:+.2f}, derivation {gap - prior:+.2f}"
                verdict = f"Given less best: {gap:+.2f} ({split})"
                sections.append((verdict, None))
        return sections

    def __str__(self) -> str:
        return "\n\n".join(str(part) for section in self._sections() for part in section if part)

    def _repr_html_(self) -> str:
        return "".join(
            f"<pre>{html.escape(text)}</pre>" + (tree._repr_html_() if tree else "")
            for text, tree in self._sections()
        )


@dataclass(frozen=True)
class Lesson:
    """A rule or phrase that a category has learned for these values of its features."""

    category: str
    features: tuple[str, ...]
    choice: str
    count: float
    probability: float


def account(parser: Parser, text: Words, form: Term) -> Account:
    written = parser.tables.notation.write(form)
    if not (found := parser.score(text, form)):
        return Account(written, problem=f"no derivation: {where_stuck(parser, text, form)}")
    with parser.scratch():
        well_typed = parser.call("run_types", parser.intern(form))
    problem = (
        ""
        if well_typed
        else "it is ill-typed" + ", so the parser never gives it" * (not parser.facts)
    )
    return Account(written, found.best, found.prior, best_derivation(parser, text, form), problem)


def explain(parser: Parser, sentence: str, logical_form: str | None) -> Explanation:
    form = None if logical_form is None else read_form(parser.tables.notation, logical_form)
    text = parser.tables.splitter.split(sentence)
    if not text.words:
        raise error("the sentence has no words")
    if len(text.words) > limits.WORDS.value:
        raise error(limits.WORDS.refusal("the sentence"))
    readings, _, reason = find_readings(parser, text, 1, MAX_STEPS)
    if not readings:
        return Explanation(Account("none", problem=reason), form and account(parser, text, form))
    found, dropped = weigh(parser, text, readings)[0].reading
    skipped = f"skipping {', '.join(text.words[i] for i in dropped)}" if dropped else ""
    tree = best_derivation(parser, text.without(dropped), found.said or found.form)
    best = Account(
        parser.tables.notation.write(parser.filled(found.form)),
        found.best,
        found.prior,
        tree,
        skipped,
    )
    return Explanation(
        best, account(parser, text, form) if form and (skipped or form != found.form) else None
    )


def lessons(parser: Parser) -> list[Lesson]:
    """By category and feature values, the commonest choice first."""
    found = []
    for number, family in enumerate(parser.tables.families):
        counts = defaultdict(list)
        for count in parser.learned.hdps[family.name].counts:
            counts[count.path].append(count)
        for path in sorted(counts):
            restaurant = number
            for value in path:
                restaurant = parser.call(
                    "restaurant_below", restaurant, parser.intern(value), False
                )
            for _, dish, customers in sorted(counts[path], key=lambda count: -count.customers):
                key = dish.value if family.rules else parser.intern(dish)
                choice = (
                    family.rules[key]
                    if family.rules
                    else parser.tables.splitter.join(w.text for w in dish.kids)
                )
                probability = parser.lib.gsg_read_probability(parser.handle, restaurant, key)
                found.append(
                    Lesson(family.name, tuple(map(show, path)), choice, customers, probability)
                )
    return found
