"""A model's context-free backbone, with no forms, for NLTK's Viterbi parser."""

from collections import Counter, defaultdict

from nltk import PCFG, Nonterminal, ProbabilisticProduction, ViterbiParser

from gsgrt.engine.tables import Role, Step


def viterbi_parser(model):
    """A function that parses a sentence, and one that says whether it knows all its words."""
    tables, weights = model._tables, defaultdict(Counter)
    roots = [
        {count.dish: count.customers for count in hdp.counts if not count.path}
        for hdp in (model._learned.hdps[family.name] for family in tables.families)
    ]

    def symbol(number):
        row = tables.symbols[number]
        return tables.constants[row.word].text if row.role == Role.WORD else Nonterminal(number)

    for step in map(Step._make, tables.arrays["steps"]):
        seen = roots[step.parent].items() if step.rule >= 0 else ()
        sides = tuple(symbol(side) for side in (step.left, step.right) if side >= 0)
        weights[step.parent][sides] = 0.1 + sum(n for dish, n in seen if dish.value == step.rule)
    for number, counts in enumerate(roots):
        for dish, customers in counts.items() if tables.symbols[number].role == Role.OPEN else ():
            weights[number][tuple(word.text for word in dish.kids)] = customers
    productions = [
        ProbabilisticProduction(Nonterminal(parent), sides, prob=weight / choices.total())
        for parent, choices in weights.items()
        for sides, weight in choices.items()
    ]
    parser = ViterbiParser(PCFG(Nonterminal(tables.start), productions))
    known = {side for production in productions for side in production.rhs()}

    def words(sentence):
        return tables.splitter.split(sentence).words

    return lambda text: list(parser.parse(words(text))), lambda text: known.issuperset(words(text))
