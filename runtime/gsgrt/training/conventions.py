"""Learns from the pairs what their values leave open: which Friday, which end, am or pm."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from gsgrt.engine.parameters import NO_CONVENTIONS, Conventions
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import parts
from gsgrt.knowledge.frames import label_of
from gsgrt.training.loglinear import Choices, fit
from gsgrt.training.spans.derivations import Derived

# Of the Gaussian prior on a choice's weight for one category, and for all. One pair can overturn a
# default, for its own slot.
PRECISION, SHARED, FIXED = 0.15, 1.5, 1e6


def learn_conventions(tables: Tables, derived: Sequence[Derived]) -> Conventions:
    """Each value teaches the category that its pair's best derivation gives it. One that no pair
    uses learns from parts of the others: a time alone, from the times that came with a day."""
    if not (finder := tables.finder):
        return NO_CONVENTIONS
    from gsgrt.values.finder import DEFAULT, features_of, in_form, items_of

    lists, slots = list[Choices](), defaultdict[str, set[str]](set)
    all_leaves = [
        {(tables.families[n.symbol].name, n.start, n.end) for n in pair.nodes if n.step < 0}
        for pair in derived
    ]
    used = finder.used.intersection(leaf[0] for leaves in all_leaves for leaf in leaves)
    for pair, leaves in zip(derived, all_leaves, strict=True):
        knows_now, members = "now" in pair.context, [p for p in parts(pair.form) if p.kids[1:]]
        for spanned in finder.of_pair(pair.sentence.text, pair.context):
            is_part = spanned.category not in used and any(
                name in used and start <= spanned.start and spanned.end <= end
                for name, start, end in leaves
            )
            if is_part or spanned[:3] in leaves:
                truths = [list(in_form(c, pair.form, knows_now)) for c in spanned.candidates]
                if knows_now or not any(c.uses_now for c in spanned.candidates):
                    table = (
                        features_of(spanned, c, pair.sentence.words) for c in spanned.candidates
                    )
                    lists.append(list(zip(table, map(bool, truths), strict=True)))
                firsts = {items_of(truth)[0] for own in truths for truth in own}
                slots[spanned.category].update(label_of(m) for m in members if m.kids[-1] in firsts)

    def precision(name: str) -> float:
        return FIXED if name == DEFAULT else PRECISION if name.split(":")[0] in slots else SHARED

    weights = fit(lists, {DEFAULT: 1.0}, precision)
    del weights[DEFAULT]
    return Conventions(weights, {category: sorted(labels) for category, labels in slots.items()})
