"""Checks the examples written beside rules: their words must fit the rule."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from gsgdsl.language.spec import Rule, Spec, Word
from gsgrt.base.errors import Place
from gsgrt.engine.tables import Role
from gsgrt.inputs.words import NUMBER


def fits(spec: Spec, rule: Rule, words: Sequence[str]) -> bool:
    """A preterminal that learns may have any words, since nothing is trained yet."""

    def derives(child: str | Word, start: int, end: int) -> bool:
        if isinstance(child, Word):
            return list(words[start:end]) == [child.text]
        return child in categories(start, end)

    def sequence(children: Sequence[str | Word], start: int, end: int) -> bool:
        if len(children) == 1:
            return derives(children[0], start, end)
        middles = range(start + 1, end - len(children) + 2)
        return any(
            derives(children[0], start, m) and sequence(children[1:], m, end) for m in middles
        )

    usable = {
        name: [r for r in c.rules if all(isinstance(w, str) or w.text in words for w in r.children)]
        for name, c in spec.categories.items()
    }

    @cache
    def categories(start: int, end: int) -> set[str]:
        found = set()
        for name, category in spec.categories.items():
            if category.copies == "number":
                takes = bool(NUMBER.fullmatch(spec.splitter.join(words[start:end])))
            elif category.role != Role.INTERIOR:
                takes = end - start <= category.max_words
            else:
                takes = any(
                    not r.is_unary and sequence(r.children, start, end) for r in usable[name]
                )
            found.update([name] * takes)
        unary = [(name, r.children[0]) for name in usable for r in usable[name] if r.is_unary]
        while more := {parent for parent, child in unary if child in found} - found:
            found |= more
        return found

    return bool(words) and sequence(rule.children, 0, len(words))


def check_examples(spec: Spec) -> Iterator[tuple[Place, str, bool]]:
    """Each example's place and text, and whether it fits with some choice of optional children."""
    variants: dict[tuple[Place, str], list[Rule]] = defaultdict(list)
    for rule in (rule for category in spec.categories.values() for rule in category.rules):
        if rule.example is not None:
            variants[rule.place, rule.example].append(rule)
    for (place, example), rules in sorted(variants.items(), key=lambda item: item[0]):
        words = spec.splitter.split(example).words
        yield place, example, any(fits(spec, rule, words) for rule in rules)
