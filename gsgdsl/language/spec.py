"""A grammar with its names resolved: what the checks read and what is lowered."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from gsgdsl.language.cases import WHOLE, Case
from gsgrt.base.errors import NOWHERE, Place
from gsgrt.engine.agreement import Marking
from gsgrt.engine.settings import SCORINGS
from gsgrt.engine.tables import Context, Role
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import Term
from gsgrt.inputs.paradigms import Paradigm
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter
from gsgrt.values.rules import Rule as ValueRule
from gsgrt.values.rules import ValueRules


@dataclass(frozen=True)
class Word:
    text: str


@dataclass
class Rule:
    """Each case has a template for each child that is a category, in order.

    Rules of one family that have the same `key` are one choice, and share its learned counts.
    """

    children: list[str | Word]
    cases: list[Case]
    text: str
    place: Place
    weight: float = 1.0
    example: str | None = None
    meaning: Term | None = None  # of the example
    key: object = field(default_factory=object)
    marking: Marking = field(default_factory=Marking)
    defaults: tuple[tuple[Term, Term], ...] = ()  # the heads and members that this variant adds

    @property
    def categories(self) -> list[str]:
        return [child for child in self.children if isinstance(child, str)]

    @property
    def is_unary(self) -> bool:
        """Whether it passes its whole span to one category."""
        return len(self.children) == 1 and bool(self.categories)


@dataclass
class Category:
    """A nonterminal or a preterminal."""

    name: str
    place: Place
    role: Role = Role.INTERIOR
    features: list[str] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    concentration: tuple[float, float] = (1.0, 1.0)  # the shape and rate of its Gamma prior
    copies: str = ""
    columns: list[str] = field(default_factory=list)  # whose values it copies
    from_lexicon: bool = False
    loose: bool = False
    in_lowercase: bool = False
    stop: float = 0.9
    max_words: int = 4
    paradigm: str = ""
    inflects_first: bool = False
    instance_of: str = ""  # the category with parameters that it was made from
    is_made: bool = False  # by the compiler, for a choice of words or a repetition
    separator: str = ""  # a category between the members that it repeats, which gets no form


@dataclass
class Limit:
    """How many members may have one of these labels. With no labels, it is for each other one."""

    labels: list[Term]
    least: int
    most: int
    distinct: bool = False
    default: Term | None = None


@dataclass
class Schema:
    limits: list[Limit]
    others: Limit
    place: Place = NOWHERE

    @property
    def defaults(self) -> list[Term]:
        return [limit.default for limit in self.limits if limit.default]


class ValueExample(NamedTuple):
    place: Place
    text: str
    meaning: str  # or nothing, if any value will do
    rules: list[ValueRule]  # one of which must give it


@dataclass
class Spec:
    notation: NotationSpec = field(default_factory=NotationSpec)
    splitter: Splitter = field(default_factory=Splitter)
    usage: Usage = field(default_factory=Usage)
    equalities: list[Term] = field(default_factory=list)
    transformations: dict[str, list[Case]] = field(default_factory=dict)
    features: dict[str, list[Case]] = field(default_factory=dict)
    categories: dict[str, Category] = field(default_factory=dict)
    schemas: dict[Term, Schema] = field(default_factory=dict)  # by head; BRACES is the whole form
    generics: dict[str, Place] = field(default_factory=dict)  # the categories with parameters
    properties: dict[str, list[str]] = field(default_factory=dict)
    paradigms: dict[str, Paradigm] = field(default_factory=dict)
    without: list[str] = field(default_factory=list)
    weights: list[float] = field(default_factory=list)
    scoring: str = SCORINGS[0]
    beam: int = 0
    abstain: float = 0.0
    start: str = ""
    values: ValueRules = field(default_factory=ValueRules)
    value_examples: list[ValueExample] = field(default_factory=list)
    prior: Category = field(default_factory=lambda: Category("prior", NOWHERE))
    contexts: list[Context] = field(default_factory=lambda: [Context.PARENT, Context.MENTION])

    def family(self, name: str) -> list[Category]:
        """The categories that share their counts with this one. The first holds them."""
        own = self.categories[name]
        alike = (c for c in self.categories.values() if c.instance_of == own.instance_of)
        return list(alike) if own.instance_of else [own]

    def choices(self, name: str) -> dict[object, Rule]:
        """A rule for each key in the category's family, in the order of their numbers."""
        found: dict[object, Rule] = {}
        for rule in (rule for category in self.family(name) for rule in category.rules):
            found.setdefault(rule.key, rule)
        return found


def blind_categories(spec: Spec) -> set[str]:
    """Those whose words do not depend on their form."""
    blind = {
        name
        for name, category in spec.categories.items()
        if not category.features and category.role != Role.COPYING and name != spec.start
    }
    while sighted := {
        name
        for name in blind
        for rule in spec.categories[name].rules
        if not blind.issuperset(rule.categories)
        or any(case.pattern != WHOLE or case.guards for case in rule.cases)
    }:
        blind -= sighted
    return blind
