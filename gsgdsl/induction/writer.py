"""Makes a grammar of induced rules, with the features and the filler that they need."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from gsgdsl.induction.grouping import FUNCTION, LISTS, SENTENCE, TERM, UNITS, VALUE
from gsgdsl.induction.phrasing import LEXEME, InducedRule, words_in
from gsgdsl.induction.places import untyped
from gsgdsl.induction.tally import Tally
from gsgdsl.induction.trees import BORROWED, TreePair, walk
from gsgdsl.induction.writing.patterns import ANYTHING, OTHERS, braces, part, rest, under_binders
from gsgdsl.induction.writing.statements import (
    Clause,
    Comment,
    Constituent,
    Feature,
    Nonterminal,
    Preterminal,
    Production,
    Statement,
    Terminal,
)
from gsgrt.forms.terms import Kind, Term, apply, name, variable
from gsgrt.inputs.words import Splitter

SYMBOL, INNER, OUTER = part("p"), variable(0), variable(1)
# By the number of a category's variables, the arguments that its choice of rule depends on.
SHAPES: dict[int, dict[str, tuple[Term, ...]]] = {
    0: {"nested": (apply(ANYTHING, OTHERS), OTHERS), "flat": (OTHERS,)},
    1: {"unary": (INNER,), "forwards": (INNER, ANYTHING), "backwards": (ANYTHING, INNER)},
    2: {"forwards": (OUTER, INNER), "backwards": (INNER, OUTER)},
}
MEANINGS = {
    SENTENCE: "A whole sentence.",
    TERM: "A part of a form with no free variable.",
    **dict.fromkeys(LISTS, "Any number of members of a bag."),
    **dict.fromkeys(UNITS, "One member of a bag, or a few that share their words."),
    FUNCTION: "A function of this many variables, which is not a conjunct.",
}
LONGEST_NAME, LONGEST_PHRASE = 4, 80
# Training should try a template first, and keep a rule with its own words only where it needs to.
WITH_WORDS = 0.001
FILLER_SHARE, CUE_SHARE = 0.2, 0.05


def weight_of(count: float) -> int:
    """Within the range that the language allows."""
    return min(max(round(count), 1), 10**6)


class GrammarWriter:
    """`prefix` sets the names apart from those of a grammar that the rules are added to."""

    def __init__(
        self,
        tally: Tally,
        pairs: Sequence[TreePair],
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
        self.by_symbol = [self.feature("symbol")]

    def feature(self, text: str) -> str:
        return f"{self.prefix}_{text}".lower().lstrip("_")

    def child(self, child: Constituent | Terminal) -> Constituent | Terminal:
        if isinstance(child, Terminal):
            return child
        if child.category.startswith(BORROWED):
            return child._replace(category=child.category.removeprefix(BORROWED))
        if child.category.startswith(LEXEME) and isinstance(child.form, Term):
            child = child.given(apply(name(f"t{self.templates}"), *child.form.kids[1:]))
        return child._replace(category=self.prefix + child.category)

    def rule(self, rule: InducedRule) -> Production:
        self.templates += any(category.startswith(LEXEME) for category in rule.categories)
        count, example = self.tally.rules[rule], self.splitter.join(self.tally.examples[rule])
        weight, comment = (WITH_WORDS, str(count)) if rule.has_words else (weight_of(count), "")
        children = list(map(self.child, rule.children))
        return Production(children, rule.pattern, rule.guard, weight, example, comment)

    def beside(
        self, phrase: Constituent, word: Constituent, count: float, pattern: Term | None = None
    ) -> Iterator[Production]:
        yield Production([word, phrase], pattern, weight=weight_of(count))
        yield Production([phrase, word], pattern, weight=weight_of(count))

    def filler(self, title: str, total: int) -> Iterator[Production]:
        filler = Constituent(f"{self.prefix}Filler")
        return self.beside(Constituent(title), filler, total * FILLER_SHARE)

    def category(self, category: str, induced: list[InducedRule]) -> Iterator[Statement]:
        title, (variables, is_group) = self.prefix + category, self.outlines[category]

        def whole(member: Term) -> Term:
            return under_binders(variables, braces(member) if is_group else member)

        yield Comment(MEANINGS[untyped(category).rstrip("0123456789")])
        shape, head = (self.feature(f"{category}_{what}") for what in ("shape", "head"))
        shapes = {text: apply(ANYTHING, *kids) for text, kids in SHAPES.get(variables, {}).items()}
        shapes["other"] = ANYTHING
        yield Feature(shape, [Clause(whole(shapes[text]), name(text)) for text in shapes])
        heads = apply(SYMBOL, OTHERS), braces(OTHERS, head=SYMBOL)
        yield Feature(head, [Clause(whole(pattern), SYMBOL) for pattern in heads])
        rules = list[Production]()
        if untyped(category) not in LISTS:
            total, cue = sum(self.tally.rules[rule] for rule in induced), f"{title}Cue"
            yield Preterminal(cue, self.by_symbol, longest=1)
            form = whole(apply(SYMBOL, rest("a", *map(variable, reversed(range(variables))))))
            rules += self.filler(title, total)
            phrase, word = Constituent(title, form), Constituent(cue, SYMBOL)
            rules += self.beside(phrase, word, total * CUE_SHARE, form)
        yield Nonterminal(title, [*rules, *map(self.rule, induced)], [shape, head])

    def values(self) -> Iterator[Statement]:
        copied = Counter[str]()  # the longest of each kind
        for atom, words in self.names:
            if self.splitter.split(atom.text).words == words:
                spare = atom.kind == Kind.STRING
                copied |= Counter({atom.kind.name.lower(): len(words) + spare})
        if self.has_lexicon:  # then an unknown word is seldom a name
            del copied["name"]
        longest = min(max([LONGEST_NAME, *(len(words) for _, words in self.names)]), LONGEST_PHRASE)
        yield Comment("An atom. Training learns its words, and the lexicon adds more.")
        title, known = self.prefix + VALUE, f"{self.prefix}Name"
        yield Preterminal(known, self.by_symbol, from_lexicon=True, longest=longest)
        rules = [Production([Constituent(known)], weight=weight_of(len(self.names)))]
        for kind in sorted(copied):
            copier = f"{self.prefix}New{kind.title()}"
            yield Preterminal(copier, copies=kind, longest=min(copied[kind], LONGEST_PHRASE))
            rules.append(Production([Constituent(copier)]))
        yield Nonterminal(title, [*rules, *self.filler(title, len(self.names))])

    def lexemes(self) -> Iterator[Statement]:
        first, second, template = map(self.feature, ("constant", "second_constant", "template"))
        yield Comment("Words with their constants. Any template, t1 and so on, takes any lexeme.")
        yield Feature(first, [Clause(apply(ANYTHING, SYMBOL, OTHERS), SYMBOL)])
        yield Feature(second, [Clause(apply(ANYTHING, ANYTHING, SYMBOL, OTHERS), SYMBOL)])
        yield Feature(template, [Clause(apply(SYMBOL, OTHERS), SYMBOL)])
        ranked = sorted(self.tally.lexemes.items(), key=lambda row: (row[0].constants, -row[1]))
        for category in sorted({lexeme.category for lexeme in self.tally.lexemes}):
            title, constants = self.prefix + category, category.count("_")
            counts = {lexeme: count for lexeme, count in ranked if lexeme.category == category}
            rules = list(self.filler(title, sum(counts.values())))
            if constants == 1:
                word = f"{self.prefix}Word{category.removeprefix(LEXEME)}"
                yield Preterminal(word, self.by_symbol, from_lexicon=True, longest=1)
                rules.append(Production([Constituent(word, SYMBOL)], apply(ANYTHING, SYMBOL)))
            for lexeme, count in counts.items():
                words, pattern = (
                    self.splitter.join(lexeme.words),
                    apply(ANYTHING, *lexeme.constants),
                )
                rules.append(Production([Terminal(words)], pattern, weight=weight_of(count)))
            given = [first, second, template] if constants > 1 else [first, template]
            yield Nonterminal(title, rules, given)

    def statements(self) -> Iterator[Statement]:
        by_category = defaultdict(list)
        for rule, _ in self.tally.rules.most_common():
            by_category[rule.category].append(rule)
        yield Feature(self.feature("symbol"), [Clause(SYMBOL, SYMBOL)])
        yield Comment("Filler means nothing. A cue is filler that tends to go with one symbol.")
        yield Preterminal(f"{self.prefix}Filler", longest=1)
        for category in sorted(by_category, key=lambda title: (title != SENTENCE, title)):
            yield from self.category(category, by_category[category])
        if any(VALUE in rule.categories for rule in self.tally.rules):
            yield from self.values()
        if self.tally.lexemes:
            yield from self.lexemes()
