"""Says one dialect's common functions of dates in the other. What it does not know, it leaves."""

from __future__ import annotations

import re

from gsgrt.forms.notations.sql.shapes import head_of, mapped, node
from gsgrt.forms.terms import Kind, Term, name

# Of STRFTIME, and of TO_CHAR.
FORMATS = {"%Y": "YYYY", "%m": "MM", "%d": "DD", "%H": "HH24", "%M": "MI", "%S": "SS", "%W": "IW"}
FIELDS = {"year": "%Y", "month": "%m", "day": "%d", "dow": "%w", "hour": "%H", "minute": "%M"}
STARTS = {"year": "%Y-01-01", "month": "%Y-%m-01", "day": "%Y-%m-%d"}
DAY, EPOCH = "86400", "2440587.5"  # in seconds, and as a Julian day


def string(text: str) -> Term:
    return Term(Kind.STRING, text)


def cast(value: Term, type_: str) -> Term:
    return node("cast", value, name(type_))


def reworded(text: str, words: dict[str, str]) -> Term | None:
    """A format, if it has nothing else but punctuation."""
    known = "|".join(words)
    if not re.fullmatch(f"(?:{known}|[-:/ ])+", text):
        return None
    return string(re.sub(known, lambda match: words[match[0]], text))


def moment_in_postgres(value: Term, *modifiers: Term) -> Term | None:
    moment = cast(value, "timestamp")
    for modifier in modifiers:
        if head_of(modifier) == "period":
            moment = node("+", moment, node("interval", modifier))
        elif (unit := modifier.text.removeprefix("start of ")) in STARTS:
            moment = node("date_trunc", string(unit), moment)
        else:
            return None
    return moment


def for_postgres(head: str, first: Term, *rest: Term) -> Term | None:
    if head == "strftime" and rest and (moment := moment_in_postgres(*rest)):
        if first.text == "%w":
            return cast(node("extract", name("dow"), moment), "text")
        pattern = reworded(first.text, FORMATS)
        return pattern and node("to_char", moment, pattern)
    if head in ("date", "datetime", "julianday") and (moment := moment_in_postgres(first, *rest)):
        if head != "julianday":
            return cast(moment, "date") if head == "date" else moment
        days = node("/", node("extract", name("epoch"), moment), Term(Kind.NUMBER, DAY))
        return node("+", days, Term(Kind.NUMBER, EPOCH))
    return None


def for_sqlite(head: str, first: Term, *rest: Term) -> Term | None:
    if len(rest) != 1:
        return None
    (second,) = rest
    if head == "to_char":
        pattern = reworded(second.text, {theirs: ours for ours, theirs in FORMATS.items()})
        return pattern and node("strftime", pattern, first)
    if head in ("extract", "date_part") and first.text in FIELDS:
        return cast(node("strftime", string(FIELDS[first.text]), second), "integer")
    if head == "date_trunc" and first.text in STARTS:
        return node("strftime", string(STARTS[first.text]), second)
    if head == "cast" and second.text in ("date", "timestamp"):
        return node("date" if second.text == "date" else "datetime", first)
    if head in ("+", "-") and head_of(second) == "interval" and len(second.kids[1].kids) == 3:
        period = node("period", name(head), *second.kids[1].kids[1:])
        return node("date" if first.text == "current_date" else "datetime", first, period)
    return None


def translated(form: Term, dialect: str) -> Term:
    """A form of the other dialect, as this one says it."""
    form = mapped(form, lambda kid: translated(kid, dialect))
    if form.kind != Kind.APPLY or not form.kids[1:]:
        return form
    translate = for_sqlite if dialect == "sqlite" else for_postgres
    return translate(head_of(form), *form.kids[1:]) or form
