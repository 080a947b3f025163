"""Writes induced rules as a grammar, with the features and the filler that they need."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.induction.grouping import FUNCTION, LISTS, SENTENCE, TERM, UNITS, VALUE
from gsgdsl.induction.phrasing import LEXEME, Child, Rule, atom_text, binders, words_in
from gsgdsl.induction.places import untyped
from gsgdsl.induction.tally import Tally
from gsgdsl.induction.trees import BORROWED, Pair, walk
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import variable_name
from gsgrt.forms.terms import Kind
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.vocabulary import LEAST_CORPUS

# By the number of a category's variables, the outlines of form that its choice of rule depends on.
SHAPES: tuple[dict[str, str], ...] = (
    {"_(_(...), ...)": "nested", "_(...)": "flat"},
    {"_(x)": "unary", "_(x, _)": "forwards", "_(_, x)": "backwards"},
    {"_(x, y)": "forwards", "_(y, x)": "backwards"},
)
MEANINGS = {
    SENTENCE: "A whole sentence.",
    TERM: "A part of a form with no free variable.",
    **dict.fromkeys(LISTS, "Any number of members of a bag."),
    **dict.fromkeys(UNITS, "One member of a bag, or a few that share their words."),
    FUNCTION: "A function of this many variables, which is not a conjunct.",
}
LONGEST_NAME = 4
# Training should try a template first, and keep a rule with its own words only where it needs to.
WITH_WORDS = 0.001
FILLER_SHARE, CUE_SHARE = 0.2, 0.05


class GrammarWriter:
    """`prefix` sets the names apart from those of a grammar that the rules are added to."""

    def __init__(
        self,
        tally: Tally,
        pairs: Sequence[Pair],
        splitter: Splitter,
        has_lexicon: bool,
        prefix: str,
    ) -> None:
        self.tally, self.splitter, self.prefix = tally, splitter, prefix
        nodes = [(node, pair) for pair in pairs for node in walk(pair.root) if node.category]
        nodes = [row for row in nodes if not row[0].category.startswith(BORROWED)]
        self.names = [
            (node.symbol, words_in(pair.words, node.span))
            for node, pair in nodes
            if node.category == VALUE
        ]
        self.outlines = {
            n.category: (n.variables.bit_count(), n.kind == Kind.SPLICE) for n, _ in nodes
        }
        self.has_lexicon, self.templates = has_lexicon, 0
        # A small corpus has not shown every use of its words, so the rules must allow more.
        self.is_small = sum(len(pair.words) for pair in pairs) < LEAST_CORPUS

    def feature(self, text: str) -> str:
        return f"{self.prefix}_{text}".lower().lstrip("_")

    def quoted(self, words: Sequence[str]) -> str:
        return quote(self.splitter.join(words), '"')

    def child(self, child: Child) -> str:
        if not child.category:
            return quote(child.text, '"')
        if child.is_lexeme:
            return f"{self.prefix}{child.category}:(t{self.templates}({child.text}))"
        name = child.category[1:] if child.is_borrowed else self.prefix + child.category
        return f"{name}:{child.text}"

    def rule(self, rule: Rule) -> str:
        self.templates += rule.is_template
        children = " ".join(map(self.child, rule.children))
        count, example = self.tally.rules[rule], self.quoted(self.tally.examples[rule])
        has_words = not all(child.category for child in rule.children)
        weight = WITH_WORDS if has_words else min(count, 10**6)
        return (
            f"{self.prefix}{rule.category} -> {children}  for {rule.pattern}"
            f"  weight {weight}  e.g. {example}" + f"  # {count}" * has_words
        )

    def beside(
        self, name: str, own: str, word: str, weight: float, shape: str = ""
    ) -> Iterator[str]:
        ending = f"{shape}  weight {min(max(round(weight), 1), 10**6)}"
        yield f"{name} -> {word} {own}{ending}"
        if name == self.prefix + SENTENCE or self.is_small:  # or else it goes with what follows
            yield f"{name} -> {own} {word}{ending}"

    def filler(self, name: str, total: int) -> Iterator[str]:
        return self.beside(name, name, f"{self.prefix}Filler", total * FILLER_SHARE)

    def category(self, category: str, rules: list[Rule]) -> Iterator[str]:
        name, (variables, is_group) = self.prefix + category, self.outlines[category]
        shape, head = (self.feature(f"{category}_{what}") for what in ("shape", "head"))
        around = binders(variables) + ("{{{}}}" if is_group else "{}")
        shapes = {**(SHAPES[variables] if variables < len(SHAPES) else {}), "_": "other"}
        yield f"\n# {MEANINGS[untyped(category).rstrip('0123456789')]}"
        yield f"feature {shape}: " + " | ".join(
            f"{around.format(k)} -> {shapes[k]}" for k in shapes
        )
        heads = (around.format(pattern) for pattern in ("$p(...)", "$p{...}"))
        yield f"feature {head}: " + " | ".join(f"{pattern} -> $p" for pattern in heads)
        yield f"{name} given {shape}, {head}"
        if untyped(category) not in LISTS:
            total = sum(self.tally.rules[rule] for rule in rules)
            yield from self.filler(name, total)
            uses = f"[{', '.join(map(variable_name, range(variables)))}]" * bool(variables)
            form = around.format(f"$p(...$a{uses})")
            yield f"preterminal {name}Cue given {self.feature('symbol')} up to 1 word"
            own, cue = f"{name}:({form})", f"{name}Cue:$p"
            yield from self.beside(name, own, cue, total * CUE_SHARE, f"  for {form}")
        yield from map(self.rule, rules)

    def values(self) -> Iterator[str]:
        prefix, copied = self.prefix, Counter[str]()  # the longest of each kind
        for atom, words in self.names:
            if self.splitter.split(atom.text).words == words:
                copied |= Counter({atom.kind.name.lower(): min(len(words), 79)})
        if self.has_lexicon:  # then an unknown word is seldom a name
            del copied["name"]
        longest = min(max([LONGEST_NAME, *(len(words) for _, words in self.names)]), 80)
        yield "\n# An atom. Training learns its words, and the lexicon adds more."
        settings = f"given {self.feature('symbol')} from lexicon up to {longest} words"
        yield f"preterminal {prefix}Name {settings}"
        yield f"{prefix}{VALUE} -> {prefix}Name weight {min(len(self.names), 10**6)}"
        for kind in sorted(copied):
            copier = f"{prefix}New{kind.title()}"
            most = copied[kind] + (kind == "string")
            yield f"preterminal {copier} copies {kind} up to {most} words"
            yield f"{prefix}{VALUE} -> {copier}"
        yield from self.filler(prefix + VALUE, len(self.names))

    def lexemes(self) -> Iterator[str]:
        first, second, template = map(self.feature, ("constant", "second_constant", "template"))
        yield "\n# Words with their constants. Any template, t1 and so on, can take any lexeme."
        yield f"feature {first}: _($p, ...) -> $p"
        yield f"feature {second}: _(_, $q, ...) -> $q"
        yield f"feature {template}: $t(...) -> $t"
        ranked = sorted(self.tally.lexemes.items(), key=lambda row: (row[0].constants, -row[1]))
        for category in sorted({lexeme.category for lexeme in self.tally.lexemes}):
            name, own = (
                self.prefix + category,
                [row for row in ranked if row[0].category == category],
            )
            given = [first, *[second] * (category.count("_") > 1), template]
            yield f"\n{name} given {', '.join(given)}"
            yield from self.filler(name, sum(count for _, count in own))
            if category.count("_") == 1 and self.is_small:
                word = f"{self.prefix}Word{category.removeprefix(LEXEME)}"
                yield f"preterminal {word} given {self.feature('symbol')} from lexicon up to 1 word"
                yield f"{name} -> {word}:$p  for _($p)"
            for (_, words, constants), count in own:
                pattern = f"_({', '.join(map(atom_text, constants))})"
                yield f"{name} -> {self.quoted(words)}  for {pattern}  weight {min(count, 10**6)}"

    def lines(self) -> Iterator[str]:
        by_category = defaultdict(list)
        for rule, _ in self.tally.rules.most_common():
            by_category[rule.category].append(rule)
        yield f"\nfeature {self.feature('symbol')}: $c -> $c"
        yield "\n# Filler means nothing. A cue is filler that tends to go with one symbol."
        yield f"preterminal {self.prefix}Filler up to 1 word"
        for category in sorted(by_category, key=lambda name: (name != SENTENCE, name)):
            yield from self.category(category, by_category[category])
        used = {child.category for rule in self.tally.rules for child in rule.children}
        yield from self.values() if VALUE in used else ()
        yield from self.lexemes() if self.tally.lexemes else ()
