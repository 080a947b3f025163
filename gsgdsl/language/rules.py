"""Reads a rule, and unifies its children's transformations into cases."""

from __future__ import annotations

import itertools
from typing import Any

from gsgdsl.language.cases import IDENTITY, NO_CHILDREN, Case
from gsgdsl.language.declare import Declarations, known, number
from gsgdsl.language.parse import Node, Statement
from gsgdsl.language.spec import Category, Rule, Word
from gsgdsl.language.unify import side_by_side
from gsgrt.forms.notations.operators import unquote
from gsgrt.forms.terms import Term

MAX_OPTIONAL = 6
MAX_CASES = 1000


class RuleReader:
    def __init__(self, declarations: Declarations, statement: Statement, node: Node) -> None:
        self.declarations, self.spec = declarations, declarations.spec
        self.statement, self.node = statement, node
        self.children, self.shape, self.weight, self.example = node.children
        self.patterns = declarations.reader(statement)
        if self.shape:
            self.patterns.read_pattern(*self.shape.children)

    def rules(self) -> list[Rule]:
        """One for each way of keeping or leaving out the optional children."""
        ways = [
            [node.children[0], None] if node.data == "optional" else [node]
            for node in self.children.children
        ]
        if sum(len(way) - 1 for way in ways) > MAX_OPTIONAL:
            message = f"a rule has more than {MAX_OPTIONAL} optional children"
            raise self.statement.error(self.node, message, "group some under a new nonterminal")
        if all(len(way) > 1 for way in ways):
            message = "every child is optional, but a rule must give at least one word"
            raise self.statement.error(self.node, message, "mark the parent as optional instead")
        weight = number(self.statement, self.weight.children[0], 1e-6, 1e6) if self.weight else 1.0
        return [self.rule(list(filter(None, kept)), weight) for kept in itertools.product(*ways)]

    def rule(self, nodes: list[Any], weight: float) -> Rule:
        children = [child for node in nodes for child in self.symbols(node)]
        text = " ".join(self.statement.source(node) for node in [*nodes, self.shape] if node)
        cases = self.cases([node for node in nodes if len(node.children) > 1])
        example = unquote(str(self.example.children[0])) if self.example else None
        return Rule(children, cases, text, self.statement.place(self.node), weight, example)

    def words(self, token: Any) -> list[str | Word]:
        if not (words := self.spec.splitter.split(unquote(token), is_whole=False).words):
            raise self.statement.error(token, f"{token} has no words, or only ignored ones")
        return [Word(word) for word in words]

    def symbols(self, node: Any) -> list[str | Word]:
        if node.data == "category":
            return [known(self.statement, node.children[0], "category", self.spec.categories)]
        if len(node.children) == 1:
            return self.words(node.children[0])
        # A choice of words is a nonterminal, named by its text, that all its uses share.
        name, place = f"({' | '.join(node.children)})", self.statement.place(node)
        rules = [Rule(self.words(word), [NO_CHILDREN], str(word), place) for word in node.children]
        self.spec.categories.setdefault(name, Category(name, place, rules=rules))
        return [name]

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
        return self.patterns.template(node if node.data == "part" else node.children[0])

    def cases(self, nodes: list[Any]) -> list[Case]:
        """`nodes` are the categories and the choices of words."""
        arguments = [
            self.argument(node.children[1] if node.data == "category" else None) for node in nodes
        ]
        templates = {n: part for n, part in enumerate(arguments) if isinstance(part, Term)}
        cases = [self.patterns.case(templates.values()) if self.shape else NO_CHILDREN]
        order = list(templates)
        for index, clauses in enumerate(arguments):
            if isinstance(clauses, Term):
                continue
            order.append(index)
            pairs = itertools.product(cases, clauses)
            cases = list(dict.fromkeys(filter(None, itertools.starmap(side_by_side, pairs))))
            if not cases:
                message = "this rule can never fire: no form fits both this child and the rest"
                raise self.statement.error(nodes[index], message)
            if len(cases) > MAX_CASES:
                raise self.statement.error(self.node, f"the rule has more than {MAX_CASES} cases")
        places = [order.index(index) for index in range(len(nodes))]
        return [Case(c.pattern, tuple(c.templates[n] for n in places), c.guards) for c in cases]
