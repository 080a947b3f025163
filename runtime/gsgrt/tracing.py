"""Reads a derivation out of the engine, or finds where a pair's derivation gets stuck."""

from __future__ import annotations

import math
from typing import Any

from gsgrt.derivation import Derivation
from gsgrt.generation import Sayings
from gsgrt.notations.plain import show
from gsgrt.parsing import MAX_STEPS, Parser
from gsgrt.tables import Role
from gsgrt.terms import UNIT, Term, parts
from gsgrt.text import Words

MOST_PARTS = 400


def build_tree(parser: Parser, text: Words, rows: list[Any]) -> Derivation:
    """Takes one subtree off the end of `rows`, which are in reverse preorder."""
    row = rows.pop()
    children = []
    while rows and rows[-1].depth > row.depth:
        children.append(build_tree(parser, text, rows))
    family, form = parser.tables.families[row.symbol], parser.term(row.form)
    return Derivation(
        family.name,
        parser.tables.splitter.join(
            text.as_typed(index, index + 1) for index in range(row.start, row.end)
        ),
        "" if form == UNIT else show(form),
        family.rules[row.dish] if family.rules else "",
        row.log_probability,
        tuple(children),
    )


def best_derivation(
    parser: Parser, text: Words, form: Term, any_sense: bool = False
) -> Derivation | None:
    with parser.scratch():
        parser.call("set_effort", 10 * MAX_STEPS)
        sentence = parser.sentence(text) if any_sense else parser.reading(text)
        rows = parser.ffi.new("gsg_trace **")
        count = parser.call("trace_pair", sentence, parser.intern(form), rows)
        return build_tree(parser, text, list(rows[0][0:count])[::-1]) if count else None


def size(form: Term) -> int:
    return sum(1 for _ in parts(form))


def new_senses(parser: Parser, tree: Derivation) -> list[str]:
    """The leaves whose words the model knows only with other meanings."""
    if tree.children or tree.rule:
        return [leaf for child in tree.children for leaf in new_senses(parser, child)]
    words = parser.tables.splitter.split(tree.words).words
    seen = [
        c
        for c in parser.learned.hdps[tree.category].counts
        if tuple(w.text for w in c.dish.kids) == words
    ]
    known = any(not tree.form or (c.path and show(c.path[0]) in tree.form) for c in seen)
    copies = any(f.name == tree.category and f.copies for f in parser.tables.families)
    return [] if known or copies else [f'"{tree.words}" as {tree.category} {tree.form}'.rstrip()]


def where_stuck(parser: Parser, text: Words, form: Term) -> str:
    if tree := best_derivation(parser, text, form, any_sense=True):
        needed = "; ".join(new_senses(parser, tree)) or "a familiar word in a new sense"
        return f"the rules can derive it, but training has not shown {needed}"
    sayings = Sayings(parser, form, attested=False, keep_forms=True)
    names = [family.name for family in parser.tables.families]
    goals = [
        (sayings.forms[goal], symbol, sayings.best[goal] > -math.inf)
        for goal, (symbol, _) in enumerate(sayings.keys)
        if symbol < len(names) and sayings.forms[goal] != UNIT
    ]
    if not goals[0][2]:
        # Blame the smallest part that no category can say.
        sayable = {part for part, _, can in goals if can}
        stuck = sayings.needed_dead_ends() - sayable
        part = min(stuck or {form}, key=lambda term: (size(term), term))
        asked = sorted({names[symbol] for other, symbol, _ in goals if other == part})
        return f"with any words, no rule of {' or '.join(asked)} can say {show(part)}"
    interior = [g for g in goals if g[2] and parser.tables.symbols[g[1]].role == Role.INTERIOR]
    interior.sort(key=lambda goal: -size(goal[0]))
    span, join = parser.ffi.new("gsg_bracket *"), parser.tables.splitter.join
    for part, symbol, _ in interior[:MOST_PARTS]:
        with parser.scratch():
            span.symbol = symbol
            if not parser.call("widest_span", parser.sentence(text), parser.intern(part), span):
                continue
        start, end = getattr(span, "from"), span.to
        left = " ... ".join(filter(None, (join(text.words[:start]), join(text.words[end:]))))
        phrase = f'{names[symbol]} "{text.as_typed(start, end)}"'
        reached = f"the rules get as far as {phrase} for {show(part)}"
        return f"{reached}, and none takes in " + (f'the words "{left}"' if left else "the rest")
    return f'no rule can say any part of {show(form)} with the words "{join(text.words)}"'
