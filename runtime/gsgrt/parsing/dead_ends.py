"""Finds where the derivation of a pair gets stuck."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial

from gsgrt.engine.tables import Role
from gsgrt.forms.notations.parts import write_part
from gsgrt.forms.notations.patterns import show
from gsgrt.forms.terms import UNIT, Term, parts
from gsgrt.generation.sentences import Sayings, Way
from gsgrt.inputs.paradigms import Values
from gsgrt.inputs.words import Words
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import quoted
from gsgrt.search.derivations import Derivation, best_derivation, best_spans, nodes_of
from gsgrt.search.searcher import Searcher

MOST_PARTS = 400


def size(form: Term) -> int:
    return sum(1 for _ in parts(form))


class PossibleSayings(Sayings):
    """A preterminal that has learned no phrase yet can say anything, since it could learn one."""

    def __init__(self, searcher: Searcher, form: Term) -> None:
        self.unlearned: set[int] = set()
        super().__init__(searcher, form, attested=False, keep_forms=True)

    def phrases(self, symbol: int, term: int, wanted: Values) -> list[Way]:
        ways = super().phrases(symbol, term, wanted)
        if ways or self.tables.symbols[symbol].role != Role.OPEN:
            return ways
        if self.searcher.learned.hdps[self.tables.families[symbol].name].counts:
            return []  # it has phrases, so it does not accept the form
        self.unlearned.add(symbol)
        return [Way(0, (), ())]

    def smallest_dead_end(self, form: Term) -> Term:
        sayable = {p for p, best in zip(self.forms, self.best, strict=True) if best > -math.inf}
        stuck = self.needed_dead_ends() - sayable - {UNIT}
        return min(stuck or {form}, key=lambda part: (size(part), part))


def is_new_sense(searcher: Searcher, leaf: Derivation, form: Term) -> bool:
    """Whether the model knows its words only with other meanings."""
    words = searcher.tables.splitter.split(leaf.words).words
    seen = [
        c
        for c in searcher.learned.hdps[leaf.category].counts
        if tuple(w.text for w in c.dish.kids) == words
    ]
    known = any(form == UNIT or (c.path and show(c.path[0]) in show(form)) for c in seen)
    copies = any(f.name == leaf.category and f.copies for f in searcher.tables.families)
    return not (known or copies)


def new_senses(searcher: Searcher, tree: Derivation, forms: Iterable[Term]) -> list[str]:
    """`forms` are those of the nodes, parents first."""
    return [
        f'"{node.words}" as {node.category} {node.form}'.rstrip()
        for node, form in zip(nodes_of(tree), forms, strict=True)
        if not (node.children or node.rule) and is_new_sense(searcher, node, form)
    ]


def barred_negations(searcher: Searcher, text: Words, form: Term) -> str:
    """Of a pair that has a derivation: its negations, if only filler could take them."""
    guarded = searcher.tables.negations_in(text.words) if searcher.plan.has("guards") else None
    if not guarded or best_derivation(searcher, Sentence(text, text.words, guarded=guarded), form):
        return ""
    return quoted(text.words[at] for at in sorted(guarded))


def where_stuck(searcher: Searcher, text: Words, form: Term) -> str:
    if tree := best_derivation(searcher, Sentence(text, text.words), form):
        if negations := barred_negations(searcher, text, form):
            return f"no rule takes in {negations}, and a negation is never filler"
        forms = (part for part, _, _ in best_spans(searcher, Sentence(text, text.words), form))
        needed = "; ".join(new_senses(searcher, tree, forms)) or "a familiar word in a new sense"
        return f"the rules can derive it, but training has not shown {needed}"
    sayings, write = PossibleSayings(searcher, form), partial(write_part, searcher.tables.notation)
    names = [family.name for family in searcher.tables.families]
    goals = [
        (sayings.forms[goal], symbol, sayings.best[goal] > -math.inf)
        for goal, (symbol, _, _) in enumerate(sayings.keys)
        if symbol < len(names) and sayings.forms[goal] != UNIT
    ]
    if not goals[0][2]:
        part = sayings.smallest_dead_end(form)
        asked = sorted({names[symbol] for other, symbol, _ in goals if other == part})
        return f"with any words, no rule of {' or '.join(asked)} can say {write(part)}"
    if sayings.unlearned and Sayings(searcher, form, attested=False).best[0] == -math.inf:
        lacking = " or ".join(sorted(names[symbol] for symbol in sayings.unlearned))
        return f"the rules can divide the form, but training gave {lacking} no phrase"
    interior = [g for g in goals if g[2] and searcher.tables.symbols[g[1]].role == Role.INTERIOR]
    interior.sort(key=lambda goal: -size(goal[0]))
    span, join = searcher.ffi.new("gsg_bracket *"), searcher.tables.splitter.join
    for part, symbol, _ in interior[:MOST_PARTS]:
        with searcher.scratch():
            span.symbol = symbol
            if not searcher.call(
                "widest_span",
                searcher.packed(Sentence(text, text.words)),
                searcher.intern(part),
                span,
            ):
                continue
        start, end = getattr(span, "from"), span.to
        left = " ... ".join(filter(None, (join(text.words[:start]), join(text.words[end:]))))
        phrase = f'{names[symbol]} "{text.as_typed(start, end)}"'
        reached = f"the rules get as far as {phrase} for {write(part)}"
        return f"{reached}, and none takes in " + (f'the words "{left}"' if left else "the rest")
    return f'no rule can say any part of {write(form)} with the words "{join(text.words)}"'
