"""Learns a factored lexicon by splitting and merging, as in Liao, Zeng and Wang's figure 1.

Each pair begins as one item. A split takes an argument out of an item, as a function of the
variables that it uses, and a merge puts it back. Either is made when the lexicon of all the other
pairs then scores the derivation higher. A lexeme that is new there is scored by IBM Model 1.

Unlike the paper's, a template includes the applications that use it up, and there is no
composition, since patterns are first-order. Only frontier nodes are split, as other splits
contradict the alignment. Splits are scored by counts: the weights come later, in training, and rank
a list, not a pruned chart. A missing dependency edge is a cost, or no derivation might be left.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from gsgdsl.induction.alignment.aligner import STEM, Aligner
from gsgdsl.induction.grouping import SENTENCE
from gsgdsl.induction.items import Item, attachments, item_at, minimal_items
from gsgdsl.induction.phrasing import InducedRule, Lexeme, factored, lexicalised, runs_of
from gsgdsl.induction.tally import Tally
from gsgdsl.induction.trees import Node, TreePair, walk
from gsgrt.forms.terms import UNIT

Key = TypeVar("Key")
PASSES = 3
CONCENTRATION = 100.0
NODE_COST, WORD_COST = 1.5, 1.0  # in log probability, of a new template and a new lexeme
LEAST_PROBABILITY = 1e-4


class Factoring(NamedTuple):
    """An item, with the unaligned words that its lexemes take."""

    item: Item
    attached: int
    template: InducedRule
    lexemes: tuple[Lexeme, ...]


def log_shares(counts: Counter[Key]) -> dict[Key, float]:
    total = counts.total()
    return {key: math.log(count / total) for key, count in counts.items()}


class FactoredLexicon:
    """Templates and lexemes are each drawn from a Chinese restaurant process."""

    def __init__(self, pairs: Sequence[TreePair], aligner: Aligner) -> None:
        self.table = aligner.table
        nodes = [node for pair in pairs for node in walk(pair.root)]
        self.said = {node.symbol for node in nodes if node.aligned}
        self.symbols = log_shares(Counter(node.symbol for node in nodes if node.aligned))
        self.words = log_shares(Counter(word for pair in pairs for word in pair.words))
        self.counts: Counter[InducedRule | Lexeme] = Counter()
        self.templates = self.lexemes = 0
        self.bases: dict[Lexeme, tuple[float, float]] = {}

    def count(self, factoring: Factoring, change: int) -> None:
        self.counts[factoring.template] += change
        for lexeme in factoring.lexemes:
            self.counts[lexeme] += change
        self.templates += change
        self.lexemes += change * len(factoring.lexemes)

    def base(self, lexeme: Lexeme) -> tuple[float, float]:
        """The log probability of the lexeme when it is new, and of its words as filler."""
        if lexeme not in self.bases:
            sources, score = (UNIT, *lexeme.constants), 0.0
            for word in lexeme.words:
                chance = sum(self.table.get((s, word[:STEM]), 0) for s in sources) / len(sources)
                score += math.log(max(chance, LEAST_PROBABILITY)) - WORD_COST
            score += sum(self.symbols[constant] for constant in lexeme.constants)
            self.bases[lexeme] = score, sum(self.words[word] for word in lexeme.words)
        return self.bases[lexeme]

    def draw(self, part: InducedRule | Lexeme, base: float, total: int) -> float:
        if count := self.counts[part]:
            return math.log((count + CONCENTRATION * math.exp(base)) / (total + CONCENTRATION))
        return base + math.log(CONCENTRATION / (total + CONCENTRATION))

    def score(self, factoring: Factoring) -> float:
        size = len(factoring.item.nodes) + len(factoring.item.slots)
        score = self.draw(factoring.template, -NODE_COST * size, self.templates)
        for lexeme in factoring.lexemes:
            base, as_filler = self.base(lexeme)
            score += self.draw(lexeme, base, self.lexemes) - as_filler
        return score


class Derivation:
    """One pair's items. The frontier nodes are where it may be split; a name always is."""

    def __init__(self, pair: TreePair, lexicon: FactoredLexicon) -> None:
        self.pair, self.lexicon = pair, lexicon
        smallest = minimal_items(pair.root)
        self.parents = {slot: item.root for item in smallest for slot in item.slots}
        self.choices = [item.root for item in smallest[1:] if not item.is_name]
        self.merged = set(self.choices)
        self.chosen: list[Factoring] = []
        self.factorings: dict[Item, list[Factoring]] = {}

    def best_factoring(self, root: Node) -> Factoring:
        """The maximal factoring of the item at this node, with its best choice of words."""
        item, words = item_at(root, self.merged), self.pair.words
        if item not in self.factorings:
            self.factorings[item] = [
                Factoring(item, attached, *factored(item, words, runs, self.lexicon.said))
                for attached in dict.fromkeys(attachments(item, len(words), 1))
                if all(run & item.words for run in runs_of(item, attached))
                for runs in [runs_of(item, attached)]
            ]
        return max(self.factorings[item], key=self.lexicon.score)

    def reconsider(self, node: Node) -> None:
        above = self.parents[node]
        while above in self.merged:
            above = self.parents[above]
        self.merged.add(node)
        merged = self.lexicon.score(self.best_factoring(above))
        self.merged.discard(node)
        if sum(self.lexicon.score(self.best_factoring(root)) for root in (above, node)) < merged:
            self.merged.add(node)

    def improve(self) -> None:
        for factoring in self.chosen:
            self.lexicon.count(factoring, -1)
        for node in self.choices:
            self.reconsider(node)
        roots = [self.pair.root, *(node for node in self.choices if node not in self.merged)]
        self.chosen = [self.best_factoring(root) for root in roots]
        for factoring in self.chosen:
            self.lexicon.count(factoring, 1)


def learn_lexicon(pairs: Sequence[TreePair], aligner: Aligner, rare: int | None) -> Tally:
    """It keeps the smallest items too, factored in part: a symbol with no word stays in the
    template, which can then add it to a sentence that leaves it out."""
    lexicon = FactoredLexicon(pairs, aligner)
    derivations = [Derivation(pair, lexicon) for pair in sorted(pairs, key=lambda p: len(p.words))]
    for derivation in derivations * PASSES:
        derivation.improve()
    smallest, learned, tally = Tally(), Tally(), Tally()
    items = [(item, p) for p in pairs for item in minimal_items(p.root) if not item.is_name]
    templates = [smallest.add_factored(item, pair) for item, pair in items]
    tally.take_repeated(smallest, least := rare or 1)
    for (item, pair), template in zip(items, templates, strict=True):
        if smallest.rules[template] < least:
            tally.add(lexicalised(item, pair.words, aligner.splitter, 0), pair, item)
    for derivation in derivations:
        for item, attached, template, lexemes in derivation.chosen:
            if not item.root.is_list and item.root.category != SENTENCE:
                learned.add(template, derivation.pair, item, attached)
            learned.lexemes.update(lexemes)
    tally.take_repeated(learned, 2 * least)
    repeated = Counter({lexeme: n for lexeme, n in learned.lexemes.items() if n >= least})
    tally.lexemes = smallest.lexemes | repeated
    tally.prune(rare)
    return tally
