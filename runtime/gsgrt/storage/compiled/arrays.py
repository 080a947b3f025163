"""Checks the arrays of a `gsg_grammar`: each index, and all else that C takes for granted."""

from __future__ import annotations

import graphlib
from collections.abc import Sequence
from typing import Any

from gsgrt.base import limits
from gsgrt.engine.tables import AS_IT_IS, Context, Mode, Role, Step, Symbol, Tables
from gsgrt.forms.terms import Kind
from gsgrt.storage.compiled.code import Sides, check_code
from gsgrt.storage.compiled.faults import MOST_PARTS, require
from gsgrt.storage.validation import Shape, Within, has_shape, is_amount

COUNT = Within(0, 2**31)


def is_flag(value: Any) -> bool:
    return type(value) in (bool, int) and value in (0, 1)


def is_probability(value: Any) -> bool:
    return type(value) is float and 0 < value <= 1


def is_slice(first: int, count: int, rows: Sequence[object]) -> bool:
    return first + count <= len(rows)


def row_shapes(tables: Tables) -> dict[str, Shape]:
    def index(column: str, least: int = 0) -> Shape:
        return Within(least, len(tables.arrays.get(column, ())))

    constants, divisions = len(tables.constants), len(tables.arrays.get("entries", ())) // 2
    constant, symbol, schema = Within(0, constants), index("symbols"), index("schemas", -1)
    symbol_row = {
        **dict.fromkeys(Symbol._fields, is_flag),
        **dict.fromkeys(("first_feature", "features", "first_end", "ends"), COUNT),
        "role": Within(0, len(Role)),
        "max_words": Within(0, limits.WORDS.ceiling + 1),
        "word": Within(-1, constants),
        "cycle": symbol,
        "cycle_mode": Within(0, max(Mode) + 1),
        "family": Within(0, len(tables.families)),
    }
    step = symbol, symbol, index("symbols", -1), Within(-1, divisions), Within(-1, 2**31), COUNT
    return {
        "symbols": tuple(symbol_row.values()),
        "steps": step,
        "features": (COUNT, COUNT, Within(1, 2**31)),
        "feature_cases": Within(0, divisions),
        "contexts": Within(0, len(Context)),
        "ends": index("schemas", AS_IT_IS),
        "schemas": (Within(-1, constants), COUNT, Within(0, MOST_PARTS), COUNT, is_flag),
        "limits": (constant, COUNT, COUNT, COUNT, is_flag),
        "shapes": (constant, constant, COUNT, schema, schema),
        "step_base": is_probability,
        "stop": is_probability,
        "concentration_prior": is_amount,
        "code": Within(0, 2**32),
        "entries": COUNT,
    }


def check_rows(tables: Tables) -> None:
    arrays, shapes, families = tables.arrays, row_shapes(tables), len(tables.families)
    require(arrays.keys() == shapes.keys(), "the list of arrays")
    lengths = {
        "shapes": 1,
        "step_base": len(arrays["steps"]),
        "stop": families,
        "concentration_prior": 2 * (families + 2),
    }
    for column, rows in arrays.items():
        shape, is_whole = shapes[column], len(rows) == lengths.get(column, len(rows))
        require(is_whole and has_shape(rows, [shape]), f'"{column}"')
    require(len(arrays["contexts"]) <= len(Context), '"contexts"')
    require(len(arrays["symbols"]) >= families, '"symbols"')


def check_schemas(arrays: dict[str, list[Any]]) -> None:
    require(arrays["shapes"][0][2] == len(arrays["schemas"]), '"shapes"')
    end = 0
    for number, (_, first, count, _, _) in enumerate(arrays["schemas"]):
        follows, end = first == end and is_slice(first, count, arrays["limits"]), first + count
        groups = (limit[1] for limit in arrays["limits"][first:end])
        require(follows and all(group < count for group in groups), f"schema {number}")


