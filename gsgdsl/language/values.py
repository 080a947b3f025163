"""Reads the `value` and `unit` statements. Their rules run bottom-up, before the search."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any

from lark import Token

from gsgdsl.language.parameters import variants
from gsgdsl.language.patterns import read_atom
from gsgdsl.language.spec import Category, Spec, ValueExample
from gsgdsl.language.syntax.parse import Node, Statement
from gsgrt.base.errors import near_match
from gsgrt.engine.tables import Role
from gsgrt.forms.notations.operators import unquote
from gsgrt.values.rules import COMPUTED, COPIED, MOST_OPTIONAL, Rule, Template, Unit, symbols_of

LONGEST_VALUE = 80  # in words
MEANING = "meaning"
TAILS = ("where", "weight", "example")


class ValueDeclarations:
    """A value category becomes a preterminal of the search only if an ordinary rule uses it."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.rules = spec, spec.values
        self.declared: dict[str, Statement] = {}

    def unit(self, s: Statement, name: Node, size: Token, base: Node, offset: Token) -> None:
        text, units = read_atom(name).text, self.rules.units
        if text in units:
            raise s.error(name, f"the unit {text} is declared twice")
        if not base:
            units[text] = Unit(text)
            return
        if (other := units.get(base_name := read_atom(base).text)) is None:
            hint = near_match(base_name, units) or f"declare `unit {base_name}` above it"
            raise s.error(base, f"there is no unit {base_name}", hint)
        if not 1e-30 < float(size) < 1e30 or abs(float(offset or 0)) > 1e30:
            raise s.error(size, "a unit's size is a number above 0")
        factor = Fraction(other.size)
        shifted = Fraction(offset or 0) * factor + Fraction(other.offset)
        units[text] = Unit(other.base, str(Fraction(size) * factor), str(shifted))

    def declare(self, s: Statement, name: Token, *parts: Node) -> None:
        if other := self.spec.categories.get(name):
            hint = f"it is also declared at {other.place}; give one of them another name"
            raise s.error(name, f"{name} is both a value and an ordinary category", hint)
        self.declared.setdefault(str(name), s)
        for setting in (part for part in parts if part.data != "rule"):
            token: Any = setting.children[0] if setting.children else ""
            if setting.data == "matches":
                self.rules.patterns[str(name)] = self.pattern(s, token)
            elif setting.data == "copies" and token in COPIED and not setting.children[1:]:
                self.rules.copies[str(name)] = str(token)
                if token not in COPIED[:2] and not self.spec.splitter.language:
                    hint = 'add a line such as `language "en"`'
                    raise s.error(token, f"`copies {token}` needs a language", hint)
            else:
                hint = f"it may have `matches`, or `copies` with one of {', '.join(COPIED)}"
                raise s.error(setting, f"a value has no `{s.source(setting)}`", hint)

    @staticmethod
    def pattern(s: Statement, token: Any) -> str:
        """Its backslashes stay as they are."""
        try:
            return re.compile(str(token)[1:-1]).pattern
        except (re.error, RecursionError, OverflowError) as problem:
            raise s.error(token, f"this is no regular expression: {problem}") from None

    def as_preterminal(self, name: str) -> None:
        if name in self.declared and name not in self.spec.categories:
            place = self.declared[name].place()
            category = Category(name, place, Role.COPYING, copies=COMPUTED, max_words=LONGEST_VALUE)
            self.spec.categories[name] = category

    def add_rules(self, s: Statement, name: str, node: Node) -> None:
        for tail in (tail for tail in node.children[2:] if tail.data not in TAILS):
            raise s.error(tail, f"a value's rule has no `{s.source(tail).split()[0]}`")
        rules = [self.rule(s, name, variant) for variant in variants(s, node, {})]
        self.rules.rules += rules
        for example, meaning in (t.children for t in node.children[2:] if t.data == "example"):
            if meaning and meaning.data != "literal":
                raise s.error(meaning, 'a value is a number or a string, such as "15:30"')
            meant = read_atom(meaning).text if meaning else ""
            self.spec.value_examples.append(
                ValueExample(s.place(node), unquote(example), meant, rules)
            )

    def rule(self, s: Statement, name: str, node: Node) -> Rule:
        listed, shape, *tails = node.children
        children, optional, parts = list[str](), list[int](), dict[str, int]()
        for written in listed.children:
            if written.data == "repeated":
                hint = "let the category have itself as a child"
                raise s.error(written, "a value's rule has no `+` or `*`", hint)
            is_optional = written.data == "optional"
            child = written.children[0] if is_optional else written
            if part := self.part_of(s, child, is_optional):
                parts[part] = len(children)
            optional += [len(children)] * is_optional
            children += self.symbols(s, child, is_optional)
        if len(optional) == len(children) or len(optional) > MOST_OPTIONAL:
            message = (
                f"a rule needs a child that is not optional, and at most {MOST_OPTIONAL} that are"
            )
            raise s.error(node, message)
        if shape and shape.children[1]:
            raise s.error(shape.children[1], "a value's rule has no guards", "see `within`")
        weight = next((float(tail.children[0]) for tail in tails if tail.data == "weight"), 1.0)
        if not 1e-6 <= weight <= 1e6:
            raise s.error(node, "expected a weight from 1e-06 to 1e+06")
        template = self.template(s, shape.children[0], parts) if shape else []
        text = f"{name} -> {' '.join(s.source(n) for n in (listed, shape) if n)}" * (weight != 1)
        return Rule(name, children, optional, template, weight, text)

    @staticmethod
    def part_of(s: Statement, child: Node, is_optional: bool) -> str:
        if child.data != "category":
            return ""
        _, actuals, marks, argument = child.children
        if actuals or marks or (argument and (argument.data != "part" or is_optional)):
            hint = "write Category or Category:$part, and two rules if the part may be left out"
            raise s.error(child, "a value's rule cannot have such a child", hint)
        return str(argument.children[0]) if argument else ""

    def symbols(self, s: Statement, child: Node, is_optional: bool) -> list[str]:
        """A choice of words, or several words that are optional, become a category."""
        if child.data == "category":
            if (token := child.children[0]) not in self.declared:
                is_ordinary = token in self.spec.categories
                hint = "a value's rule uses only words and other values" * is_ordinary
                hint = hint or near_match(token, self.declared)
                raise s.error(token, f"there is no value category {token}", hint)
            return [str(token)]
        choices = [symbols_of(unquote(token)) for token in child.children]
        if not all(choices):
            raise s.error(child, "a rule's words cannot be empty")
        if len(choices) == 1 and not (is_optional and choices[0][1:]):
            return choices[0]
        if (name := f"({' | '.join(child.children)})") not in self.declared:
            self.declared[name] = s
            self.rules.rules += (Rule(name, words, [], [], 1.0, "") for words in choices)
        return [name]

    def template(
        self, s: Statement, node: Node, parts: dict[str, int], is_free: bool = False
    ) -> Template:
        """What is inside a `meaning` is a query's expression, and is free of the functions."""
        from gsgrt.values.functions import LIST  # few grammars need it

        first = node.children[0]
        if node.data in ("symbol", "literal"):
            return [(atom := read_atom(node)).kind.name.lower(), atom.text]
        if node.data == "meta" and len(node.children) == 1:
            if first not in parts:
                raise s.error(node, f"no child gives {first}", near_match(first, parts))
            return ["part", parts[first]]
        if node.data not in ("list", "apply") or (node.data == "apply" and first.data != "symbol"):
            raise s.error(node, "a value is an atom, a $part, a list, or a function of those")
        name = LIST if node.data == "list" else read_atom(first).text
        is_free = is_free or name == MEANING
        items = node.children[-1].children
        arguments = [self.template(s, item, parts, is_free) for item in items]
        if not (is_free or name == LIST):
            self.check_call(s, node, name, len(arguments))
        return ["call", name, *arguments]

    def check_call(self, s: Statement, node: Node, name: str, count: int) -> None:
        """A grammar of questions has more functions."""
        from gsgrt.values.functions import FUNCTIONS, takes  # few grammars need them

        counts = dict[str, range]()
        if self.spec.notation.name == "sql":
            from gsgrt.questions.reading.functions import argument_counts

            counts = argument_counts()
        if name not in FUNCTIONS and name not in counts:
            hint = near_match(name, [*FUNCTIONS, *counts])
            raise s.error(node.children[0], f"there is no function {name}", hint)
        if not (count in counts.get(name, ()) or (name in FUNCTIONS and takes(name, count))):
            raise s.error(node, f"{name} cannot take {count} arguments")
