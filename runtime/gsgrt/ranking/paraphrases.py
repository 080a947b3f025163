"""Features for loose paraphrases, in which any word can bear on any part of the form."""

from __future__ import annotations

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.search.nodes import Nodes

PART = "part\t"  # begins the name of a feature that has one more weight for each cue
STEM, SPELLING = 5, 4  # letters by which cues are told apart, and a word is like a symbol


def cues_of(words: Sequence[str]) -> list[str]:
    """The stems of a sentence, alone and in pairs."""
    stems = [word[:STEM] for word in words]
    return sorted({*stems, *map(" ".join, itertools.pairwise(["", *stems, ""]))})


def label_of(term: Term) -> str:
    """The head, with a name that follows it, since some notations write `f(a)` as `call(f, a)`."""
    while term.kind == Kind.LAMBDA:
        term = term.kids[0]
    named = (kid.text for kid in term.kids[1:2] if kid.kind == Kind.NAME)
    return " ".join([term.kids[0].text, *named]) if term.kids else term.text


def symbols_of(form: Term) -> list[str]:
    return [part.text for part in parts(form) if part.is_atom]


class Inventory:
    """What a form has, whatever the sentence."""

    def __init__(self, form: Term) -> None:
        symbols = Counter(symbols_of(form))
        names = {*symbols, *(f"{symbol}\tagain" for symbol in symbols if symbols[symbol] > 1)}
        # For each two arguments of one head, the symbols that only the first or the second has.
        self.rivals: list[tuple[set[str], set[str]]] = []
        for part in (part for part in parts(form) if part.kind in (Kind.APPLY, Kind.BAG)):
            head, is_ordered = label_of(part), part.kind == Kind.APPLY
            for index, kid in enumerate(part.kids[1:]):
                if kid.kids or index:
                    names.add(f"{head}\t{index * is_ordered}\t{label_of(kid)}")
            own = (set(symbols_of(kid)) for kid in part.kids[1:] if is_ordered)
            self.rivals += [(a - b, b - a) for a, b in itertools.combinations(own, 2)]
        self.parts = dict.fromkeys((PART + name for name in sorted(names)), 1.0)
        spelled = re.findall(r"[^\W\d_]{3,}|\d+", " ".join(symbols).lower())
        self.spellings = {word[:SPELLING] for word in spelled}

    def against(self, words: Sequence[str]) -> dict[str, float]:
        alike = self.spellings.intersection(word[:SPELLING].lower() for word in words)
        return self.parts | {"spelled": len(alike)}

    def order(self, nodes: Nodes) -> dict[str, float]:
        """How many pairs of arguments a derivation says in the form's order, and how many not."""
        said: dict[str, list[int]] = defaultdict(list)
        for node in nodes:
            if node.rule < 0:
                said[node.label].append(node.start)
        kept = turned = 0
        for first, second in self.rivals:
            if (left := [at for symbol in first.intersection(said) for at in said[symbol]]) and (
                right := [at for symbol in second.intersection(said) for at in said[symbol]]
            ):
                is_kept = sum(left) * len(right) < sum(right) * len(left)
                kept, turned = kept + is_kept, turned + (not is_kept)
        return {"order\tkept": kept, "order\tturned": turned}
