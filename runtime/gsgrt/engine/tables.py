"""A compiled grammar: what the compiler hands to the runtime."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from gsgrt.base.digests import digest, digest_tree
from gsgrt.engine.agreement import Agreement
from gsgrt.engine.library import Library
from gsgrt.engine.prebuilt import PACKAGE
from gsgrt.forms.notations import NOTATIONS, Notation, NotationSpec, Operator
from gsgrt.forms.terms import Term, TermTable
from gsgrt.inputs.usage import Usage
from gsgrt.inputs.words import Splitter
from gsgrt.values.rules import COMPUTED, ValueRules

if TYPE_CHECKING:
    from gsgrt.values.finder import ValueFinder

# Models hold their tables. Raise this when the layout or the meaning of any part changes, here or
# in C: a model with tables of another version is then compiled again from its source.
VERSION = 2
AS_IT_IS = -1


class Role(IntEnum):
    """The first three roles each have an HDP, and their symbols are numbered first."""

    INTERIOR = 0
    OPEN = 1
    COPYING = 2
    WORD = 3
    PREFIX = 4  # the first few children of a rule


class Context(IntEnum):
    """What the prior can condition a part of a form on."""

    PARENT = 0
    GRANDPARENT = 1
    SIBLING = 2
    MENTION = 3
    INTRODUCTION = 4


class Mode(IntEnum):
    """What the search may do with a child's sets before the parent is built."""

    UNCHARGED = 0
    CHARGED = 1  # charge the prior: the child's members reach the parent's form unchanged
    FILLED = 3  # also fill holes: no sibling has a say in them


class Symbol(NamedTuple):
    role: Role
    blind: bool  # its words do not depend on its form
    typed_early: bool = False  # if its form is ill-typed, so is the whole form
    first_feature: int = 0
    features: int = 0
    max_words: int = 0
    word: int = -1  # among the constants
    cycle: int = 0  # the same for symbols that lead to each other by unary steps
    on_cycle: bool = False
    cycle_mode: int = 0  # the most that every step of the cycle allows
    loose: bool = False  # any phrase may take any meaning, however familiar it is
    family: int = 0  # whose counts it uses: its own, or those of its category's first instance
    first_end: int = 0  # the schemas under which its bag can end up, or AS_IT_IS
    ends: int = 0
    filler: bool = False  # a preterminal whose words can be left out with no change of form


class Step(NamedTuple):
    """Joins two symbols, or takes one when `right` is -1. A rule is a chain of steps."""

    parent: int
    left: int
    right: int
    division: int  # the generated case, or -1 if there is nothing to match
    rule: int  # among the parent's rules, or -1 if the parent is a prefix
    modes: int = 0  # two bits for each child that has a form, the last child's lowest


@dataclass
class Family:
    """A nonterminal or preterminal, as its author wrote it."""

    name: str
    features: list[str]
    rules: list[str]
    copies: str = ""
    from_lexicon: bool = False
    paradigm: str = ""
    inflects_first: bool = False
    is_made: bool = False  # by the compiler, for a repetition
    columns: Sequence[str] = ()  # whose values it copies
    in_lowercase: bool = False  # is how it copies


@dataclass
class Sources:
    """A grammar's text. Files are named by their path from the root file's folder."""

    root: str
    files: dict[str, str]
    folder: str = field(default="", compare=False)  # only for messages

    def saved(self) -> dict[str, Any]:
        return {"root": self.root, "files": self.files}

    @staticmethod
    def checked(fields: dict[str, Any]) -> Sources:
        root, files = fields["root"], dict(fields["files"])
        if root not in files or not all(
            type(text) is str for pair in files.items() for text in pair
        ):
            raise ValueError("the grammar's source is not whole")
        return Sources(root, files)


