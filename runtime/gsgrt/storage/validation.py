"""Checks what a model file holds before the runtime or C relies on it.

The checksum catches accidents. These checks are for a file that was made to pass it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from gsgrt.engine.counts import family_depths
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.settings import REFINEMENTS, SCORINGS
from gsgrt.engine.tables import Role, Tables
from gsgrt.engine.weights import MOST_WEIGHT
from gsgrt.forms.notations.sql import DIALECTS
from gsgrt.forms.terms import Kind, Term

MAX_HEIGHT, MAX_PARTS, MAX_VARIABLE, MAX_MEMBERS = 990, 10**6, 31, 62

# A shape is a type, a test, a tuple of shapes, a list or dict of one shape, or named fields.
Shape = Any


def has_shape(value: Any, shape: Shape) -> bool:
    if isinstance(shape, type):
        return type(value) is shape
    if isinstance(shape, tuple):
        return (
            type(value) is list and len(value) == len(shape) and all(map(has_shape, value, shape))
        )
    if isinstance(shape, list):
        return type(value) is list and all(has_shape(item, shape[0]) for item in value)
    if isinstance(shape, dict) and str in shape:
        return type(value) is dict and all(has_shape(item, shape[str]) for item in value.values())
    if isinstance(shape, dict):
        return type(value) is dict and all(has_shape(value.get(key), shape[key]) for key in shape)
    return bool(shape(value))


def within(least: int, end: int) -> Callable[[Any], bool]:
    return lambda value: type(value) is int and least <= value < end


def is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 1e-30 < value < 1e30


def is_weight(value: Any) -> bool:
    return type(value) is float and 0 <= value <= MOST_WEIGHT


def is_feature_weight(value: Any) -> bool:
    return type(value) is float and abs(value) < 1e6


def shape_like(default: object) -> Shape:
    """Of a field of the plan."""
    names = [lambda name: name in (*REFINEMENTS, "all")]
    return {tuple: names, int: within(0, 10**6), float: is_weight, bool: bool}[type(default)]


def is_term_row(row: Any, earlier: list[Any]) -> bool:
    kind, text, kids, value, may = row
    if not (type(text) is str and type(kids) is list and type(may) is int and not may):
        return False
    if not (all(map(within(0, len(earlier)), kids)) and within(Kind.NAME, Kind.HOLE)(kind)):
        return False
    most = {Kind.VARIABLE: MAX_VARIABLE, Kind.INDEX: MAX_PARTS}.get(kind, 0)
    if not within(0, most + 1)(value) or (text and kind > Kind.STRING):
        return False
    if kind in (Kind.APPLY, Kind.BAG):
        is_narrow = kind == Kind.APPLY or len(kids) <= MAX_MEMBERS + 1
        return bool(kids) and earlier[kids[0]][0] == Kind.NAME and is_narrow
    return bool(kind == Kind.LIST or len(kids) == (kind == Kind.LAMBDA))


def check_terms(rows: list[Any]) -> None:
    """Rows share their kids, so a few can stand for a term too large to walk."""
    sound: list[tuple[int, int, int]] = []  # the kind, the height and the size
    for number, row in enumerate(rows):
        if not is_term_row(row, sound):
            raise ValueError(f"term {number} is malformed")
        height = max([sound[kid][1] + 1 for kid in row[2]], default=0)
        size = sum([sound[kid][2] for kid in row[2]], 1)
        if height > MAX_HEIGHT or size > MAX_PARTS:
            raise ValueError(f"term {number} is too large")
        sound.append((row[0], height, size))


def is_expression(value: Any) -> bool:
    return type(value) is list and all(type(own) is str or is_expression(own) for own in value)


NAMES: Shape = [str]
QUESTIONS: Shape = {
    "schema": {
        "dialect": lambda name: name in DIALECTS,
        **dict.fromkeys(["spelled", "closed", "numerals", "required", "unique"], NAMES),
        "kinds": {str: str},
        "comments": {str: str},
        "keys": {str: NAMES},
        "labels": {str: NAMES},
        "links": {str: [(str, str)]},
        "flags": {str: (str, str)},
    },
    "selection": (NAMES, NAMES, bool),
    "entries": [(str, str, str, is_expression)],
    "weights": {str: is_feature_weight},
    "shapes": [(NAMES, int, str)],
    "terms": [(within(1, 8), str, [int], int, int)],
}


def check_document(document: dict[str, Any]) -> None:
    check_terms(rows := document["terms"])
    term, example = within(0, len(rows)), within(0, len(document["examples"]))

    def atom(value: Any) -> bool:
        return term(value) and rows[value][0] <= Kind.STRING

    signatures = [(atom, lambda types: types and has_shape(types, [str]))]
    counts = {str: within(1, 2**53)}
    wording = {str: counts}, {str: counts}, {str: (within(0, 2**53), within(0, 2**53))}, [str]
    spans = {
        "labels": [(str, within(-1, MAX_PARTS), term)],
        "classes": [([str], within(0, 2**32))],
        "sees_case": bool,
        "strength": lambda value: type(value) is float and 0 < value <= 100,
    }
    fields: dict[str, Shape] = {
        "spans": lambda value: value is None or has_shape(value, spans),
        "examples": [(str, str, str)],
        "marks": [(example, [(within(0, 2**31), within(0, 2**31), str, str)])],
        "contexts": [
            (example, {str: str}, lambda given: given == [] or has_shape(given, (str, str)))
        ],
        "conventions": ({str: is_feature_weight}, {str: [str]}),
        "frames": lambda value: (
            value is None or has_shape(value, (str, str, counts, {str: counts}, [str]))
        ),
        "edit_weights": {str: is_feature_weight},
        "traits": {str: {str: counts}},
        "taught": [example],
        "scope": lambda value: (
            value is None or has_shape(value, ({str: is_feature_weight}, [[is_feature_weight]]))
        ),
        "underivable": [example],
        "ill_typed": [example],
        "overloads": signatures,
        "lexicon": [(str, term)],
        "sorts": [(atom, within(-2, MAX_PARTS), *[within(0, 2**31)] * 4)],
        "defaults": [(atom, int, int, atom)],
        "naming": [(atom, int, int)],
        "shapes": [int],
        "strangers": [(atom, [(atom, is_amount)])],
        "off_topic": [str],
        "schema": str,
        "stored": {str: [str]},
        "wording": lambda value: has_shape(value, wording[: max(len(value), 2)]),
        "subtypes": [(str, str)],
        "signatures": signatures,
        "beliefs": [term],
        "words": {str: within(1, 2**53)},
        "listed": [str],
        "atoms": [atom],
        "fillers": [atom],
        "heads": [(lambda n: term(n) and rows[n][0] == Kind.NAME, within(-1, MAX_PARTS))],
        "hdps": {str: {"concentrations": [is_amount], "counts": [([term], term, is_amount)]}},
    }
    if document["encoder"] is not None:
        fields["encoder"] = str, str, str
        fields["vectors"] = {"phrases": [[str]], "heads": int, "numbers": [example]}
    if "questions" in document:
        fields["questions"] = QUESTIONS
    if "stored_choices" in document:
        fields["stored_choices"] = {str: str}
    if "index" in document:
        fields["weights"] = lambda value: value == [] or has_shape(value, (is_weight, is_weight))
    if "plan" in document:
        fields["plan"] = {name: shape_like(value) for name, value in vars(Plan()).items()}
        fields["plan"] |= {"seed": int, "iterations": within(1, 2**63), "chains": within(1, 2**63)}
        fields["forms"] = [term]
        fields["calibration"] = {str: is_feature_weight}, is_weight, int, int
    else:
        fields["refinements"] = [lambda name: name in REFINEMENTS]
    if "scoring" in document:
        fields["scoring"] = lambda name: name in SCORINGS
    if "plan" in document or "scoring" in document:
        fields["feature_weights"] = {str: is_feature_weight}
    for field, shape in fields.items():
        if not has_shape(document[field], shape):
            raise ValueError(f'"{field}" is malformed')
    types = {part for _, parts in document["signatures"] for part in parts}.union(
        *document["subtypes"]
    )
    if not all(types.issuperset(parts) for _, parts in document["overloads"]):
        raise ValueError("an overload has an unknown type")


def is_dish(tables: Tables, family: int, dish: Term) -> bool:
    if family >= len(tables.families):
        return True
    if tables.symbols[family].role == Role.INTERIOR:
        return dish.kind == Kind.INDEX and dish.value < len(tables.families[family].rules)
    is_phrase = dish.kind == Kind.LIST and all(word.kind == Kind.NAME for word in dish.kids)
    return tables.symbols[family].role == Role.OPEN and is_phrase and bool(dish.kids)


def fits(tables: Tables, learned: Learned) -> bool:
    """Whether these are counts of this grammar's families."""
    depths, hdps = family_depths(tables), learned.hdps
    if tables.reads_questions or learned.questions:
        return tables.reads_questions and bool(learned.questions)
    if bool(tables.weights) != bool(learned.knowledge.base):
        return False
    return hdps.keys() == depths.keys() and all(
        len(hdps[text].concentrations) == depth + 1
        and all(len(c.path) <= depth and is_dish(tables, family, c.dish) for c in hdps[text].counts)
        for family, (text, depth) in enumerate(depths.items())
    )
