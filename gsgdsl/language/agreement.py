"""Reads what a grammar says about the properties and the forms of words."""

from __future__ import annotations

from collections.abc import Iterable

from lark import Token

from gsgdsl.language.spec import Spec
from gsgdsl.language.syntax.parse import Node, Statement
from gsgrt.base.errors import near_match
from gsgrt.engine.agreement import Mark, Marks
from gsgrt.forms.notations.operators import unquote
from gsgrt.inputs.paradigms import STEM, Paradigm, Values


def add_property(spec: Spec, statement: Statement, name: Token, values: Iterable[Token]) -> None:
    """Rules name properties and values alike, so no two have one name."""
    taken = {text for key, own in spec.properties.items() for text in (key, *own)}
    for token in (name, *values):
        if token in taken:
            raise statement.error(token, f"{token} is already a property or a value")
        taken.add(token)
    spec.properties[str(name)] = list(map(str, values))


def read_mark(spec: Spec, statement: Statement, name: Token, own: bool = False) -> Mark:
    if name in spec.properties:
        return Mark(str(name), is_own=own)
    owners = {value: key for key, values in spec.properties.items() for value in values}
    if name not in owners:
        hint = near_match(name, [*spec.properties, *owners])
        hint = hint or "declare it as in `property number = singular, plural`"
        raise statement.error(name, f"there is no property or value {name}", hint)
    if own:
        raise statement.error(name, f"`own` takes a property, but {name} is a value")
    return Mark(owners[name], str(name))


def distinct(statement: Statement, marks: list[tuple[Token, Mark]]) -> Marks:
    for index, (token, mark) in enumerate(marks):
        if any(other.property == mark.property for _, other in marks[:index]):
            raise statement.error(token, f"{mark.property} is given twice")
    return tuple(mark for _, mark in marks)


def read_marks(spec: Spec, statement: Statement, node: Node) -> Marks:
    pairs = (mark.children for mark in node.children)
    return distinct(statement, [(t, read_mark(spec, statement, t, bool(own))) for own, t in pairs])


def read_values(spec: Spec, statement: Statement, tokens: Iterable[Token]) -> Values:
    marks = [(token, read_mark(spec, statement, token)) for token in tokens]
    for token, mark in marks:
        if not mark.value:
            hint = f"its values are {', '.join(spec.properties[token])}"
            raise statement.error(token, f"expected a value, but {token} is a property", hint)
    return tuple(sorted((mark.property, mark.value) for mark in distinct(statement, marks)))


def add_paradigm(spec: Spec, statement: Statement, name: Token, parts: Iterable[Node]) -> None:
    """A statement with no columns adds its rows to those of an earlier one."""
    columns = [
        [
            read_values(spec, statement, (mark.children[1] for mark in marks.children))
            for marks in part.children
        ]
        for part in parts
        if part.data == "column"
    ]
    if bool(columns) == (name in spec.paradigms):
        message = f"the paradigm {name} " + ("is declared twice" if columns else "has no columns")
        hint = "give columns, such as [singular] [plural], the first time only"
        raise statement.error(name, message, hint)
    paradigm = spec.paradigms.setdefault(str(name), Paradigm(columns, []))
    for row in (part for part in parts if part.data == "row"):
        forms = [spec.splitter.fold(unquote(token)) for token in row.children]
        if len(forms) != len(paradigm.columns):
            message = f"expected {len(paradigm.columns)} forms, found {len(forms)}"
            raise statement.error(row, message)
        if {form.count(STEM) for form in forms} not in ({0}, {1}):
            message = f'every form in a row has one "{STEM}" for the stem, or none does'
            raise statement.error(row, message)
        paradigm.rows.append(forms)
