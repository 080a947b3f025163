"""Takes from CLDR how a language writes times, dates and durations."""

from __future__ import annotations

import re

from babel import Locale
from babel.dates import tokenize_pattern

from gsgdsl.language.locales.symbols import unit_patterns, unit_words
from gsgrt.inputs.conventions import Calendar
from gsgrt.inputs.numbers.reader import folded

UNITS = ("year", "month", "week", "day", "hour", "minute", "second")
FIELDS = {"y": "{year}", "M": "{month}", "L": "{month}", "d": "{day}", "h": "{hour}", "K": "{hour}"}
CONTEXTS, WIDTHS = ("format", "stand-alone"), ("wide", "abbreviated")
HOUR = 3600


def phrase(text: str) -> str:
    return " ".join(folded(text).split()).rstrip(".")


def format_of(pattern: object, fields: dict[str, str]) -> str:
    pieces = []
    for kind, value in tokenize_pattern(str(pattern)):
        if kind == "chars":
            pieces.append(str(value))
        else:
            is_figure = value[0] in "ML" and int(value[1]) < 3
            pieces.append("{number}" if is_figure else fields.get(value[0], ""))
    return " ".join("".join(pieces).split())


def add_figures(calendar: Calendar, locale: Locale) -> None:
    """The order and the marks of dates and times that have no words."""
    short = locale.date_formats["short"].pattern
    calendar.day_first = short.index("d") < short.index("M")
    calendar.year_first = short.index("y") < short.index("M")
    calendar.date_mark = next((mark for mark in short if mark in "./-"), "/")
    is_dotted = re.search(r"[HhKk]\.m", locale.time_formats["short"].pattern)
    calendar.time_mark = "." if is_dotted else ":"


def add_dates(calendar: Calendar, locale: Locale) -> None:
    for names in (locale.months[context][width] for context in CONTEXTS for width in WIDTHS):
        calendar.months |= {phrase(name): n for n, name in names.items() if not name.isdigit()}
    calendar.month_names = [locale.months["format"]["wide"][n] for n in range(1, 13)]
    calendar.date_format = format_of(locale.date_formats["long"].pattern, FIELDS)
    calendar.day_format = format_of(locale.datetime_skeletons["MMMMd"].pattern, FIELDS)
    literal = re.sub(r"\{\w+\}", " ", f"{calendar.date_format} {calendar.day_format}")
    calendar.date_links = sorted(set(re.findall(r"[^\W\d]+", folded(literal))))


def add_times(calendar: Calendar, locale: Locale) -> None:
    hours = {"am": [0, 12], "pm": [12, 24]}
    named = {}
    for period, (rule, *_) in locale.day_period_rules.get(None, {}).items():
        if "at" in rule:
            named[period] = rule["at"] // HOUR
        else:
            first, last = rule["from"] // HOUR, rule["before"] // HOUR
            hours[period] = [first, last + 24 * (last <= first)]
    for context in CONTEXTS:
        for names in (locale.day_periods[context].get(width, {}) for width in WIDTHS):
            for period, name in names.items():
                if period in named:
                    calendar.named_hours[phrase(name)] = named[period]
                elif period in hours:
                    calendar.periods.setdefault(phrase(name), hours[period])
    if "a" in (pattern := locale.time_formats["short"].pattern):
        names = locale.day_periods["format"]["abbreviated"]
        fields = FIELDS | {"m": "{minute}"}
        calendar.time_formats = [format_of(pattern, fields | {"a": names[p]}) for p in ("am", "pm")]


def calendar_of(locale: Locale) -> Calendar:
    calendar = Calendar(plurals=[locale.plural_form(count) for count in range(200)])
    add_dates(calendar, locale)
    add_times(calendar, locale)
    patterns = unit_patterns(locale)
    for place, unit in enumerate(UNITS):  # a letter that two units share goes to the smaller
        lengths = patterns.get(f"duration-{unit}", {})
        calendar.units |= dict.fromkeys(unit_words(lengths), place)
        calendar.unit_formats.append(dict(lengths.get("long") or lengths.get("short") or {}))
    return calendar


def wordless_calendar(region: Locale) -> Calendar:
    """It says dates in figures, and durations with the symbols that CLDR gives any language."""
    root = calendar_of(Locale("root"))
    return Calendar(
        periods=root.periods,
        units=root.units,
        date_format=format_of(region.date_formats["short"].pattern, FIELDS),
        day_format=format_of(region.datetime_skeletons["Md"].pattern, FIELDS),
        unit_formats=root.unit_formats,
        plurals=root.plurals,
    )
