"""Reads a rule, and unifies its children's transformations into cases."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any, NamedTuple

from gsgdsl.language.agreement import read_marks, read_values
from gsgdsl.language.cases import IDENTITY, NO_CHILDREN, Case
from gsgdsl.language.declare import Declarations, known, number
from gsgdsl.language.parameters import Value, Values, counted, text_of, variants
from gsgdsl.language.patterns import read_form
from gsgdsl.language.repetition import Spread, Symbols, repetition
from gsgdsl.language.spec import Category, Rule, Word
from gsgdsl.language.syntax.parse import Node, Statement
from gsgdsl.language.unify import side_by_side
from gsgrt.engine.agreement import PASS_ALL, Marking, Marks
from gsgrt.forms.notations.operators import unquote
from gsgrt.forms.terms import Kind, Term

MAX_OPTIONAL = 6
MAX_CASES = 1000
MAX_INSTANCE_NAME = 300


class Child(NamedTuple):
    """One way to take a child as written. With no symbols, it is left out."""

    node: Node
    symbols: Symbols
    argument: Node | None = None
    marks: Marks = ()
    rest: str = ""  # that it takes its members from


def read_rules(
    declarations: Declarations, statement: Statement, node: Node, given: Values
) -> list[Rule]:
    """The variants of a rule stand together, since they are one choice."""
    lists = [
        RuleReader(declarations, statement, n).rules() for n in variants(statement, node, given)
    ]
    return [rule for alike in zip(*lists, strict=True) for rule in alike]


class RuleReader:
    def __init__(self, declarations: Declarations, statement: Statement, node: Node) -> None:
        self.declarations, self.spec = declarations, declarations.spec
        self.statement, self.node = statement, node
        self.children, self.shape, *others = node.children
        self.tail: dict[str, list[Any]] = {}
        for part in others:
            if part.data in self.tail:
                raise statement.error(
                    part, f"the rule has `{statement.source(part).split()[0]}` twice"
                )
            self.tail[part.data] = part.children
        self.patterns = declarations.reader(statement)
        if self.shape:
            self.patterns.read_pattern(*self.shape.children)

    def rules(self) -> list[Rule]:
        """One for each way of keeping or leaving out the optional children."""
        ways = list(map(self.ways, self.children.children))
        if sum(len(way) - 1 for way in ways) > MAX_OPTIONAL:
            message = f"a rule has more than {MAX_OPTIONAL} optional children"
            raise self.statement.error(self.node, message, "group some under a new nonterminal")
        if all(len(way) > 1 for way in ways):
            message = "every child is optional, but a rule must give at least one word"
            is_starred = any(child.data == "repeated" for child in self.children.children)
            hint = "write `+` for `*`, and " * is_starred + "mark the parent as optional instead"
            raise self.statement.error(self.node, message, hint)
        return [self.rule(list(kept), n) for n, kept in enumerate(itertools.product(*ways))]

    def rule(self, ways: list[Child], variant: int) -> Rule:
        kept, place = [child for child in ways if child.symbols], self.statement.place(self.node)
        nodes = [*(child.node for child in kept), self.shape]
        rule = Rule(
            [symbol for child in kept for symbol in child.symbols],
            self.cases(kept, [child.rest for child in ways if not child.symbols]),
            " ".join(self.statement.source(node) for node in nodes if node),
            place,
            key=(place, variant),
        )
        if weight := self.tail.get("weight"):
            rule.weight = number(self.statement, weight[0], 1e-6, 1e6)
        if example := self.tail.get("example"):
            rule.example = unquote(str(example[0]))
            reader = self.declarations.reader(self.statement)
            rule.meaning = example[1] and read_form(reader, example[1])
        cells = self.tail.get("gives", [])
        gives = tuple(read_values(self.spec, self.statement, cell.children) for cell in cells)
        marks = tuple(child.marks for child in kept if isinstance(child.symbols[0], str))
        if len(ways) == 1 and rule.is_unary and not (marks[0] or gives):
            marks = (PASS_ALL,)
        rule.marking = Marking(marks, gives, "informal" in self.tail)
        return rule

    def ways(self, node: Node) -> list[Child]:
        if node.data not in ("optional", "repeated"):
            return [self.child(node)]
        inner, sign, *separator = node.children
        child = self.child(inner)
        if separator:
            child = self.repeated(child, separator[0])._replace(node=node)
        return [child] if sign == "+" else [child, child._replace(symbols=[])]

    def repeated(self, child: Child, separator: Node | None) -> Child:
        spread, place = None, self.statement.place(child.node)
        if child.argument and child.argument.data in ("part", "shares") and self.shape:
            use, variables = self.patterns.use_of(name := child.argument.children[0])
            if use != Kind.META:
                spread = Spread(use, variables, child.argument.data == "shares")
                child = child._replace(rest=str(name))
        between: tuple[Symbols, ...] = ([],)
        if separator:
            inner, sign = separator.children
            if (joint := self.child(inner)).argument or joint.marks:
                hint = "to give it one, make it a part of the repeated category"
                raise self.statement.error(inner, "a separator takes no form or property", hint)
            symbols = joint.symbols
            if sign in ("+", "*"):
                symbols = [repetition(self.spec, place, symbols)]
            between = (symbols, []) if sign in ("?", "*") else (symbols,)
        return child._replace(
            symbols=[repetition(self.spec, place, child.symbols, spread, between)]
        )

    def words(self, token: Any) -> Symbols:
        if not (words := self.spec.splitter.split(unquote(token), is_whole=False).words):
            raise self.statement.error(token, f"{token} has no words, or only ignored ones")
        return [Word(word) for word in words]

    def child(self, node: Node) -> Child:
        if node.data == "category":
            token, actuals, marks, argument = node.children
            marked = read_marks(self.spec, self.statement, marks) if marks else ()
            return Child(node, [self.category(token, actuals)], argument, marked)
        if len(node.children) == 1:
            return Child(node, self.words(node.children[0]))
        # A choice of words is a nonterminal, named by its text, that all its uses share.
        name, place = f"({' | '.join(node.children)})", self.statement.place(node)
        rules = [Rule(self.words(word), [NO_CHILDREN], str(word), place) for word in node.children]
        self.spec.categories.setdefault(name, Category(name, place, rules=rules, is_made=True))
        return Child(node, [name])

    def category(self, token: Any, actuals: Node | None) -> str:
        """A category with parameters gets an instance for each list of values that it is given."""
        generics = self.declarations.generics
        self.declarations.values.as_preterminal(str(token))
        known(self.statement, token, "category", [*self.spec.categories, *generics])
        formals = generics[token].formals if token in generics else []
        if len(given := actuals.children if actuals else []) != len(formals):
            hint = f"write {token}<{', '.join(formals)}>" if formals else ""
            message = (
                f"{token} takes {counted(len(formals), 'parameter')}, but has {len(given)} here"
            )
            raise self.statement.error(token, message, hint)
        for formal, actual in zip(formals, given, strict=True):
            self.check_actual(formal, actual)
        name = str(token) + text_of(actuals)
        if len(name) > MAX_INSTANCE_NAME:
            raise self.statement.error(token, f"the parameters of {token} grow without end")
        if name not in self.spec.categories:
            generic = generics[token]
            self.spec.categories[name] = replace(generic.category, name=name, rules=[])
            pairs = zip(formals, given, strict=True)
            values = {formal: Value(node, is_final=True) for formal, node in pairs}
            self.declarations.instances.append((name, generic, values))
        return name

    def check_actual(self, formal: str, actual: Node) -> None:
        """Here a mistake can be shown where it was made, and not in the rules that get it."""
        is_named, text = actual.data == "named", text_of(actual)
        if not formal.startswith("$"):
            if is_named:
                self.category(*actual.children)
            elif actual.data != "literal" or actual.children[0].type != "STRING":
                message = f'{formal} stands for a Category or "words", but its value is {text}'
                raise self.statement.error(actual, message)
        elif is_named and actual.children[1]:
            message = f"{formal} stands for a pattern, but its value is the category {text}"
            raise self.statement.error(actual, message)
        elif is_named:
            self.declarations.check_capital(self.statement, actual.children[0])

    def argument(self, node: Any) -> Term | list[Case]:
        """A template over the rule's own pattern, or a transformation."""
        if node is None:
            return [IDENTITY]
        if node.data == "chain":
            return self.declarations.chain(self.statement, node)
        if node.data == "clauses":
            return self.declarations.clauses(self.statement, node)
        if not self.shape:
            hint = "add `for PATTERN` to the rule, or write (PATTERN -> TEMPLATE)"
            raise self.statement.error(node, "this template has no pattern to draw on", hint)
        if node.data == "shares" and self.patterns.use_of(node.children[0])[0] == Kind.META:
            message = f"{node.children[0]} is one part, so it cannot be shared out"
            raise self.statement.error(node, message, "leave out the `...`")
        return self.patterns.template(node.children[0] if node.data == "template" else node)

    def cases(self, kept: list[Child], empty: list[str]) -> list[Case]:
        children = [child for child in kept if isinstance(child.symbols[0], str)]
        arguments = [self.argument(child.argument) for child in children]
        templates = {n: part for n, part in enumerate(arguments) if isinstance(part, Term)}
        cases = [self.patterns.case(templates.values(), empty) if self.shape else NO_CHILDREN]
        order = list(templates)
        for index, clauses in enumerate(arguments):
            if isinstance(clauses, Term):
                continue
            order.append(index)
            pairs = itertools.product(cases, clauses)
            cases = list(dict.fromkeys(case for pair in pairs for case in side_by_side(*pair)))
            if not cases:
                message = "this rule can never fire: no form fits both this child and the rest"
                raise self.statement.error(children[index].node, message)
            if len(cases) > MAX_CASES:
                raise self.statement.error(self.node, f"the rule has more than {MAX_CASES} cases")
        places = [order.index(index) for index in range(len(children))]
        return [Case(c.pattern, tuple(c.templates[n] for n in places), c.guards) for c in cases]
