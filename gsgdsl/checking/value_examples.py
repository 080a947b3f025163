"""Checks the examples beside value rules, as if they were said at one fixed time."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from gsgdsl.checking.question_examples import check_question_examples, is_about_questions
from gsgdsl.language.spec import Spec, ValueExample
from gsgrt.base.errors import Place
from gsgrt.engine.tables import Tables
from gsgrt.inputs.context import SOME_DAY
from gsgrt.values.chart import NO_FORM, Chart
from gsgrt.values.finder import Spanned, candidates_of, items_of, likeliest, occasion_of
from gsgrt.values.formats import Format, write
from gsgrt.values.functions import Pending
from gsgrt.values.measures import Measure, Scale, converted, figure
from gsgrt.values.times import Time

# A time is shown in the first of these that has all of it. A period also has its last day.
FORMATS = ("%H:%M", "%H:%M:%S", "%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S")


def writable(value: object) -> Iterator[object]:
    if isinstance(value, Time):
        for text in FORMATS:
            for formats in ([Format(text), Format(text, is_end=True)], [Format(text)]):
                yield Pending(partial(write, value, formats))
    elif isinstance(value, Measure):
        amount = converted(value, value.finest) or Fraction(0)
        yield f"{figure(amount)} {value.finest.name}"
    else:
        yield value.name if isinstance(value, Scale) else value


def shown(chart: Chart, text: str, example: ValueExample | None = None, category: str = "") -> str:
    """The likeliest value of the whole text, by the example's rules or else by the category."""
    phrases = [
        phrase
        for phrase in chart.phrases(text)
        if (phrase.start, phrase.end) == (0, len(text))
        if (phrase.rule in example.rules if example else phrase.category == category)
    ]
    ways = [list(writable(chart.calculator.value(phrase.form))) for phrase in phrases]
    for number in range(max(map(len, ways), default=0)):
        candidates = [
            candidate
            for phrase, values in zip(phrases, ways, strict=True)
            for value in values[number : number + 1]
            for candidate in candidates_of(value, occasion_of(SOME_DAY), phrase.choices)
        ]
        if candidates:
            best = likeliest(Spanned("", 0, 0, candidates), (), {})
            return "/".join(dict.fromkeys(item.text for item in items_of(best.form)))
    return "words" if any(phrase.form is NO_FORM for phrase in phrases) else ""


def check_value_examples(
    spec: Spec, tables: Tables | None = None
) -> Iterator[tuple[Place, str, str]]:
    """Each example's place and text, and what is wrong with it, if anything."""
    chart, examples = Chart(spec.values, spec.splitter), spec.value_examples
    if tables and tables.reads_questions:
        asked = [example for example in examples if is_about_questions(example, tables)]
        examples = [example for example in examples if example not in asked]
        yield from check_question_examples(asked, tables)
    for example in examples:
        value, failure = shown(chart, example.text, example), ""
        if not value:
            failure = "the rule gives these words no value"
        elif example.meaning not in ("", value):
            failure = f"it means {value}, if now is {SOME_DAY:%A %Y-%m-%dT%H:%M}"
        yield example.place, example.text, failure
