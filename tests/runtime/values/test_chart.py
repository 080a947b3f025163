"""The chart, the calendar and the formats, each against a slow and obvious way."""

import itertools
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsgdsl
import gsgdsl.testing
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.toolchain.passes import front_end
from gsgrt.inputs.context import moment_of
from gsgrt.values.chart import Chart
from gsgrt.values.finder import Spanned, candidates_of, likeliest, occasion_of

HEAD = 'gsg 1\nnotation term\nstart S\nS -> "x" for x\n'
DAYS = st.dates(date(1999, 1, 1), date(2040, 1, 1))
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split()  # noqa: SIM905


@cache
def chart_of(text):
    spec = front_end(gather_text(HEAD + text))[0]
    return Chart(spec.values, spec.splitter)


def value(phrase, category, form, now):
    """The likeliest by the defaults."""
    chart = chart_of(f"import english_values\nvalue Wanted -> {category}:$x for {form}\n")
    whole = (p for p in chart.phrases(phrase) if p[:3] == ("Wanted", 0, len(phrase)))
    occasion = occasion_of(moment_of(str(now)))
    candidates = [
        c for p in whole for c in candidates_of(chart.calculator.value(p.form), occasion, p.choices)
    ]
    if not candidates:
        return None
    best = likeliest(Spanned("", 0, 0, candidates), (), {}).form
    return [kid.text for kid in best.kids[1:]] or best.text


def day(phrase, now):
    return date.fromisoformat(value(phrase, "Day", 'write($x, "%Y-%m-%d")', now))


SUMS = """
value N copies number
value Term -> N -> "(" Sum:$a ")" for $a -> "twice" "of"? Term:$a for times($a, 2)
value Sum -> Term -> Sum:$a ("and" | "plus") Term:$b for plus($a, $b) -> Term:$a "by" Sum:$b for within(times($a, $b), 0, 20)
"""


def sums(words):
    """Every value of Sum, by trying every split."""
    values = set(terms(words))
    for at, word in enumerate(words):
        if word in ("and", "plus"):
            values |= {a + b for a in sums(words[:at]) for b in terms(words[at + 1 :])}
        if word == "by":
            values |= {
                a * b for a in terms(words[:at]) for b in sums(words[at + 1 :]) if a * b <= 20
            }
    return values


def terms(words):
    if len(words) == 1 and words[0].isdigit():
        return {int(words[0])}
    if words[:1] == ("twice",):
        return {2 * a for a in terms(words[1 + (words[1:2] == ("of",)) :])}
    return sums(words[1:-1]) if words[:1] == ("(",) and words[-1] == ")" else set()


PIECES = st.sampled_from(
    ["2 and", "3 by", "5 plus", "twice", "twice of", "( 2 and 3 ) by", "7", "of", ")", "2 or"]
)


@given(st.lists(PIECES, max_size=4))
def test_the_chart_finds_what_trying_every_split_does(pieces):
    words = tuple(" ".join([*pieces, "4"]).split())
    chart, text = chart_of(SUMS), " ".join(words)
    starts = list(itertools.accumulate((len(word) + 1 for word in words), initial=0))
    spans = itertools.combinations(range(len(words) + 1), 2)
    wanted = {(starts[a], starts[b] - 1, Fraction(v)) for a, b in spans for v in sums(words[a:b])}
    phrases = (p for p in chart.phrases(text) if p.category == "Sum")
    assert {(p.start, p.end, chart.calculator.value(p.form)) for p in phrases} == wanted


@settings(max_examples=40)
@given(DAYS, st.integers(0, 6), st.integers(1, 31))
def test_days_are_those_of_walking_through_the_calendar(today, weekday, number):
    ahead, back = ([today + timedelta(sign * n) for n in range(1, 500)] for sign in (1, -1))
    name = WEEKDAYS[weekday]
    assert day(name, today) == next(d for d in ahead if d.weekday() == weekday)
    assert day(f"last {name}", today) == next(d for d in back if d.weekday() == weekday)
    assert day(f"{name} next week", today) == today + timedelta(7 + weekday - today.weekday())
    assert (
        day(f"{number} business days ago", today)
        == [d for d in back if d.weekday() < 5][number - 1]
    )
    of_next_month = [d for d in ahead[:62] if d.month == today.month % 12 + 1]
    named = [d for d in of_next_month if d.weekday() == weekday]
    assert day(f"the last {name} of next month", today) == named[-1]
    assert day(f"the 2nd {name} of next month", today) == named[1]
    assert day("the end of next month", today) == of_next_month[-1]


@settings(max_examples=40)
@given(st.integers(0, 23), st.integers(1, 11))
def test_a_range_is_the_short_one_that_ends_as_it_is_said(end, length):
    start, period = (end - length) % 24, "am" if end < 12 else "pm"
    phrase = f"from {start % 12 or 12} to {end % 12 or 12} {period}"
    form = 'write($x, "%H:%M", end("%H:%M"))'
    assert value(phrase, "Period", form, "2024-05-15") == [f"{start:02}:00", f"{end:02}:00"]


