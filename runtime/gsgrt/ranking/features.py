"""The features of a parse. A feature's name is its kind and its values, with tabs between."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import BRACES, Kind, Term, parts
from gsgrt.inputs.conllu import Heads, disagreements, governor
from gsgrt.ranking.frequencies import Frequencies
from gsgrt.ranking.paraphrases import Inventory
from gsgrt.ranking.queries import query_features
from gsgrt.search.nodes import Node, Nodes

Features = dict[str, float]
TEMPLATE = 0.1  # a rule is used far more often than a lexeme, so it counts for less
DISAGREEMENTS = "disagreements"
WINDOW = 8  # words before a phrase
KEPT_FORMS = 2000


def members(term: Term) -> list[Term]:
    """What an argument says: its conjuncts, through any binders."""
    while term.kind == Kind.LAMBDA:
        term = term.kids[0]
    return list(term.kids[1:]) if term.kids[:1] == (BRACES,) else [term]


def head_of(term: Term) -> str:
    return (term.kids[0] if term.kids else term).text or f"#{term.value}"


def outline(term: Term) -> str:
    """The head, with the heads of any compound arguments."""
    inner = (head_of(kid) for kid in term.kids[1:] if kid.kind == Kind.APPLY)
    return " ".join([head_of(term), *inner])


class Featurer:
    def __init__(self, tables: Tables, learned: Learned) -> None:
        self.kinds, self.mark = set(learned.refinements), tables.notation_spec.sort_mark
        if tables.arrays["contexts"]:  # these stand in for a prior, and add little to one
            self.kinds.discard("paraphrases")
        self.types = {symbol: ts[-1] for symbol, ts in reversed(learned.knowledge.signatures)}
        self.is_sql = tables.notation_spec.name == "sql"
        by_frequency = learned.scoring == "frequencies"
        self.frequencies = Frequencies(tables, learned.hdps) if by_frequency else None
        self.inventory = lru_cache(KEPT_FORMS)(Inventory)

    def type_of(self, term: Term) -> str:
        symbol = term.kids[0] if term.kids else term
        if self.mark and self.mark in symbol.text:
            return symbol.text.rpartition(self.mark)[2]
        return self.types.get(symbol, term.kind.name)

    def of_part(self, term: Term) -> Iterator[str]:
        if term.kind not in (Kind.APPLY, Kind.BAG):
            return
        head = term.kids[0].text
        if term.kind == Kind.BAG and "conjuncts" in self.kinds:
            for a, b in itertools.combinations(sorted(map(outline, term.kids[1:])), 2):
                yield f"conjuncts\t{a}\t{b}"
        if "arguments" in self.kinds and term.kids[0] != BRACES:
            for index, kid in enumerate(term.kids[1:]):
                position = index * (term.kind == Kind.APPLY)
                for member in members(kid):
                    yield f"argument\t{head}\t{position}\t{head_of(member)}"
                    yield f"type\t{head}\t{position}\t{self.type_of(member)}"

    def of_form(self, form: Term, symbols: set[str], words: Sequence[str]) -> Features:
        found = Counter(name for part in parts(form) for name in self.of_part(part))
        if "context" in self.kinds:
            found.update(f"with\t{symbol}\t{word}" for symbol in symbols for word in set(words))
        return dict(found)

    @staticmethod
    def of_leaf(node: Node, parent: Node, words: Sequence[str]) -> Iterator[str]:
        phrase = " ".join(words[node.start : node.end])
        yield f"phrase\t{node.category}\t{phrase}"
        yield f"lexeme\t{node.category}\t{phrase}\t{node.label if node.rule < 0 else node.rule}"
        yield f"pair\t{parent.category}\t{parent.rule}\t{phrase}"

    def of_context(self, node: Node, words: Sequence[str], heads: Heads | None) -> Iterator[str]:
        label, before = node.label, words[max(node.start - WINDOW, 0) : node.start]
        if "context" in self.kinds:
            yield f"after\t{label}\t{' '.join(before[-1:])}"
            yield f"after two\t{label}\t{' '.join(before[-2:])}"
            yield f"before\t{label}\t{' '.join(words[node.end : node.end + 1])}"
            yield from (f"later than\t{label}\t{word}" for word in set(before))
        if heads and "governors" in self.kinds:
            yield f"governor\t{label}\t{governor(heads, node.start, node.end, words)}"

    def of_derivation(
        self, nodes: Nodes, symbols: set[str], words: Sequence[str], heads: Heads | None
    ) -> Features:
        children: list[list[Node]] = [[] for _ in nodes]
        parents, path = [], list[int]()
        for index, node in enumerate(nodes):
            path[node.depth :] = [index]
            parents.append(nodes[path[node.depth - 1]])
            if node.depth:
                children[path[-2]].append(node)
        names: list[str] = []
        for node, parent, kids in zip(nodes, parents, children, strict=True):
            if not kids and "lexemes" in self.kinds:
                names += self.of_leaf(node, parent, words)
            # The lowest rule with a symbol at the top of its form is the one that says it.
            if node.label in symbols and all(k.label != node.label or k.rule < 0 for k in kids):
                names += self.of_context(node, words, heads)
            if heads and kids[1:] and "agreement" in self.kinds:
                spans = [(kid.start, kid.end) for kid in kids if kid.label]
                names += [DISAGREEMENTS] * disagreements(heads, spans)
        rules = Counter((node.category, node.rule) for node in nodes if node.rule >= 0)
        rules = rules if "templates" in self.kinds else Counter()
        return {
            **Counter(names),
            **{f"template\t{c}\t{rule}": TEMPLATE * count for (c, rule), count in rules.items()},
            "derivation": sum(node.log_probability for node in nodes),
        }

    def of(
        self, form: Term, derivations: Sequence[Nodes], words: Sequence[str], heads: Heads | None
    ) -> tuple[Features, list[Features]]:
        """Those of the form, and those of each derivation."""
        if self.frequencies:
            return {}, [self.frequencies.of(nodes, words) for nodes in derivations]
        symbols = {p.kids[0].text for p in parts(form) if p.kind in (Kind.APPLY, Kind.BAG)}
        symbols.discard(BRACES.text)
        each = [self.of_derivation(nodes, symbols, words, heads) for nodes in derivations]
        own = self.of_form(form, symbols, words)
        if self.is_sql:
            own |= query_features(form, words) if "queries" in self.kinds else {}
        elif "paraphrases" in self.kinds:
            inventory = self.inventory(form)
            own |= inventory.against(words)
            for nodes, features in zip(derivations, each, strict=True):
                features |= inventory.order(nodes)
        return own, each
