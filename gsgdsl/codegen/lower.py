"""Lowers a grammar to tables, in which every rule is a chain of steps that join two symbols."""

from __future__ import annotations

import functools
from dataclasses import dataclass, field
from typing import Any

from gsgdsl.codegen.analyse import fillers, typed_early, unary_cycles
from gsgdsl.codegen.modes import child_modes
from gsgdsl.codegen.schemas import SchemaTables
from gsgdsl.language.cases import NO_CHILDREN, Case, make_case
from gsgdsl.language.spec import Category, Rule, Spec, Word, blind_categories
from gsgrt.engine.agreement import Agreement, Marking
from gsgrt.engine.tables import Family, Role, Sources, Step, Symbol, Tables
from gsgrt.forms.terms import Term, name
from gsgrt.values.rules import COMPUTED


@dataclass(frozen=True)
class Division:
    """A case that becomes C. The first `left` templates belong to a step's left symbol."""

    case: Case
    left: int


@dataclass
class Program:
    """What is to be generated: each division, with the source of everything that uses it."""

    divisions: dict[Division, list[str]] = field(default_factory=dict)
    constants: dict[Term, int] = field(default_factory=dict)

    def constant(self, term: Term) -> int:
        return self.constants.setdefault(term, len(self.constants))


class Lowering:
    def __init__(self, spec: Spec) -> None:
        self.spec, self.program = spec, Program()
        self.blind = blind_categories(spec)
        self.typed_early, self.scaffolding = typed_early(spec, self.blind)
        self.fillers = fillers(spec, self.blind)
        self.cycles = unary_cycles(spec)
        self.schemas = SchemaTables(spec)
        self.ends, self.end_rows = self.schemas.ends(), list[int]()
        self.markings: dict[int, Marking] = {}
        self.division_numbers: dict[Division, int] = {}
        self.symbols: list[Symbol] = []
        self.numbers: dict[object, int] = {}
        self.steps: list[tuple[Step, float]] = []
        self.rules: dict[int, tuple[Category, Rule]] = {}  # by the steps that end them
        self.features: list[tuple[int, int, int]] = []
        self.feature_cases: list[int] = []

    def division(self, case: Case, left: int, source: str) -> int:
        division = Division(case, left)
        sources = self.program.divisions.setdefault(division, [])
        sources += [source] * (source not in sources)
        return self.division_numbers.setdefault(division, len(self.division_numbers))

    def add_feature(self, text: str) -> int:
        cases = self.spec.features[text]
        identity = list(self.spec.features).index(text) + 1
        self.features.append((len(self.feature_cases), len(cases), identity))
        self.feature_cases += [self.division(case, 1, f"feature {text}") for case in cases]
        return len(self.features) - 1

    def add_symbol(self, key: object, symbol: Symbol) -> int:
        number = len(self.symbols)
        self.symbols.append(symbol._replace(cycle=symbol.cycle if symbol.on_cycle else number))
        return self.numbers.setdefault(key, number)

    def add_category(self, category: Category) -> None:
        first = len(self.features)
        for text in category.features:
            self.add_feature(text)
        flags = category.name in self.blind, category.name in self.typed_early
        row = Symbol(
            category.role,
            *flags,
            first,
            len(category.features),
            category.max_words,
            loose=category.loose,
            filler=category.name in self.fillers,
            family=self.numbers.get(self.spec.family(category.name)[0].name, len(self.symbols)),
            first_end=len(self.end_rows),
            ends=len(self.ends[category.name]),
        )
        self.end_rows += self.ends[category.name]
        if cycle := self.cycles.get(category.name):
            rules = (rule for text in cycle for rule in self.spec.categories[text].rules)
            inner = (rule for rule in rules if rule.is_unary and rule.children[0] in cycle)
            row = row._replace(
                cycle=min(map(list(self.spec.categories).index, cycle)),
                on_cycle=True,
                cycle_mode=min(child_modes(case)[0] for rule in inner for case in rule.cases),
            )
        self.add_symbol(category.name, row)

    def symbol(self, children: list[str | Word]) -> int:
        """The symbol for one child, or for a prefix of a rule, which rules share."""
        key = children[0] if len(children) == 1 else tuple(children)
        if key in self.numbers:
            return self.numbers[key]
        if isinstance(key, Word):
            word = self.program.constant(name(key.text))
            return self.add_symbol(key, Symbol(Role.WORD, blind=True, word=word))
        left, right = self.symbol(children[:-1]), self.symbol(children[-1:])
        blind = self.symbols[left].blind and self.symbols[right].blind
        prefix = self.add_symbol(key, Symbol(Role.PREFIX, blind))
        self.steps.append((Step(prefix, left, right, -1, -1), 1.0))
        return prefix

    def add_rule(self, category: Category, index: int, rule: Rule, base: float) -> None:
        left = self.symbol(rule.children[:-1] or rule.children)
        right = self.symbol(rule.children[-1:]) if len(rule.children) > 1 else -1
        sighted = [n for n, child in enumerate(rule.categories) if child not in self.blind]
        on_left = len(sighted) - (right >= 0 and not self.symbols[right].blind)
        cases = [
            make_case(case.pattern, [case.templates[n] for n in sighted], case.domains)
            for case in rule.cases
        ]
        for case in dict.fromkeys(cases):
            source = f"{category.name} -> {rule.text}"
            modes = functools.reduce(lambda bits, mode: bits << 2 | mode, child_modes(case), 0)
            trivial = case == NO_CHILDREN and category.name in self.blind
            division = -1 if trivial else self.division(case, on_left, source)
            if rule.marking.is_informal or (self.spec.properties and rule.marking.matters):
                self.markings[len(self.steps)] = rule.marking
            self.rules[len(self.steps)] = category, rule
            self.steps.append(
                (Step(self.numbers[category.name], left, right, division, index, modes), base)
            )

    def add_categories(self) -> None:
        spec, categories = self.spec, list(self.spec.categories.values())
        for category in categories:
            self.add_category(category)
        for category in categories:
            choices = spec.choices(category.name)
            total, numbers = (
                sum(rule.weight for rule in choices.values()),
                {key: n for n, key in enumerate(choices)},
            )
            for rule in category.rules:
                self.add_rule(category, numbers[rule.key], rule, rule.weight / total)

    def tables(self, sources: Sources) -> Tables:
        spec, categories = self.spec, list(self.spec.categories.values())
        self.add_categories()
        features = {text: self.add_feature(text) for text in spec.features}
        transformations = {
            text: [self.division(case, 1, f"transform {text}") for case in cases]
            for text, cases in spec.transformations.items()
        }
        arrays: dict[str, list[Any]] = {
            "symbols": self.symbols,
            "steps": [step for step, _ in self.steps],
            "features": self.features,
            "feature_cases": self.feature_cases,
            "contexts": spec.contexts,
            "ends": self.end_rows,
            **self.schemas.arrays(self.program.constant),
            "step_base": [base for _, base in self.steps],
            "stop": [category.stop for category in categories],
            "concentration_prior": [
                x for c in (*categories, spec.prior, spec.prior) for x in c.concentration
            ],
        }
        families = [
            Family(
                c.name,
                c.features,
                [rule.text for rule in spec.choices(c.name).values()],
                c.copies,
                c.from_lexicon,
                c.paradigm,
                c.inflects_first,
                c.is_made,
                c.columns,
                c.in_lowercase,
            )
            for c in categories
        ]
        return Tables(
            sources=sources,
            notation_spec=spec.notation,
            splitter=spec.splitter,
            usage=spec.usage,
            start=self.numbers[spec.start],
            without=spec.without,
            weights=spec.weights,
            scoring=spec.scoring,
            beam=spec.beam,
            abstain=spec.abstain,
            families=families,
            agreement=Agreement(spec.properties, spec.paradigms, self.markings),
            constants=[],
            equalities=spec.equalities,
            scaffolding=sorted(self.scaffolding),
            transformations=transformations,
            features=features,
            arrays=arrays,
            values=spec.values  # a grammar of questions also has lists of words that no rule uses
            if spec.categories[spec.start].copies == COMPUTED
            else spec.values.needed_by(c.name for c in categories if c.copies == COMPUTED),
        )


def lower(spec: Spec, sources: Sources) -> tuple[Tables, Program]:
    """The tables lack their constants, which are complete only once the C is written."""
    lowering = Lowering(spec)
    return lowering.tables(sources), lowering.program
