"""Reads the statements that are not rules: the formalism, the text, and what rules can name."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from lark import Token

from gsgdsl.language.agreement import add_paradigm, add_property
from gsgdsl.language.cases import IDENTITY, Case, one_of
from gsgdsl.language.known_locales import UnknownLanguage, conventions_of
from gsgdsl.language.parameters import Values
from gsgdsl.language.patterns import SORTS, PatternReader, read_atom, read_clause, read_symbols
from gsgdsl.language.schemas import read_schema
from gsgdsl.language.spec import Category, Rule, Spec
from gsgdsl.language.syntax.parse import Node, Statement
from gsgdsl.language.unify import one_after_another, overlap
from gsgdsl.language.values import ValueDeclarations
from gsgrt.base import limits
from gsgrt.base.errors import Place, near_match
from gsgrt.engine.agreement import PASS_ALL, Marking
from gsgrt.engine.settings import REFINEMENTS, SCORINGS
from gsgrt.engine.tables import Context, Role
from gsgrt.engine.weights import MOST_WEIGHT
from gsgrt.forms.notations import NOTATIONS, Operator
from gsgrt.forms.notations.operators import COMMA, SIGN, WORD, unquote
from gsgrt.forms.notations.sql import DIALECTS
from gsgrt.forms.terms import BRACES
from gsgrt.inputs.usage import CUES
from gsgrt.inputs.values import TIMES, VALUES

NEED_WEIGHTS = ("entity", "relation", "hole")
COPIES = (*VALUES, "string", "name", "value", *NEED_WEIGHTS)
LONGEST_TIME = {False: 12, True: 60}  # in words, or in characters
LONGEST_VALUE = 60  # that is stored in a database
SETTINGS = {
    "prior": ("given", "concentration", "weights", "flat"),
    "nonterminal": ("given", "concentration"),
    "preterminal": (
        "given",
        "concentration",
        "from_lexicon",
        "stop",
        "max_words",
        "loose",
        "inflects",
    ),
    "copying preterminal": ("copies", "max_words", "in_lowercase"),
}


def known(statement: Statement, token: Any, what: str, names: Iterable[str]) -> str:
    names = list(names)
    if token in names:
        return str(token)
    choices = f"the choices are {', '.join(names)}" if 0 < len(names) <= 6 else ""
    raise statement.error(token, f"there is no {what} {token}", near_match(token, names) or choices)


def number(statement: Statement, token: Any, least: float, most: float) -> float:
    if not least <= float(token) <= most:
        raise statement.error(token, f"expected a number from {least:g} to {most:g}")
    return float(token)


@dataclass
class Generic:
    """A category with parameters. Its instances get its settings and its statements' rules."""

    category: Category
    formals: list[str]
    statements: list[Statement] = field(default_factory=list)


def column_named(s: Statement, token: Token) -> str:
    if not all((text := unquote(token)).partition(".")):
        raise s.error(token, 'a column is written "table.column"')
    return text


