"""Checks the parts of the tables that Python reads, and the terms that C is given."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Container, Iterable
from fractions import Fraction
from typing import Any, get_args, get_origin, get_type_hints

from gsgrt.engine.agreement import Agreement
from gsgrt.engine.counts import family_depths
from gsgrt.engine.tables import Family, Tables
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.forms.notations.operators import LOOSEST, NUMBER
from gsgrt.forms.notations.sql import DIALECTS
from gsgrt.forms.terms import ANY, ATOMS, ONLY, Kind
from gsgrt.inputs.conventions import Calendar, Numerals
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.values import TIMES
from gsgrt.inputs.words import Splitter
from gsgrt.storage.compiled.faults import require
from gsgrt.storage.validation import Shape, Within, has_shape, is_amount, is_weight
from gsgrt.values.rules import COPIED, MOST_OPTIONAL, ValueRules

UNITS, PLURALS = 7, 200  # as a Calendar has them
FRACTION = re.compile(r"[0-9]{1,30}(/[1-9][0-9]{0,30})?")


def shape_of(annotation: Any) -> Shape:
    """The JSON that a value of this type is saved as."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is dict:
        return {str: shape_of(arguments[1])}
    if origin is tuple and ... not in arguments:
        return tuple(map(shape_of, arguments))
    if origin:
        return [shape_of(arguments[0])]
    if dataclasses.is_dataclass(annotation):
        return {name: shape_of(hint) for name, hint in get_type_hints(annotation).items()}
    if issubclass(annotation, tuple):
        return tuple(map(shape_of, get_type_hints(annotation).values()))
    return annotation


def is_ratio(text: Any) -> bool:
    return type(text) is str and bool(re.fullmatch(r"-?[0-9]{1,200}(/[1-9][0-9]{0,200})?", text))


def is_constant(row: Any, earlier: list[Any]) -> bool:
    """A constant is an atom, a rest, or a hole that holds something."""
    kind, text, kids, sorts, may = row
    if not all(0 <= kid < len(earlier) for kid in kids):
        return False
    if kind != Kind.HOLE:
        is_atom = Kind.NAME <= kind <= Kind.STRING and not may
        is_written = kind != Kind.NUMBER or re.fullmatch(NUMBER, text)
        return bool((is_atom or kind == Kind.REST) and is_written and not kids and not sorts)
    kinds = {earlier[kid][0] for kid in kids}
    if any(listed > Kind.STRING for listed in kinds):
        return False
    if ONLY < sorts <= ONLY | ATOMS:
        return any(sorts >> (listed - Kind.NAME) & 1 for listed in kinds)
    return bool(0 < sorts <= ANY)


def check_fields(fields: Any) -> None:
    """Before they are loaded: each has the type that its class declares."""
    require(has_shape(fields, {"terms": list}), '"terms"')
    require(has_shape(fields["terms"], [(int, str, [int], int, Within(0, 2**32))]), "a term")
    rows: list[Any] = []
    for number, row in enumerate(fields["terms"]):
        require(is_constant(row, rows), f"term {number}")
        rows.append(row)
    term = Within(0, len(rows))
    atoms = [lambda number: term(number) and rows[number][0] <= Kind.STRING]
    shapes: dict[str, Shape] = {
        "notation": shape_of(NotationSpec),
        "splitter": shape_of(Splitter),
        "usage": shape_of(Usage),
        "start": int,
        "without": [str],
        "weights": lambda value: value == [] or has_shape(value, (is_weight, is_weight)),
        "scoring": str,
        "beam": Within(0, 2**16),
        "abstain": lambda value: type(value) in (int, float) and 0 <= value <= 1,
        "families": [shape_of(Family)],
        "agreement": shape_of(Agreement),
        "constants": [term],
        "equalities": atoms,
        "scaffolding": atoms,
        "transformations": {str: [int]},
        "features": {str: int},
        "arrays": {str: list},
        "values": {
            "rules": [(str, [str], [int], list, is_amount, str)],
            "patterns": {str: str},
            "copies": {str: lambda kind: kind in COPIED},
            "units": {str: (str, is_ratio, is_ratio)},
        },
    }
    for name, shape in shapes.items():
        require(has_shape(fields.get(name), shape), f'"{name}"')


