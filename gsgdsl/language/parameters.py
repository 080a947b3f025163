"""Puts values in the place of the parameters of a rule or a category."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Any, NamedTuple

from lark import Token

from gsgdsl.language.syntax.parse import Node, Statement

MAX_VARIANTS = 200
LAYOUTS = {"apply": "{}({})", "bag": "{}{{{}}}", "list": "[{}]", "lambda_": "\\{}. {}"}
LAYOUTS |= {"wildcard": "_", "ellipsis": "..."}


class Value(NamedTuple):
    node: Node
    formals: tuple[str, ...] = ()  # if the parameter is a function of patterns
    is_final: bool = False  # it was written elsewhere, so its names are not these parameters


Values = Mapping[str, Value]


def moved(node: Any, to: Node) -> Any:
    """A copy that is reported at another place, since a value may come from another file."""
    if isinstance(node, Token):
        at = to.meta
        position = at.start_pos, at.line, at.column, at.end_line, at.end_column, at.end_pos
        return Token(node.type, str(node), *position)
    return node and Node(node.data, [moved(kid, to) for kid in node.children], to.meta)


def counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"


def text_of(node: Any) -> str:
    """A value as it could be written. This names an instance, in model files too."""
    if not isinstance(node, Node):
        return str(node or "")
    kids = list(map(text_of, node.children))
    if node.data in ("meta", "splice"):
        variables = f"[{', '.join(kids[1:])}]" * bool(kids[1:])
        return "..." * (node.data == "splice") + kids[0] + variables
    if node.data in ("items", "actuals"):
        return ("<{}>" if node.data == "actuals" else "{}").format(", ".join(kids))
    if node.data == "operators":
        pairs = zip(node.children, kids, strict=True)
        return " ".join(f"({t})" if getattr(n, "data", "") == node.data else t for n, t in pairs)
    return LAYOUTS.get(node.data, "{}" * len(kids)).format(*kids)


def as_pattern(node: Node) -> Node:
    return Node("symbol", node.children[:1], node.meta) if node.data == "named" else node


class Substitution:
    def __init__(self, statement: Statement, values: Values) -> None:
        self.statement, self.values = statement, values

    def value(self, name: Token, node: Node, arguments: list[Node]) -> Node:
        """A value may use the other parameters, but not itself."""
        value = self.values[name]
        if len(arguments) != len(value.formals):
            wanted = counted(len(value.formals), "pattern")
            raise self.statement.error(
                node, f"{name} takes {wanted}, but has {len(arguments)} here"
            )
        body: Node = moved(value.node, node)
        if value.is_final:
            return body
        others = {key: other for key, other in self.values.items() if key != name}
        given = zip(value.formals, arguments, strict=True)
        others |= {formal: Value(argument, is_final=True) for formal, argument in given}
        whole: Node = Substitution(self.statement, others).of(body)
        return whole

    def child(self, node: Node) -> Node:
        name, actuals, *others = node.children
        if actuals:
            raise self.statement.error(actuals, f"the parameter {name} takes no parameters")
        value = self.value(name, node, [])
        # A `where` can list the parameters of its category.
        outer = self.values.get(value.children[0]) if value.data == "symbol" else None
        if outer and outer.is_final and not self.values[name].is_final:
            value = moved(outer.node, node)
        token: Any = value.children[0] if value.children else None
        if value.data == "literal" and token.type == "STRING":
            return value if node.data == "named" else Node("words", [token], node.meta)
        if value.data not in ("named", "symbol") or token.type != "CATEGORY":
            message = f'{name} stands for a Category or "words", but its value is {text_of(value)}'
            raise self.statement.error(node, message, "a parameter for a pattern starts with $")
        inner = value.children[1] if value.data == "named" else None
        return Node(node.data, [token, inner, *map(self.of, others)], node.meta)

    def of(self, node: Any) -> Any:
        if not isinstance(node, Node):
            return node
        first: Any = node.children[0] if node.children else None
        head: Any = first.children[0] if node.data == "apply" and first.data == "meta" else None
        if head in self.values and self.values[head].formals:
            return self.value(head, node, list(map(self.of, node.children[1].children)))
        if isinstance(first, Token) and first in self.values:
            if node.data in ("category", "named"):
                return self.child(node)
            if node.data in ("meta", "part") and len(node.children) == 1:
                value = as_pattern(self.value(first, node, []))
                if node.data == "meta":
                    return value
                if value.data == "meta" and len(value.children) == 1:  # which may be a rest
                    return Node("part", value.children, node.meta)
                return Node("template", [value], node.meta)
            if node.data in ("guard", "meta", "splice", "shares"):
                return self.renamed(node)
        return Node(node.data, list(map(self.of, node.children)), node.meta)

    def renamed(self, node: Node) -> Node:
        """A guard, a rest or a list of variables needs a $part."""
        name, *others = node.children
        if (value := self.value(name, node, [])).data != "meta":
            message = f"{name} must be a $part here, but its value is {text_of(value)}"
            raise self.statement.error(name, message)
        return Node(node.data, [value.children[0], *map(self.of, others)], node.meta)


def rows_of(statement: Statement, where: Node) -> list[dict[str, Value]]:
    names, *rows = where.children
    found = []
    for row in rows:
        if len(row.children) != len(names.children):
            message = f"expected {counted(len(names.children), 'value')}, found {len(row.children)}"
            hint = "commas part one value from the next, and | one row from the next"
            raise statement.error(row, message, hint)
        pairs = zip(names.children, row.children, strict=True)
        found.append({p.children[0]: Value(v, tuple(p.children[1:])) for p, v in pairs})
    return found


def variants(statement: Statement, rule: Node, given: Values) -> list[Node]:
    """The rule with each choice of a row from every `where`."""
    wheres = [part for part in rule.children[2:] if part.data == "where"]
    if not wheres and not given:
        return [rule]
    plain = Node("rule", [part for part in rule.children if part not in wheres], rule.meta)
    seen, tokens = set(given), list(rule.scan_values(bool))
    for name in (p.children[0] for where in wheres for p in where.children[0].children):
        if name in seen:
            raise statement.error(name, f"the parameter {name} is declared twice")
        if tokens.count(name) < 2:
            raise statement.error(name, f"the rule does not use its parameter {name}")
        seen.add(name)
    tables = itertools.product(*(rows_of(statement, where) for where in wheres))
    if len(choices := list(itertools.islice(tables, MAX_VARIANTS + 1))) > MAX_VARIANTS:
        raise statement.error(rule, f"the rule stands for more than {MAX_VARIANTS} rules")
    merged = ({key: v for row in (given, *rows) for key, v in row.items()} for rows in choices)
    return [Substitution(statement, values).of(plain) for values in merged]
