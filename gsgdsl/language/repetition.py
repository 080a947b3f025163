"""A repeated child becomes a category of its own, with two rules: one item, or one more."""

from __future__ import annotations

from typing import NamedTuple

from gsgdsl.language.cases import WHOLE, make_case
from gsgdsl.language.spec import Category, Rule, Spec, Word
from gsgrt.base.errors import Place
from gsgrt.engine.agreement import PASS_ALL, Marking
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, lambda_, variable

Symbols = list[str | Word]


class Spread(NamedTuple):
    """How a rest is dealt out: the items get one member each, or with `in_shares`, any number."""

    kind: Kind  # BAG, or APPLY for a list
    variables: int
    in_shares: bool

    def named(self, inner: str) -> str:
        opener, closer = "{}" if self.kind == Kind.BAG else "[]"
        return "\\" * self.variables + opener + "..." * self.in_shares + inner + closer

    def closed(self, body: Term) -> Term:
        for _ in range(self.variables):
            body = lambda_(body)
        return body

    def collection(self, *items: Term) -> Term:
        head = BRACES if self.kind == Kind.BAG else BRACKETS
        return self.closed(Term(self.kind, kids=(head, *items)))

    def terms(self) -> tuple[Term, Term, Term, Term]:
        """The forms of one item, of the list of just it, of those before it, and of all."""
        own = tuple(variable(index) for index in reversed(range(self.variables)))
        before = Term(Kind.SPLICE, "before", own)
        last = Term(Kind.SPLICE if self.in_shares else Kind.META, "last", own)
        item = self.collection(last) if self.in_shares else self.closed(last)
        return item, self.collection(last), self.collection(before), self.collection(before, last)


def text_of(symbols: Symbols) -> str:
    return " ".join(f'"{one.text}"' if isinstance(one, Word) else one for one in symbols)


def repetition(
    spec: Spec,
    place: Place,
    item: Symbols,
    spread: Spread | None = None,
    separators: tuple[Symbols, ...] = ([],),
) -> str:
    """Gives the category, which all alike share. With no `spread`, each item gets its form."""
    name = text_of(item) + "+"
    if separators != ([],):
        name += f" separated by {text_of(separators[0])}" + "?" * ([] in separators)
    name = spread.named(name) if spread else name
    if name in spec.categories:
        return name
    own, first, before, whole = spread.terms() if spread else (WHOLE,) * 4

    def rule(pattern: Term, *pieces: tuple[Symbols, Term, bool]) -> Rule:
        children = [child for symbols, _, _ in pieces for child in symbols]
        forms = [form for symbols, form, _ in pieces for c in symbols if isinstance(c, str)]
        marks = tuple(PASS_ALL * agrees for s, _, agrees in pieces for c in s if isinstance(c, str))
        cases = [make_case(pattern, forms, {})]
        return Rule(children, cases, text_of(children), place, marking=Marking(marks))

    last = item, own, True
    longer = (rule(whole, ([name], before, True), (s, whole, False), last) for s in separators)
    between = separators[0][0] if separators[0] else ""
    spec.categories[name] = Category(
        name,
        place,
        rules=[rule(first, last), *longer],
        is_made=True,
        separator=between if isinstance(between, str) else "",
    )
    return name
