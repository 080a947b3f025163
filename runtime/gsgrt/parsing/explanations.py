"""What a model did with a sentence, and what it has learned."""

from __future__ import annotations

import html
from collections import defaultdict
from dataclasses import dataclass

from gsgrt.base import limits
from gsgrt.base.errors import error
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import Term
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import read_form
from gsgrt.parsing.dead_ends import where_stuck
from gsgrt.parsing.parser import Parser
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import schema_fault
from gsgrt.search.derivations import Derivation, best_derivation
from gsgrt.search.searcher import MAX_STEPS, Candidate, Searcher


@dataclass(frozen=True)
class Account:
    """A form's score and derivation, as one half of an `Explanation`.

    Attributes:
        logical_form: The form.
        log_probability: Of the form together with its best derivation.
        log_prior: The prior's share of that.
        derivation: The best one.
        problem: Why there is no score or derivation, if there is none.
        log_spans: The span scores' share of `log_probability`.
    """

    logical_form: str
    log_probability: float | None = None
    log_prior: float | None = None
    derivation: Derivation | None = None
    problem: str = ""
    log_spans: float = 0.0

    def _summary(self) -> str:
        lines = [self.logical_form, self.problem]
        if self.log_probability is not None:
            spans = f" and the span scores' {self.log_spans:.2f}" if self.log_spans else ""
            prior = f"with the prior's {self.log_prior:.2f}"
            lines.append(f"log probability {self.log_probability:.2f}, {prior}{spans}")
        return "\n".join(filter(None, lines))


@dataclass(frozen=True)
class Explanation:
    """The result of `Model.explain`. `str` gives what `gsgc explain` prints.

    Attributes:
        best: The best parse.
        given: The form that was asked about, if it is another.
    """

    best: Account
    given: Account | None = None

    def _sections(self) -> list[tuple[str, Derivation | None]]:
        sections = [(f"Best parse: {self.best._summary()}", self.best.derivation)]
        if given := self.given:
            sections.append((f"Given form: {given._summary()}", given.derivation))
            if given.log_probability is not None and self.best.log_probability is not None:
                gap = given.log_probability - self.best.log_probability
                prior = (given.log_prior or 0) - (self.best.log_prior or 0)
                spans = given.log_spans - self.best.log_spans
                split = f"prior {prior:+.2f}, derivation {gap - prior - spans:+.2f}"
                split += f", span scores {spans:+.2f}" if spans else ""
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
    """A rule or phrase that a category has learned, from `Model.lessons`.

    Attributes:
        category: Its name.
        features: The values of its features, for which it learned this.
        choice: The rule or the phrase.
        count: How often training used it, on average.
        probability: Of this choice, given those values.
    """

    category: str
    features: tuple[str, ...]
    choice: str
    count: float
    probability: float


def account_of(parser: Parser, candidate: Candidate, form: Term, problem: str) -> Account:
    searcher, scores = parser.searcher, parser.learned.spans
    strength, temperature = (scores.strength, scores.temperature) if scores else (0, 1)
    return Account(
        parser.writer.write(searcher, candidate.sentence, form, candidate),
        candidate.best - parser.ranker.penalty(candidate),
        candidate.prior / temperature,
        best_derivation(searcher, candidate.sentence, candidate.derived, candidate),
        problem,
        strength * candidate.spans / temperature,
    )


def account(parser: Parser, sentence: Sentence, form: Term) -> Account:
    searcher = parser.searcher
    if not (candidate := searcher.score(sentence, form)):
        problem = f"no derivation: {where_stuck(searcher, sentence.text, form)}"
        return Account(parser.writer.write(searcher, sentence, form), problem=problem)
    with searcher.scratch():
        well_typed = searcher.call("run_types", searcher.intern(form))
        obeys = searcher.call("run_constraints", searcher.intern(form))
    problem = ""
    if not obeys:
        problem = "it breaks a schema, or has a symbol where none of its sort has been"
    elif fault := schema_fault(searcher, form):
        problem = f"it breaks the schema: {fault}"
    elif not well_typed:
        problem = "it is ill-typed" + ("" if searcher.facts else ", so the parser never gives it")
    return account_of(parser, candidate, form, problem)


def explain(
    parser: Parser, typed: str, logical_form: str | None, context: Context | None
) -> Explanation:
    form = None if logical_form is None else read_form(parser.tables.notation, logical_form)
    if not (text := parser.tables.splitter.split(typed)).words:
        raise error("the sentence has no words")
    if len(text.words) > limits.WORDS.value:
        raise error(limits.WORDS.refusal("the sentence"))
    sentence = parser.searcher.read(text, context)
    forms, _, reason = parser.list_forms(sentence, 1, MAX_STEPS)
    if not forms:
        return Explanation(
            Account("none", problem=reason), form and account(parser, sentence, form)
        )
    best = parser.ranker.rank(sentence, forms)[0]
    parse = parser.describe(sentence, best, best.share)
    notes = [f"skipping {', '.join(parse.skipped)}"] if parse.skipped else []
    notes += (f'"{word}" borrows the meaning of "{known}"' for word, known in parse.borrowed)
    is_other = parse.skipped or form != best.candidate.form
    given = account(parser, sentence, form) if form and is_other else None
    return Explanation(account_of(parser, best.candidate, best.form, "\n".join(notes)), given)


def lessons(searcher: Searcher) -> list[Lesson]:
    """By category and feature values, the commonest choice first."""
    lessons = []
    for number, family in enumerate(searcher.tables.families):
        counts = defaultdict(list)
        for count in searcher.learned.hdps[family.name].counts:
            counts[count.path].append(count)
        for path in sorted(counts):
            restaurant = number
            for value in path:
                restaurant = searcher.call(
                    "restaurant_below", restaurant, searcher.intern(value), False
                )
            for _, dish, customers in sorted(counts[path], key=lambda count: -count.customers):
                key = dish.value if family.rules else searcher.intern(dish)
                choice = (
                    family.rules[key]
                    if family.rules
                    else searcher.tables.splitter.join(w.text for w in dish.kids)
                )
                probability = searcher.lib.gsg_read_probability(searcher.handle, restaurant, key)
                lessons.append(
                    Lesson(family.name, tuple(map(show, path)), choice, customers, probability)
                )
    return lessons
