"""Checks what a model file holds before the runtime or C relies on it.

The checksum catches accidents. These checks are for a file that was made to pass it.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import Any

from gsgrt.engine.counts import family_depths
from gsgrt.engine.parameters import Learned
from gsgrt.engine.plan import Plan
from gsgrt.engine.settings import REFINEMENTS, SCORINGS
from gsgrt.engine.tables import Role, Tables
from gsgrt.engine.weights import MOST_WEIGHT
from gsgrt.forms.terms import APPLY, BAG, LAMBDA, NAME, STRING, Kind, Term

MAX_HEIGHT, MAX_PARTS, MAX_VARIABLE, MAX_MEMBERS = 990, 10**6, 31, 62

# A shape is a type, a test, a tuple of shapes, a list or dict of one shape, or named fields.
Shape = Any


def have_shape(values: Sequence[Any], shape: Shape) -> bool:
    """It goes a column at a time, so that the loops are the interpreter's own."""
    if isinstance(shape, Within):
        are_whole = have_shape(values, int)
        return are_whole and (
            not values or (shape.least <= min(values) and max(values) < shape.end)
        )
    if not isinstance(shape, type | tuple | list | dict):
        return all(map(shape, values))
    kind = shape if isinstance(shape, type) else dict if isinstance(shape, dict) else list
    if not {kind}.issuperset(map(type, values)):
        return False
    if isinstance(shape, type) or not values:
        return True
    if isinstance(shape, tuple):
        is_even = {len(shape)}.issuperset(map(len, values))
        return is_even and all(map(have_shape, zip(*values, strict=True), shape))
    if isinstance(shape, list):
        return have_shape(list(chain.from_iterable(values)), shape[0])
    if str in shape:
        return have_shape(list(chain.from_iterable(map(dict.values, values))), shape[str])
    return all(have_shape([value.get(key) for value in values], shape[key]) for key in shape)


def has_shape(value: Any, shape: Shape) -> bool:
    return have_shape([value], shape)


class Within:
    def __init__(self, least: int, end: int) -> None:
        self.least, self.end = least, end

    def __call__(self, value: Any) -> bool:
        return type(value) is int and self.least <= value < self.end


def is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 1e-30 < value < 1e30


def is_weight(value: Any) -> bool:
    return type(value) is float and 0 <= value <= MOST_WEIGHT


def is_feature_weight(value: Any) -> bool:
    return type(value) is float and abs(value) < 1e6


def shape_like(default: object) -> Shape:
    """Of a field of the plan."""
    names = [lambda name: name in (*REFINEMENTS, "all")]
    return {tuple: names, int: Within(0, 10**6), float: is_weight, bool: bool}[type(default)]


def check_terms(rows: list[Any]) -> None:
    """Rows share their kids, so a few can stand for a term too large to walk."""
    shape = Within(Kind.NAME, Kind.HOLE), str, [Within(0, len(rows))], int, Within(0, 1)
    if not has_shape(rows, [shape]):
        raise ValueError("a term is malformed")
    most = {Kind.VARIABLE: MAX_VARIABLE, Kind.INDEX: MAX_PARTS}
    heights, sizes = list[int](), list[int]()
    for number, (kind, text, kids, value, _) in enumerate(rows):
        if kind in (APPLY, BAG):
            is_narrow = kind == APPLY or len(kids) <= MAX_MEMBERS + 1
            is_sound = kids and rows[kids[0]][0] == NAME and is_narrow
        else:
            is_sound = len(kids) == (kind == LAMBDA) or kind == Kind.LIST
        is_sound = is_sound and 0 <= value <= most.get(kind, 0) and not (text and kind > STRING)
        if not is_sound or (kids and max(kids) >= number):
            raise ValueError(f"term {number} is malformed")
        heights.append(1 + max(map(heights.__getitem__, kids)) if kids else 0)
        sizes.append(sum(map(sizes.__getitem__, kids), 1))
        if heights[-1] > MAX_HEIGHT or sizes[-1] > MAX_PARTS:
            raise ValueError(f"term {number} is too large")


def check_document(document: dict[str, Any]) -> None:
    check_terms(rows := document["terms"])
    term, example = Within(0, len(rows)), Within(0, len(document["examples"]))

    def atom(value: Any) -> bool:
        return term(value) and rows[value][0] <= STRING

    signatures = [(atom, lambda types: types and has_shape(types, [str]))]
    counts = {str: Within(1, 2**53)}
    wording = {str: counts}, {str: counts}, {str: (Within(0, 2**53), Within(0, 2**53))}, [str]
    spans = {
        "labels": [(str, Within(-1, MAX_PARTS), term)],
        "classes": [([str], Within(0, 2**32))],
        "sees_case": bool,
        "strength": lambda value: type(value) is float and 0 < value <= 100,
    }
    fields: dict[str, Shape] = {
        "spans": lambda value: value is None or has_shape(value, spans),
        "examples": [(str, str, str)],
        "marks": [(example, [(Within(0, 2**31), Within(0, 2**31), str, str)])],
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
        "sorts": [(atom, Within(-2, MAX_PARTS), *[Within(0, 2**31)] * 4)],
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
        "words": {str: Within(1, 2**53)},
        "listed": [str],
        "atoms": [atom],
        "fillers": [atom],
        "heads": [(lambda n: term(n) and rows[n][0] == Kind.NAME, Within(-1, MAX_PARTS))],
        "hdps": {str: {"concentrations": [is_amount], "counts": [([term], term, is_amount)]}},
    }
    if document["encoder"] is not None:
        fields["encoder"] = str, str, str
        fields["vectors"] = {"phrases": [[str]], "heads": int, "numbers": [example]}
    if "stored_choices" in document:
        fields["stored_choices"] = {str: str}
    if "index" in document:
        fields["weights"] = lambda value: value == [] or has_shape(value, (is_weight, is_weight))
    if "plan" in document:
        fields["plan"] = {name: shape_like(value) for name, value in vars(Plan()).items()}
        fields["plan"] |= {"seed": int, "iterations": Within(1, 2**63), "chains": Within(1, 2**63)}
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
    if bool(tables.weights) != bool(learned.knowledge.base):
        return False
    return hdps.keys() == depths.keys() and all(
        len(hdps[text].concentrations) == depth + 1
        and all(len(c.path) <= depth and is_dish(tables, family, c.dish) for c in hdps[text].counts)
        for family, (text, depth) in enumerate(depths.items())
    )
