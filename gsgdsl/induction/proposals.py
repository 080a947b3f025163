"""Proposes lexicon entries by the dependency patterns of Liao, Zeng and Wang's table 1.

It reads Universal Dependencies, and the older style in which a preposition heads its noun.
"""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from gsgdsl.induction.formalism import Formalism, read_formalism
from gsgdsl.toolchain.driver import sources_of
from gsgrt.base.files import PathLike
from gsgrt.forms.terms import UNIT, Kind, Term, parts
from gsgrt.inputs.conllu import Token, Tree, read_conllu
from gsgrt.knowledge.given import Knowledge, read_knowledge
from gsgrt.knowledge.lexicon import Lexicon, read_lexicon

SUBJECTS, OBJECTS = ("nsubj", "nsubjpass", "sbj"), ("obj", "dobj", "iobj")
COMPLEMENTS = ("prd", "attr")  # of a copula that heads its clause
AFTER_PREPOSITION = ("pobj", "pmod")
VERBS, NOUNS = ("VERB", "VB"), ("NOUN", "NN")  # how their tags begin


class Proposal(NamedTuple):
    """With no phrase or no symbol, it is a remark and not an entry."""

    pattern: str
    symbol: Term
    phrase: str


def role(token: Token) -> str:
    return token.relation.partition(":")[0]


def dependents(tokens: list[Token], head: int, roles: tuple[str, ...]) -> list[int]:
    return [n for n, token in enumerate(tokens) if token.head == head and role(token) in roles]


def attachment(tokens: list[Token], noun: int) -> tuple[int, str]:
    """What the noun depends on, and through which preposition."""
    head = tokens[noun].head
    if role(tokens[noun]) in AFTER_PREPOSITION and head >= 0:
        return tokens[head].head, tokens[head].form
    return head, " ".join(tokens[n].form for n in dependents(tokens, noun, ("case",)))


def said_to_be(tokens: list[Token], subject: int) -> Iterator[tuple[int, int]]:
    """Each copula of the subject, with its complement."""
    if role(tokens[subject]) in SUBJECTS:
        head = tokens[subject].head
        yield from ((copula, head) for copula in dependents(tokens, head, ("cop",)))
        yield from ((head, noun) for noun in dependents(tokens, head, COMPLEMENTS))


def relating(tokens: list[Token], first: int, second: int) -> Iterator[tuple[str, str]]:
    """The patterns by which the sentence relates two entities, and their words."""
    head, preposition = attachment(tokens, second)
    complements = [noun for _, noun in said_to_be(tokens, first)]
    if head == first or (second in complements and preposition):
        yield "preposition" if preposition else "noun modifier", preposition
    elif head >= 0 and tokens[head].tag.startswith(VERBS):
        is_subject = tokens[first].head == head and role(tokens[first]) in SUBJECTS
        is_object = preposition or role(tokens[second]) in OBJECTS
        if is_object and (is_subject or tokens[head].head == first):
            yield "verb", tokens[head].form
            if preposition:
                yield "preposition of a verb", preposition
    elif head in complements and preposition:
        yield "common noun", tokens[head].form


def entity_of(argument: Term) -> Term:
    """Its first constant, since a formalism may wrap a name in its kind."""
    while argument.kind == Kind.APPLY and argument.kids[1:]:
        argument = argument.kids[1]
    return argument