def is_sound_category(tables: Tables, number: int) -> bool:
    """Only nonterminals share their counts, or lie on a cycle. Those that do must be alike."""
    symbol, family = tables.symbols[number], tables.families[number]
    holder, leader = tables.symbols[symbol.family], tables.symbols[symbol.cycle]
    is_interior = symbol.role == Role.INTERIOR
    return (
        symbol.role <= Role.COPYING
        and (is_interior or (symbol.family == number and not symbol.on_cycle))
        and symbol.features == len(family.features)
        and is_slice(symbol.first_feature, symbol.features, tables.arrays["features"])
        and is_slice(symbol.first_end, symbol.ends, tables.arrays["ends"])
        and not (symbol.blind and (symbol.features or symbol.role == Role.COPYING))
        and (holder.family, holder.role) == (symbol.family, symbol.role)
        and (holder.features, tables.families[symbol.family].rules)
        == (symbol.features, family.rules)
        and (leader.on_cycle if symbol.on_cycle else symbol.cycle == number)
        and (leader.cycle, leader.cycle_mode) == (symbol.cycle, symbol.cycle_mode)
        and leader.blind == symbol.blind
        and bool(family.copies) == (symbol.role == Role.COPYING)
        and (symbol.role == Role.OPEN or not (family.paradigm or family.from_lexicon))
    )


def is_sound_part(tables: Tables, number: int) -> bool:
    """A fixed word or a rule's prefix has nothing else in its row."""
    symbol = tables.symbols[number]
    if symbol.role != Role.WORD:
        return symbol == Symbol(Role.PREFIX, symbol.blind, cycle=number)
    is_named = symbol.word >= 0 and tables.constants[symbol.word].kind == Kind.NAME
    return is_named and symbol == Symbol(Role.WORD, True, word=symbol.word, cycle=number)


def check_symbols(tables: Tables) -> None:
    families = len(tables.families)
    for number in range(len(tables.symbols)):
        is_sound = is_sound_category if number < families else is_sound_part
        require(is_sound(tables, number), f"symbol {number}")
    require(0 <= tables.start < families and not tables.symbols[tables.start].blind, "the start")


def check_steps(tables: Tables, sides: list[Sides]) -> None:
    """A case must give each side as many forms as its symbol holds."""
    symbols = tables.symbols
    # How many forms each holds. A prefix is added by its step, and -1 is no symbol.
    forms = {n: int(not row.blind) for n, row in enumerate(symbols) if row.role != Role.PREFIX}
    forms[-1] = 0
    for number, step in enumerate(map(Step._make, tables.arrays["steps"])):
        subject, parent = f"step {number}", symbols[step.parent]
        last = step.left if step.right < 0 else step.right
        require(step.left in forms and symbols[last].role != Role.PREFIX, subject)
        held = forms[step.left], forms[step.right]
        if parent.role == Role.PREFIX:
            is_plain = step.right >= 0 and step.division == step.rule == -1
            require(is_plain and step.parent not in forms and parent.blind != any(held), subject)
            forms[step.parent] = sum(held)
            continue
        require(parent.role == Role.INTERIOR, subject)
        require(0 <= step.rule < len(tables.families[step.parent].rules), subject)
        if parent.blind:
            require(step.division < 0 and not any(held), subject)
        else:
            require(step.division >= 0 and sides[step.division] == held, subject)


def check_cycles(tables: Tables) -> None:
    """Every cycle of unary steps is marked as one."""
    order = graphlib.TopologicalSorter[int]()
    for step in map(Step._make, tables.arrays["steps"]):
        parent, child = tables.symbols[step.parent], tables.symbols[step.left]
        if step.right < 0 and not (parent.on_cycle and parent.cycle == child.cycle):
            order.add(parent.cycle, child.cycle)
    try:
        order.prepare()
    except graphlib.CycleError:
        require(False, "a cycle of rules")


def check_features(tables: Tables, sides: list[Sides]) -> None:
    features, cases = tables.arrays["features"], tables.arrays["feature_cases"]
    require(all(is_slice(first, count, cases) for first, count, _ in features), '"features"')
    require(all(sides[division] == (1, 0) for division in cases), '"feature_cases"')
    require(all(0 <= row < len(features) for row in tables.features.values()), "a named feature")
    named = (division for cases in tables.transformations.values() for division in cases)
    require(all(0 <= division < len(sides) for division in named), "a named transformation")


def check_arrays(tables: Tables) -> None:
    check_rows(tables)
    check_schemas(tables.arrays)
    check_symbols(tables)
    sides = check_code(tables.arrays["code"], tables.arrays["entries"], tables.constants)
    check_steps(tables, sides)
    check_cycles(tables)
    check_features(tables, sides)
