"""How a language writes numbers, times and dates. The compiler fills these tables in."""

from __future__ import annotations

from dataclasses import dataclass, field


@dataclass
class Numerals:
    """Keys are case-folded, with a space wherever a number may be typed in two words."""

    decimal_mark: str = ""  # or none, if the language is not known
    cardinals: dict[str, int] = field(default_factory=dict)
    ordinals: dict[str, int] = field(default_factory=dict)
    scales: dict[str, int] = field(default_factory=dict)  # that build whole numbers
    multipliers: dict[str, int] = field(default_factory=dict)  # that only end one
    links: list[str] = field(default_factory=list)  # after a scale, or before a fraction
    minus: list[str] = field(default_factory=list)
    points: list[str] = field(default_factory=list)
    zeros: list[str] = field(default_factory=list)  # only as a digit among others
    articles: list[str] = field(default_factory=list)
    partitives: list[str] = field(default_factory=list)  # between a fraction and an article
    part: dict[str, int] = field(default_factory=dict)  # denominators, in the singular
    parts: dict[str, int] = field(default_factory=dict)
    amounts: dict[str, str] = field(default_factory=dict)  # fractions that need no numerator
    ordinal_endings: list[str] = field(default_factory=list)  # after digits
    below_zero: list[str] = field(default_factory=list)  # after a number, or after its unit
    idioms: list[str] = field(default_factory=list)  # two words that are one after a number
    fragments: list[str] = field(default_factory=list)  # of numbers that these tables cannot read
    units: list[str] = field(default_factory=list)  # that may be joined to a figure
    synonyms: list[list[str]] = field(default_factory=list)  # the words for each unit


@dataclass
class Calendar:
    """Keys are case-folded phrases."""

    months: dict[str, int] = field(default_factory=dict)
    day_first: bool = False
    year_first: bool = False
    date_mark: str = "/"
    date_links: list[str] = field(default_factory=list)
    time_mark: str = ":"  # between hours and minutes. A colon is read too.
    periods: dict[str, list[int]] = field(default_factory=dict)  # from this hour, before that
    named_hours: dict[str, int] = field(default_factory=dict)
    hour_marks: list[str] = field(default_factory=list)
    past: list[str] = field(default_factory=list)
    before: list[str] = field(default_factory=list)
    hour_first: bool = False  # before the minutes that are past it or before it
    half_before: bool = False  # half with an hour is the half that leads up to it
    units: dict[str, int] = field(default_factory=dict)  # from years, 0, to seconds, 6
    # For generation. The formats are for `str.format`.
    month_names: list[str] = field(default_factory=list)
    date_format: str = ""
    day_format: str = ""
    time_formats: list[str] = field(default_factory=list)  # before and after noon, if they differ
    unit_formats: list[dict[str, str]] = field(default_factory=list)  # by plural category
    plurals: list[str] = field(default_factory=list)  # the category of each count below 200
