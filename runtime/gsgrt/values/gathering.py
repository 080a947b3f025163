"""Brings a day and its time together, where other words part them: "tomorrow, call Ann at 5"."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import permutations

from gsgrt.base.patterns import regex
from gsgrt.inputs.words import Given, Words
from gsgrt.values.finder import ValueFinder

MOMENT = regex(r".{10}[T ]\d\d?:\d\d|\d{10}$")  # a day with a time, or Unix time
MOST_PARTS = 3


def gathered(
    finder: ValueFinder, text: Words, given: Sequence[Given], stopwords: Container[str]
) -> str:
    """The text with the day right after the time, if the rules then read them as one."""
    found = {
        own[:2]: own.form.text for own in given if own.category and MOMENT.match(own.form.text)
    }
    spans = [s for s in found if not any(a <= s[0] and s[1] <= b and (a, b) != s for a, b in found)]
    spans.sort(key=lambda span: (found[span][11:16] == "00:00", span))  # a day alone is at midnight
    for time, day in permutations(spans, 2) if len(spans) <= MOST_PARTS else ():
        before = text.as_typed(max(time[0] - 1, 0), time[1])
        joint = finder.chart.splitter.split(f"{before} {text.as_typed(*day)}")
        if any(
            own.start <= 1 and own.end == len(joint.words) and own.end - own.start > day[1] - day[0]
            for own in finder.of_pair(joint, None)
            if MOMENT.match(own.candidates[0].form.text)
        ):
            first = day[0] - (day[0] > 0 and text.words[day[0] - 1] in stopwords)
            start, end, at = (
                text.spans[first][0],
                text.spans[day[1] - 1][1],
                text.spans[time[1] - 1][1],
            )
            moved, typed = " " + text.as_typed(*day), text.text
            if end <= at:
                return (typed[:start] + typed[end:at].lstrip(" ,") + moved + typed[at:]).strip()
            return typed[:at] + moved + typed[at:start].rstrip() + typed[end:]
    return ""