class Declarations:
    """Has a method for each kind of statement, named as in gsg.lark."""

    def __init__(self) -> None:
        self.spec = Spec(transformations={"identity": [IDENTITY]})
        self.classes = dict(SORTS)
        self.places: dict[str, Place] = {}
        self.generics: dict[str, Generic] = {}
        self.values = ValueDeclarations(self.spec)
        self.value, self.unit = self.values.declare, self.values.unit
        self.instances: list[tuple[str, Generic, Values]] = []  # whose rules are still to be read

    def once(self, s: Statement, node: Node | Token | None, what: str) -> None:
        if first := self.places.get(what):
            raise s.error(node, f"{what} is declared twice", f"it was first declared at {first}")
        self.places[what] = s.place(node)

    def notation(self, s: Statement, name: Token, option: Token | None = None) -> None:
        self.once(s, None, "the notation")
        self.spec.notation.name = known(s, name, "notation", NOTATIONS)
        if name == "sql":
            self.spec.notation.dialect = known(s, option, "dialect", DIALECTS) if option else ""
        else:
            self.spec.notation.spaced = bool(option and known(s, option, "option", ["spaced"]))

    def columns(self, s: Statement, *columns: Token) -> None:
        self.spec.notation.columns += [column_named(s, column) for column in columns]

    def join(self, s: Statement, *columns: Token) -> None:
        self.spec.notation.joins.append([column_named(s, own).lower() for own in columns])

    def operator(self, s: Statement, symbol: Token, looseness: Token, fixity: str) -> None:
        if not re.fullmatch(f"{WORD}|{SIGN}", text := unquote(symbol)):
            raise s.error(symbol, "an operator is one word, or one run of signs")
        self.once(s, symbol, f"the {s.tree.data} operator {text}")
        level = int(number(s, looseness, 1, COMMA - 1))
        self.spec.notation.operators.append(Operator(text, level, fixity))

    def infix(self, s: Statement, symbol: Token, level: Token, side: Token | None = None) -> None:
        self.operator(
            s, symbol, level, known(s, side, "side", ("left", "right")) if side else "left"
        )

    def prefix(self, s: Statement, symbol: Token, level: Token) -> None:
        self.operator(s, symbol, level, "prefix")

    def binder(self, s: Statement, symbols: Node) -> None:
        self.spec.notation.binders += [symbol.text for symbol in read_symbols(symbols)]

    def unordered(self, s: Statement, symbols: Node) -> None:
        self.add_keys(s, symbols, self.spec.notation.unordered)

    def repeated_keys(self, s: Statement, symbols: Node, in_arrays: Node | None) -> None:
        keys = self.spec.notation.repeated if in_arrays is None else self.spec.notation.arrays
        self.add_keys(s, symbols, keys)

    def add_keys(self, s: Statement, symbols: Node, keys: list[str]) -> None:
        """A key's array can be read in only one way."""
        own = self.spec.notation
        ways = {"unordered": own.unordered, "repeated": own.repeated}
        for text in (symbol.text for symbol in read_symbols(symbols)):
            for way, others in (ways | {"repeated in arrays": own.arrays}).items():
                if others is not keys and text in others:
                    raise s.error(symbols, f"{text} is already {way}", "keep one of the statements")
            keys.append(text)

    def conjunction(self, s: Statement, symbol: Node) -> None:
        self.once(s, None, "the conjunction")
        self.spec.notation.conjunction = read_atom(symbol).text

    def equality(self, s: Statement, symbols: Node) -> None:
        self.spec.equalities += read_symbols(symbols)

    def sorts(self, s: Statement, mark: Token) -> None:
        self.once(s, None, "the mark of sorts")
        self.spec.notation.sort_mark = unquote(mark)

    def without(self, s: Statement, *names: Token) -> None:
        self.spec.without += [known(s, name, "refinement", REFINEMENTS) for name in names]

    def scoring(self, s: Statement, name: Token) -> None:
        self.once(s, None, "the scoring")
        self.spec.scoring = known(s, name, "scoring", SCORINGS)

    def beam(self, s: Statement, width: Token) -> None:
        self.once(s, None, "the beam")
        self.spec.beam = int(number(s, width, 1, 10_000))

    def abstain(self, s: Statement, least: Token) -> None:
        self.once(s, None, "`abstain`")
        self.spec.abstain = number(s, least, 0, 1)

    def lowercase(self, s: Statement) -> None:
        self.spec.splitter.lowercase = True

    def characters(self, s: Statement) -> None:
        self.spec.splitter.characters = True

    def ignore(self, s: Statement, *words: Token) -> None:
        self.spec.splitter.ignored += map(unquote, words)

    def suffix(self, s: Statement, *words: Token) -> None:
        self.spec.splitter.suffixes += filter(None, map(unquote, words))

    def language(self, s: Statement, code: Token) -> None:
        splitter, text = self.spec.splitter, unquote(code)
        if splitter.language not in ("", text):
            hint = f"write `replace language {code}`"
            raise s.error(code, f'the language is already "{splitter.language}"', hint)
        splitter.language = text
        try:
            splitter.numerals, splitter.calendar = conventions_of(text)
        except UnknownLanguage:
            from gsgdsl.language.locales import code_named  # slow to import

            meant = code_named(text)
            hint = f'write its code: "{meant}"' if meant else 'write a code such as "de" or "en-GB"'
            raise s.error(code, f"there is no language {code}", hint) from None

    def negation(self, s: Statement, *words: Token) -> None:
        self.spec.usage.negations += map(unquote, words)

    def disjunction(self, s: Statement, *words: Token) -> None:
        self.spec.usage.disjunctions += map(unquote, words)

    def stopword(self, s: Statement, *words: Token) -> None:
        self.spec.usage.stopwords += map(unquote, words)

    def courtesy(self, s: Statement, *phrases: Token) -> None:
        self.spec.usage.courtesies += map(unquote, phrases)

    def cue(self, s: Statement, role: Token, *phrases: Token) -> None:
        listed = self.spec.usage.cues.setdefault(known(s, role, "cue", CUES), [])
        listed += map(unquote, phrases)

    def read(self, s: Statement, *phrases: Token) -> None:
        *typed, meant = map(unquote, phrases)
        self.spec.usage.readings += [(one, meant) for one in typed]

    def class_(self, s: Statement, name: Token, atoms: Node) -> None:
        if name in SORTS:
            raise s.error(name, f"the class {name} is built in")
        self.once(s, name, f"the class {name}")
        self.classes[name] = one_of(map(read_atom, atoms.children))

    def reader(self, s: Statement) -> PatternReader:
        return PatternReader(s, self.classes, self.spec.notation.operators)

    def clauses(self, s: Statement, clauses: Node) -> list[Case]:
        read = [(node, read_clause(self.reader(s), node)) for node in clauses.children]
        for (earlier, a), (later, b) in itertools.combinations(read, 2):
            if overlap(a, b):
                message = f"a form can match both this clause and `{s.source(earlier)}`"
                raise s.error(
                    later, message, "tell them apart with a guard, such as `if $x is not (a)`"
                )
        return [case for _, case in read]

    def chain(self, s: Statement, chain: Node) -> list[Case]:
        cases = [IDENTITY]
        for token in chain.children:
            steps = self.spec.transformations[
                known(s, token, "transformation", self.spec.transformations)
            ]
            pairs = itertools.product(cases, steps)
            cases = list(dict.fromkeys(case for a, b in pairs for case in one_after_another(a, b)))
            if not cases:
                raise s.error(token, f"{token} matches nothing that comes to it")
        return cases

    def name_transformation(self, s: Statement, name: Token) -> None:
        if name == "identity":
            raise s.error(name, "identity is built in")
        self.once(s, name, f"the transformation {name}")
        # If its body is wrong, it still has a name, and its uses raise no more errors.
        self.spec.transformations[str(name)] = [IDENTITY]

    def transform(self, s: Statement, name: Token, clauses: Node) -> None:
        self.name_transformation(s, name)
        self.spec.transformations[name] = self.clauses(s, clauses)

    def composition(self, s: Statement, name: Token, chain: Node) -> None:
        try:
            cases = self.chain(s, chain)
        finally:
            self.name_transformation(s, name)
        self.spec.transformations[name] = cases

    def feature(self, s: Statement, name: Token, clauses: Node) -> None:
        self.once(s, name, f"the feature {name}")
        cases = self.spec.features[str(name)] = []
        cases += [read_clause(self.reader(s), node, gives_atom=True) for node in clauses.children]

    def schema(self, s: Statement, *nodes: Node) -> None:
        head = read_atom(nodes[0]) if nodes[0].data == "label" else BRACES
        self.once(s, nodes[0], f"the schema of {head.text}")
        limits = [node for node in nodes if node.data == "limit"]
        self.spec.schemas[head] = read_schema(self.reader(s), limits, self.spec.notation)

    def property_(self, s: Statement, name: Token, *values: Token) -> None:
        add_property(self.spec, s, name, values)

    def paradigm(self, s: Statement, name: Token, *parts: Node) -> None:
        add_paradigm(self.spec, s, name, parts)

    def start(self, s: Statement, name: Token) -> None:
        self.once(s, None, "the start")
        self.spec.start = str(name)
        if name in self.generics:
            hint = f"start with a category whose rule is `-> {name}<...>`"
            raise s.error(name, f"the start cannot take parameters, but {name} does", hint)
        if name in self.values.declared and self.spec.notation.name == "sql":
            self.values.as_preterminal(str(name))  # and its rules read whole questions
        elif name in self.values.declared:
            hint = f"start with an ordinary category whose rule is `-> {name}`"
            raise s.error(name, f"the start cannot be a value, but {name} is", hint)
        known(s, name, "category", self.spec.categories)

    def prior(self, s: Statement, *settings: Node) -> None:
        self.settle(s, self.spec.prior, "prior", settings)
        if any(setting.data == "given" for setting in settings):
            self.spec.contexts = [Context[text.upper()] for text in self.spec.prior.features]
        if any(setting.data == "flat" for setting in settings):
            if len(settings) > 1:
                raise s.error(settings[0], "a flat prior has no other setting")
            self.spec.contexts = []

    def preterminal(self, s: Statement, name: Token, *settings: Node) -> None:
        if name in self.spec.categories or name in self.generics:
            first = (self.spec.categories.get(name) or self.generics[name].category).place
            hint = f"it is also declared at {first}"
            if first.file != s.file:
                hint += "; to change what you import, begin with `replace` or `extend`"
            raise s.error(name, f"{name} is declared twice", hint)
        category = self.spec.categories[str(name)] = Category(str(name), s.place(name), Role.OPEN)
        if any(setting.data == "copies" for setting in settings):
            category.role = Role.COPYING
        what = "preterminal" if category.role == Role.OPEN else "copying preterminal"
        self.settle(s, category, what, settings)
        if category.from_lexicon and not category.features:
            hint = "add `given` and a feature that gives the symbol"
            raise s.error(name, f"{name} takes the lexicon, but has no feature", hint)

    def nonterminal(self, s: Statement, name: Token, formals: Node | None, *parts: Node) -> None:
        category = Category(str(name), s.place(name))
        names = list(map(str, formals.children)) if formals else []
        if len(set(names)) < len(names):
            raise s.error(formals, "two parameters have the same name")
        first = self.generics[name].formals if name in self.generics else []
        if names != first and (name in self.generics or name in self.spec.categories):
            written = f"{name}<{', '.join(first)}>" if first else "no parameters"
            raise s.error(name, f"{name} was first declared with {written}")
        if names:
            category.instance_of = str(name)
            generic = self.generics.setdefault(str(name), Generic(category, names))
            generic.statements.append(s)
            self.spec.generics.setdefault(str(name), category.place)
            category = generic.category
        else:
            category = self.spec.categories.setdefault(str(name), category)
        self.settle(s, category, "nonterminal", [part for part in parts if part.data != "rule"])

    def extend(self, s: Statement, name: Token, *rules: Node) -> None:
        """A preterminal becomes a nonterminal, whose first rule leads to what it was."""
        if name in self.generics:
            self.generics[name].statements.append(s)
            return
        if name in self.values.declared:
            return
        categories = self.spec.categories
        if (old := categories[known(s, name, "category", categories)]).role != Role.INTERIOR:
            inner = f"{name} (learned)" if old.role == Role.OPEN else f"{name} (copied)"
            rule = Rule([inner], [IDENTITY], inner, old.place, marking=Marking((PASS_ALL,)))
            categories[inner] = replace(old, name=inner, is_made=True)
            categories[name] = Category(str(name), old.place, features=old.features, rules=[rule])

    def settle(self, s: Statement, category: Category, what: str, settings: Iterable[Node]) -> None:
        for setting in settings:
            word = s.source(setting).split()[0]
            if setting.data not in SETTINGS[what]:
                raise s.error(setting, f"a {what} has no `{word}` setting")
            self.once(s, setting, f"`{word}` of {category.name}")
            self.apply(s, category, str(setting.data), setting.children)

    def apply(self, s: Statement, category: Category, setting: str, values: list[Any]) -> None:
        if setting == "given":
            contexts = [context.name.lower() for context in Context]
            what, names = (
                ("context", contexts)
                if category is self.spec.prior
                else ("feature", list(self.spec.features))
            )
            category.features = list(
                dict.fromkeys(known(s, token, what, names) for token in values)
            )
        elif setting == "concentration":
            mean, *firmness = (number(s, token, 0.001, 1e6) for token in values)
            shape = firmness[0] if firmness else 1.0
            category.concentration = shape, shape / mean
        elif setting == "copies":
            category.copies = known(s, values[0], "kind of atom", COPIES)
            category.columns = [column_named(s, column).lower() for column in values[1:]]
            if (category.copies == "value") != bool(category.columns):
                message = "`copies value` needs columns, and no other kind takes them"
                raise s.error(values[0], message, 'write it as: copies value in "city.name"')
            longest = {"string": limits.WORDS.ceiling, "value": LONGEST_VALUE}
            if category.copies in longest and f"`up` of {category.name}" not in self.places:
                category.max_words = longest[category.copies]
            if category.copies in NEED_WEIGHTS and not self.spec.weights:
                hint = "add a line such as `prior types 4 beliefs 14`"
                raise s.error(values[0], f"`copies {values[0]}` needs a prior of weights", hint)
            if category.copies in TIMES and not self.spec.splitter.language:
                hint = 'add a line such as `language "en"`'
                raise s.error(values[0], f"`copies {values[0]}` needs a language", hint)
            if category.copies in TIMES and f"`up` of {category.name}" not in self.places:
                category.max_words = LONGEST_TIME[self.spec.splitter.characters]
        elif setting == "weights":
            self.spec.weights = [number(s, token, 0, MOST_WEIGHT) for token in values]
        elif setting == "inflects":
            category.paradigm = known(s, values[1], "paradigm", self.spec.paradigms)
            category.inflects_first = bool(values[0])
        elif setting == "in_lowercase":
            if category.copies != "string":
                raise s.error(None, "`lowercase` comes after `copies string`")
            category.in_lowercase = True
        elif setting == "loose":
            category.loose = True
        elif setting == "stop":
            category.stop = number(s, values[0], 0.001, 0.999)
        elif setting == "max_words":
            category.max_words = int(number(s, values[0], 1, 80))
        else:
            category.from_lexicon = True

    def check_capital(self, s: Statement, token: Token) -> None:
        """A name that starts with a capital needs quotes, unless it can be nothing else."""
        if token in self.spec.categories or token in self.generics:
            mistaken = "the category"
        elif self.spec.notation.name == "prolog" or len(token) == 1:
            mistaken = "a variable"
        elif not token.isupper():
            mistaken = "a category"
        else:
            return
        hint = f"quote a name that starts with a capital: '{token}'; a part starts with $"
        raise s.error(token, f"{token} could be taken for {mistaken}", hint)

    def check_notation(self, s: Statement) -> None:
        """Refuses a declaration that the notation would silently ignore."""
        fits = {"infix": "prolog term", "prefix": "prolog term", "binder": "sexpr"}
        fits |= {"conjunction": "sexpr", "unordered": "prolog term sexpr json"}
        fits |= {"repeated_keys": "json"}
        name = self.spec.notation.name
        if name not in fits.get(s.tree.data, name).split():
            raise s.error(None, f"the {name} notation has no `{s.tree.data.removesuffix('_keys')}`")
