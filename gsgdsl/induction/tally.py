"""The rules and lexemes found so far, each with how many times it was, and an example."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from gsgdsl.induction.grouping import SENTENCE, VALUE
from gsgdsl.induction.items import Item
from gsgdsl.induction.phrasing import LEXEME, InducedRule, Lexeme, factored, word_by_word, words_in
from gsgdsl.induction.trees import BORROWED, TreePair, closure
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.lexicon import Entry


class Tally:
    def __init__(self) -> None:
        self.rules: Counter[InducedRule] = Counter()
        self.lexemes: Counter[Lexeme] = Counter()
        self.examples: dict[InducedRule, tuple[str, ...]] = {}

    def add(self, rule: InducedRule, pair: TreePair, item: Item, attached: int = 0) -> None:
        self.rules[rule] += 1
        example = words_in(pair.words, closure(item.taken | attached))
        self.examples[rule] = min(self.examples.get(rule, example), example, key=len)

    def add_factored(self, item: Item, pair: TreePair) -> InducedRule:
        """Each of its words is a lexeme, and a symbol with no word stays in the template."""
        template, lexemes = factored(item, pair.words, word_by_word(item))
        self.add(template, pair, item)
        self.lexemes.update(lexemes)
        return template

    def take_repeated(self, other: Tally, least: int, most: int | None = None) -> None:
        """Adds the other's commonest rules that are new here and were found `least` times."""
        new = [(rule, n) for rule, n in other.rules.most_common() if rule not in self.rules]
        for rule, count in new[:most]:
            if count >= least:
                self.rules[rule], self.examples[rule] = count, other.examples[rule]

    def prune(self, least: int | None) -> None:
        """A rare rule with several open slots and few words fits anywhere, and slows the search."""
        for rule, count in list(self.rules.items()):
            slots = sum(c != VALUE and not c.startswith(LEXEME) for c in rule.categories)
            slots -= rule.has_words
            is_costly = least and slots > 1 and count < least + 2 * slots - 5
            if is_costly or rule.is_too_large:
                del self.rules[rule]
        self.drop_useless()

    def add_entries(self, entries: Iterable[Entry], splitter: Splitter) -> None:
        """A lexicon's words for a symbol that has lexemes become lexemes too."""
        categories = defaultdict(set)
        for lexeme in self.lexemes:
            categories[lexeme.constants].add(lexeme.category)
        for phrase, symbol, *_ in entries:
            words = splitter.split(phrase).words
            for category in sorted(categories[symbol,] if words else ()):
                self.lexemes[Lexeme(category, words, (symbol,))] += 1

    def drop_useless(self) -> None:
        """Leaves the rules that end in words, and that a sentence leads to."""
        ending, reached = {VALUE, *(lexeme.category for lexeme in self.lexemes)}, {SENTENCE}

        def ends(rule: InducedRule) -> bool:
            return all(c in ending or c.startswith(BORROWED) for c in rule.categories)

        while more := {rule.category for rule in self.rules if ends(rule)} - ending:
            ending |= more
        kept = list(filter(ends, self.rules))
        while more := {c for r in kept if r.category in reached for c in r.categories} - reached:
            reached |= more
        self.rules = Counter({r: self.rules[r] for r in kept if r.category in reached})
        self.lexemes = Counter({x: n for x, n in self.lexemes.items() if x.category in reached})


def least_count(pairs: int) -> int:
    """Of a template. It is tried on every span, so a rare one costs more than it is worth."""
    return 2 + pairs // 1000