def is_sound_notation(spec: NotationSpec) -> bool:
    return (
        spec.name in NOTATIONS
        and spec.dialect in ("", *DIALECTS)
        and all(len(pair) == 2 for pair in spec.joins)
        and all(
            symbol and 0 <= looseness <= LOOSEST and fixity in ("left", "right", "prefix")
            for symbol, looseness, fixity in spec.operators
        )
    )


def are_sound_numerals(numerals: Numerals) -> bool:
    factors = numerals.scales, numerals.multipliers, numerals.part, numerals.parts
    return (
        numerals.decimal_mark in ("", ".", ",")
        and all(
            0 <= n < 10**100 for n in (*numerals.cardinals.values(), *numerals.ordinals.values())
        )
        and all(0 < n < 10**100 for table in factors for n in table.values())
        and all(map(FRACTION.fullmatch, numerals.amounts.values()))
    )


def have_only(names: str, formats: Iterable[str]) -> bool:
    """Whether `str.format` will do no more than fill in these names."""
    plain = re.compile(rf"(?:[^{{}}]|\{{(?:{names})\}})*")
    return all(map(plain.fullmatch, formats))


def is_sound_calendar(calendar: Calendar, is_used: bool) -> bool:
    hour: Callable[[int], bool] = Within(0, 49)
    sizes = len(calendar.unit_formats), len(calendar.plurals)
    return (
        (sizes == (UNITS, PLURALS) or not is_used)
        and len(calendar.month_names) in (0, 12)
        and all(map(Within(1, 13), calendar.months.values()))
        and all(map(Within(0, UNITS), calendar.units.values()))
        and all(map(hour, calendar.named_hours.values()))
        and all(has_shape(p, (hour, hour)) and p[0] < p[1] for p in calendar.periods.values())
        and have_only("year|month|number|day", [calendar.date_format, calendar.day_format])
        and have_only("hour|minute", calendar.time_formats)
        and all(have_only("0", formats.values()) for formats in calendar.unit_formats)
    )


def is_sound_agreement(tables: Tables) -> bool:
    agreement = tables.agreement
    marks = (
        mark for marking in agreement.markings.values() for c in marking.children for mark in c
    )
    return (
        all(mark.property in agreement.properties for mark in marks)
        and all(not f.paradigm or f.paradigm in agreement.paradigms for f in tables.families)
        and all(
            row and len(row) == len(paradigm.columns)
            for paradigm in agreement.paradigms.values()
            for row in paradigm.rows
        )
    )


def is_template(template: Any, parts: Container[int]) -> bool:
    if type(template) is not list or len(template) < 2:
        return False
    kind, first, *inner = template
    if kind == "call":
        return type(first) is str and all(is_template(own, parts) for own in inner)
    if kind == "part":
        return not inner and type(first) is int and first in parts
    is_number = type(first) is str and re.fullmatch(r"-?[0-9.]{1,40}([eE][-+]?[0-9]{1,2})?", first)
    is_number = is_number and re.fullmatch(NUMBER, first)
    return not inner and type(first) is str and (kind != "number" or bool(is_number))


def are_sound_values(values: ValueRules) -> bool:
    try:
        list(map(re.compile, values.patterns.values()))
    except (re.error, OverflowError):
        return False
    return all(
        unit.base in values.units and Fraction(unit.size) > 0 for unit in values.units.values()
    ) and all(
        len(rule.optional) <= MOST_OPTIONAL
        and (needed := set(range(len(rule.children))).difference(rule.optional))
        and (not rule.template or is_template(rule.template, needed))
        for rule in values.rules
    )


def check_declarations(tables: Tables) -> None:
    """After they are loaded: each has a value that a grammar could have given it."""
    copied = {*(family.copies for family in tables.families), *tables.values.copies.values()}
    reads_times = not copied.isdisjoint(TIMES)
    require(are_sound_values(tables.values), "the rules of values")
    require(len(family_depths(tables)) == len(tables.families) + 2, "a category's name")
    require(is_sound_notation(tables.notation_spec), "the notation")
    require(are_sound_numerals(tables.splitter.numerals), "the table of numbers")
    require(is_sound_calendar(tables.splitter.calendar, reads_times), "the calendar")
    require(is_sound_agreement(tables), "the agreement")