class Proposer:
    def __init__(self, formalism: Formalism, knowledge: Knowledge) -> None:
        self.splitter = formalism.splitter
        self.facts: dict[tuple[Term, ...], set[Term]] = defaultdict(set)
        for fact in (
            p for belief in knowledge.beliefs for p in parts(belief) if p.kind == Kind.APPLY
        ):
            self.facts[tuple(map(entity_of, fact.kids[1:]))].add(fact.kids[0])
        self.names: dict[tuple[str, ...], set[Term]] = defaultdict(set)
        entities = {entity for key in self.facts for entity in key if entity.is_atom}
        spelled = ((formalism.spelling(entity), entity) for entity in entities)
        for phrase, entity in (*(entry[:2] for entry in knowledge.lexicon), *spelled):
            if entity in entities:
                self.names[self.splitter.split(phrase.casefold()).words].add(entity)
        self.longest = 2 * max(map(len, self.names), default=0)

    def mentions(self, tokens: list[Token]) -> Iterator[tuple[int, Term, str]]:
        """The head token, the entity and the words of each name that is not inside a longer one."""
        covered = 0
        for start in range(len(tokens)):
            for end in range(min(len(tokens), start + self.longest), max(start, covered), -1):
                if not all(self.splitter.split(tokens[n].form).words for n in (start, end - 1)):
                    continue
                phrase = " ".join(token.form for token in tokens[start:end])
                if entities := self.names.get(self.splitter.split(phrase.casefold()).words):
                    head = next(n for n in range(start, end) if not start <= tokens[n].head < end)
                    yield from ((head, entity, phrase) for entity in entities)
                    covered = end
                    break

    def of(self, tree: Tree) -> Iterator[Proposal]:
        tokens, mentions = tree.tokens, list(self.mentions(tree.tokens))
        for head, entity, phrase in mentions:
            yield Proposal("proper noun", entity, phrase)
            for copula, noun in said_to_be(tokens, head):
                yield Proposal("copula", UNIT, tokens[copula].form)
                if tokens[noun].tag.startswith(NOUNS) and noun not in [m[0] for m in mentions]:
                    for category in self.facts.get((entity,), ()):
                        yield Proposal("common noun", category, tokens[noun].form)
        for (first, a, _), (second, b, _) in itertools.permutations(mentions, 2):
            relations = self.facts.get((a, b), set()) | self.facts.get((b, a), set())
            for relation, (pattern, words) in itertools.product(
                relations, relating(tokens, first, second)
            ):
                yield Proposal(pattern, UNIT if pattern.endswith("of a verb") else relation, words)


def proposals(
    grammar: PathLike, trees: PathLike, beliefs: PathLike, lexicon: Lexicon | None
) -> tuple[str, int]:
    """The text of a lexicon, and how many of its entries are new."""
    formalism = read_formalism(sources_of(grammar))
    write, splitter = formalism.notation.write, formalism.splitter
    knowledge = read_knowledge(formalism.notation, None, None, beliefs)
    knowledge.lexicon = read_lexicon(formalism.notation, lexicon)  # whole, however large it is
    proposer, counts, examples = (
        Proposer(formalism, knowledge),
        Counter[Proposal](),
        dict[Proposal, str](),
    )
    for tree in read_conllu(trees):
        for proposal in {
            p._replace(phrase=splitter.join(splitter.split(p.phrase).words))
            for p in proposer.of(tree)
        }:
            counts[proposal] += 1
            examples.setdefault(proposal, " ".join(tree.text.replace('"', "'").split()))
    known = {(splitter.split(phrase).words, symbol) for phrase, symbol, *_ in knowledge.lexicon}
    entries, remarks = [], []
    for proposal in sorted(counts, key=lambda p: (p.pattern, -counts[p], p)):
        pattern, symbol, phrase = proposal
        evidence = f"{pattern}\t{counts[proposal]}\t{examples[proposal]}"
        if not phrase or symbol == UNIT:
            what = f"{phrase} has no symbol" if phrase else f"{write(symbol)} has no word"
            remarks.append(f"# {what}: " + evidence.replace("\t", "; "))
        elif (key := (splitter.split(phrase).words, symbol)) not in known:
            known.add(key)
            entries.append(f"{phrase}\t{write(symbol)}\t{evidence}")
    given = (
        f"{' '.join(phrase.split())}\t{write(s)}\tgiven\t\t" for phrase, s, *_ in knowledge.lexicon
    )
    lines = ["phrase\tsymbol\tpattern\tsentences\texample", *entries, *given, *remarks]
    return "\n".join(lines) + "\n", len(entries)