@pytest.mark.parametrize(
    ("phrase", "format", "now", "expected"),
    [
        ("tomorrow at 9am", "%Y-%m-%dT%H:%M%:z", "2024-03-30T09:00[Europe/Paris]", "2024-03-31T09:00+02:00"),
        ("in 23 hours", "%Y-%m-%dT%H:%M%:z", "2024-03-30T09:00[Europe/Paris]", "2024-03-31T09:00+02:00"),
        ("in 24 hours", "%Y-%m-%dT%H:%M", "2024-03-30T09:00[Europe/Paris]", "2024-03-31T10:00"),
        ("in 1 hour", "%Y-%m-%dT%H:%M%:z", "2024-11-03T01:30-04:00[America/New_York]", "2024-11-03T01:30-05:00"),
        ("tomorrow at 2:30 am", "%Y-%m-%dT%H:%M%:z", "2024-03-30T09:00[Europe/Paris]", "2024-03-31T03:30+02:00"),
        ("tomorrow at 3 pm Pacific", "%Y-%m-%dT%H:%M", "2024-03-20T09:00[Europe/Paris]", "2024-03-21T23:00"),
        ("tomorrow at noon", "%Y-%m-%dT%H:%MZ", "2024-07-01T09:00+05:30", "2024-07-02T06:30Z"),
        ("tomorrow at noon", "%s", "2024-07-01T09:00Z", str(int(datetime.fromisoformat("2024-07-02T12:00Z").timestamp()))),
        ("tomorrow morning at 3", "%d/%m %-I %p", "2024-07-01", "02/07 3 AM"),
        ("tonight at 1", "%Y-%m-%dT%H:%M", "2024-07-01T20:00", "2024-07-02T01:00"),
        ("tomorrow at 3pm", "%H:%M", "2024-07-01", None),
        ("tomorrow at 3:30pm", "%Y-%m-%d %H", "2024-07-01", None),
    ],
)  # fmt: skip
def test_a_moment_is_written_whole_and_in_its_zone(phrase, format, now, expected):
    assert value(phrase, "Moment", f'write($x, "{format}")', now) == expected


@pytest.mark.parametrize(
    ("phrase", "form", "expected"),
    [
        ("2 hours and 10 minutes", "in($x, minute)", "130"),
        ("2 years", "in($x, month)", "24"),
        ("70°F", "in($x, celsius, 1)", "21.1"),
        ("4 dollars and 30 cents", "priced($x)", ["4.3", "USD"]),
        ("4 euros and 30 cents", "priced($x, 100)", ["430", "EUR"]),
        ("6 pounds 8 ounces", "stated($x)", ["6.5", "pound"]),
        ("90 minutes", "split($x, hour, minute)", ["1", "30"]),
        ("3 miles", "in($x, minute)", None),
        ("5 euros", "in($x, USD)", None),
    ],
)
def test_a_measure(phrase, form, expected):
    assert value(phrase, "Measure", form, "2024-05-15") == expected


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ('value V -> "a" for nearr(1, now)', "there is no function nearr"),
        ('value V -> "a" for shift(1)', "shift cannot take 1 arguments"),
        ('value V -> "a" for $x', r"no child gives \$x"),
        ("value V -> S", "there is no value category S"),
        ('value V -> "a"+', "has no `\\+`"),
        ('value V matches "("', "no regular expression"),
        ('value S -> "a"', "both a value and an ordinary category"),
        ("unit rod = 5 meter", "there is no unit meter"),
        ('cue maybe "perhaps"', "there is no cue maybe"),
    ],
)
def test_a_mistake_is_named(statement, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        chart_of(statement)


def test_a_rule_that_grows_for_ever_comes_to_an_end():
    chart = chart_of("value V copies number\nvalue V -> V:$n for plus($n, 1)")
    assert 1 < len(chart.phrases("1")) < 1000


def test_a_written_grammar_extends_a_library_and_tests_its_examples(write):
    source = """gsg 1
notation json
lowercase
import english_values
extend Holiday -> "Founders Day" for date(3, 9)  e.g. "Founders Day" means "2025-03-09"
value Until -> Day:$d for write($d, "%Y-%m-%d")  e.g. "tomorrow" means "2024-05-17"
start Pause
Pause -> "pause until" Until:$d for {until($d)}  e.g. "pause until May 5"
"""
    grammar = gsgdsl.compile(write(source))
    failures = [
        trial.failure for trial in gsgdsl.testing.run_trials(grammar, cases=1) if trial.failure
    ]
    assert failures == ["it means 2024-05-16, if now is Wednesday 2024-05-15T10:30"]
    model = grammar.train([gsgdsl.Example("pause until 5 May 2020", '{"until": "2020-05-05"}')])
    result = model.parse("pause until the day after Founders Day", context={"now": "2030-01-01"})
    assert result[0].logical_form == '{"until": "2030-03-10"}'
    (said,) = model.generate('{"until": "2031-02-03"}')
    assert model.parse(said.sentence)[0].logical_form == '{"until": "2031-02-03"}'
