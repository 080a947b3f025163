"""The rules and lexemes found so far, each with how many times it was, and an example."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

from gsgdsl.induction.grouping import SENTENCE, VALUE
from gsgdsl.induction.items import Item
from gsgdsl.induction.phrasing import Lexeme, Rule, factored, word_by_word, words_in
from gsgdsl.induction.trees import Pair, closure
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.lexicon import Entry


class Tally:
    def __init__(self) -> None:
        self.rules: Counter[Rule] = Counter()
        self.lexemes: Counter[Lexeme] = Counter()
        self.examples: dict[Rule, tuple[str, ...]] = {}

    def add(self, rule: Rule, pair: Pair, item: Item, attached: int = 0) -> None:
        self.rules[rule] += 1
        example = words_in(pair.words, closure(item.taken | attached))
        self.examples[rule] = min(self.examples.get(rule, example), example, key=len)

    def add_factored(self, item: Item, pair: Pair) -> Rule:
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
            slots = sum(c.category not in ("", VALUE) and not c.is_lexeme for c in rule.children)
            slots -= any(not child.category for child in rule.children)
            is_costly = least and slots > 1 and count < least + 2 * slots - 5
            if is_costly or not rule.can_be_written:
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
        ending, reached = {"", VALUE, *(lexeme.category for lexeme in self.lexemes)}, {SENTENCE}

        def ends(rule: Rule) -> bool:
            return all(c.category in ending or c.is_borrowed for c in rule.children)

        while more := {rule.category for rule in self.rules if ends(rule)} - ending:
            ending |= more
        kept = list(filter(ends, self.rules))
        while (
            more := {c.category for r in kept if r.category in reached for c in r.children}
            - reached
        ):
            reached |= more
        self.rules = Counter({r: self.rules[r] for r in kept if r.category in reached})
        self.lexemes = Counter({x: n for x, n in self.lexemes.items() if x.category in reached})


def least_count(pairs: int) -> int:
    """Of a template. It is tried on every span, so a rare one costs more than it is worth."""
    return 2 + pairs // 1000