@dataclass
class Tables:
    """gsgrt.engine.linking gives them their library, and pickles them."""

    sources: Sources
    notation_spec: NotationSpec
    splitter: Splitter
    usage: Usage
    start: int
    without: list[str]  # the refinements that the grammar turns off
    weights: list[float]  # of types and of beliefs, or none if the prior is learned
    scoring: str
    beam: int
    abstain: float
    families: list[Family]
    agreement: Agreement
    constants: list[Term]
    equalities: list[Term]
    scaffolding: list[Term]  # atoms that rules put into children's forms
    transformations: dict[str, list[int]]  # the cases of each named one
    features: dict[str, int]  # a row of the feature table for each
    arrays: dict[str, list[Any]]  # as in gsg_grammar
    values: ValueRules = field(default_factory=ValueRules)
    library: Library = field(init=False, repr=False, compare=False)
    compiler_name: str = field(default="", compare=False)  # the module that linked them, if any

    @cached_property
    def encoded(self) -> str:
        return json.dumps(self.saved())

    @cached_property
    def fingerprint(self) -> str:
        """Of the tables, and of all the code that runs them."""
        return digest([self.encoded, self.library.engine.name, digest_tree(PACKAGE, (".py",))])

    @property
    def value_columns(self) -> list[str]:
        return [column for family in self.families for column in family.columns]

    @property
    def reads_questions(self) -> bool:
        """Whether it starts with a value, as `sql` does. `gsgrt.questions` then runs it."""
        return self.families[self.start].copies == COMPUTED

    @property
    def has_flat_prior(self) -> bool:
        return not (self.arrays["contexts"] or self.weights)

    @cached_property
    def notation(self) -> Notation:
        return NOTATIONS[self.notation_spec.name](self.notation_spec)

    @cached_property
    def finder(self) -> ValueFinder | None:
        """Of the values that its rules use, if they use any."""
        if not (used := [family.name for family in self.families if family.copies == COMPUTED]):
            return None
        from gsgrt.values.finder import ValueFinder  # few grammars need it

        return ValueFinder(self.values, self.splitter, used)

    @cached_property
    def symbols(self) -> list[Symbol]:
        return [Symbol(*row) for row in self.arrays["symbols"]]

    @cached_property
    def fixed_words(self) -> set[str]:
        return {self.constants[row.word].text for row in self.symbols if row.role == Role.WORD}

    @cached_property
    def negations(self) -> set[str]:
        return set(map(self.splitter.fold, self.usage.negations))

    @cached_property
    def disjunctions(self) -> set[str]:
        return set(map(self.splitter.fold, self.usage.disjunctions))

    @cached_property
    def stopwords(self) -> set[str]:
        return set(map(self.splitter.fold, self.usage.stopwords))

    def negations_in(self, words: Sequence[str]) -> frozenset[int]:
        """Their positions, and those of the disjunctions that come after one."""
        positions: list[int] = []
        for at, word in enumerate(words):
            if word in self.negations or (positions and word in self.disjunctions):
                positions.append(at)
        return frozenset(positions)

    def saved(self) -> dict[str, Any]:
        """All but the source, for JSON."""
        terms = TermTable()
        return {
            "notation": asdict(self.notation_spec),
            "splitter": asdict(self.splitter),
            "usage": asdict(self.usage),
            "start": self.start,
            "without": self.without,
            "weights": self.weights,
            "scoring": self.scoring,
            "beam": self.beam,
            "abstain": self.abstain,
            "families": [asdict(family) for family in self.families],
            "agreement": self.agreement.saved(),
            "constants": [terms.add(term) for term in self.constants],
            "equalities": [terms.add(term) for term in self.equalities],
            "scaffolding": [terms.add(term) for term in self.scaffolding],
            "transformations": self.transformations,
            "features": self.features,
            "terms": terms.rows,
            "arrays": self.arrays,
            "values": vars(self.values),
        }

    @staticmethod
    def loaded(sources: Sources, fields: dict[str, Any]) -> Tables:
        terms = TermTable.read(fields["terms"])
        spec = NotationSpec(**fields["notation"])
        spec.operators = [Operator(*row) for row in spec.operators]
        return Tables(
            sources,
            spec,
            Splitter.loaded(fields["splitter"]),
            Usage(**fields["usage"]),
            fields["start"],
            fields["without"],
            fields["weights"],
            fields["scoring"],
            fields["beam"],
            fields["abstain"],
            [Family(**family) for family in fields["families"]],
            Agreement.loaded(fields["agreement"]),
            [terms[number] for number in fields["constants"]],
            [terms[number] for number in fields["equalities"]],
            [terms[number] for number in fields["scaffolding"]],
            fields["transformations"],
            fields["features"],
            fields["arrays"],
            ValueRules.loaded(fields["values"]),
        )
