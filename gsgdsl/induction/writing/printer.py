"""Prints a draft as `.gsg` text. The formatter can then align it."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from gsgdsl.induction.writing.statements import (
    Clause,
    Comment,
    Constituent,
    Declaration,
    Draft,
    Feature,
    Limits,
    Nonterminal,
    Preterminal,
    Production,
    Statement,
    Terminal,
    Verbatim,
)
from gsgdsl.language.schemas import COUNTS
from gsgdsl.language.spec import Limit
from gsgdsl.language.syntax.imports import VERSION
from gsgrt.forms.notations.operators import quote
from gsgrt.forms.notations.patterns import show, variable_name
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, name

COMMENT_WIDTH = 100
CAPITALS = re.compile(r"(?:(?:IN|SL):)?[A-Z][A-Z0-9_]+")
VARIABLE = re.compile(r"[u-z][0-9]*")
RESERVED = {"not", "own", "first", "distinct", "default", "in", "if", "is", "for", "as", "weight"}
SIGNS = {counts: sign or "" for sign, counts in COUNTS.items()}
EQUALS = name("=")


def spaced(*texts: str) -> str:
    return " ".join(filter(None, texts))


def clause(keywords: str, *texts: str) -> str:
    """Nothing, if nothing follows the keywords."""
    return spaced(keywords, *texts) if any(texts) else ""


def comment(text: str) -> str:
    return textwrap.fill(text, COMMENT_WIDTH, initial_indent="# ", subsequent_indent="# ")


class Printer:
    def __init__(self, draft: Draft) -> None:
        statements, notation = draft
        self.categories = {s.name for s in statements if isinstance(s, Nonterminal | Preterminal)}
        self.has_bare_capitals = notation is not None and notation.name != "prolog"
        operators = notation.operators if notation else []
        self.has_equals = any(o.symbol == EQUALS.text and o.fixity != "prefix" for o in operators)

    def atom(self, atom: Term, depth: int) -> str:
        if atom.kind != Kind.NAME:
            return show(atom)
        if self.has_bare_capitals and CAPITALS.fullmatch(atom.text):
            return show(atom) if atom.text in self.categories else atom.text
        is_taken = atom.text in RESERVED or (depth and VARIABLE.fullmatch(atom.text))
        return quote(atom.text, "'") if is_taken else show(atom)

    def is_equation(self, term: Term) -> bool:
        """Patterns have no brackets for grouping, so only the plainest are written with a sign."""
        if not self.has_equals or term.kind != Kind.APPLY or term.kids[:-2] != (EQUALS,):
            return False
        sides = term.kids[1:]
        return not any(s.kind in (Kind.LAMBDA, Kind.SPLICE) or self.is_equation(s) for s in sides)

    def terms(self, terms: Iterable[Term], depth: int = 0) -> str:
        return ", ".join(self.term(term, depth) for term in terms)

    def term(self, term: Term, depth: int = 0) -> str:
        """`depth` is the number of binders around it."""
        if term.is_atom:
            return self.atom(term, depth)
        if term.kind == Kind.VARIABLE:
            return show(term, depth)
        if term.kind == Kind.LAMBDA:
            return f"\\{variable_name(depth)}. {self.term(term.kids[0], depth + 1)}"
        if term.kind in (Kind.META, Kind.SPLICE):
            text = term.text if term.kind == Kind.META else f"...{term.text}"
            return f"{text}[{self.terms(term.kids, depth)}]" if term.kids else text
        head, *kids = term.kids
        if self.is_equation(term):
            return " = ".join(self.term(side, depth) for side in kids)
        inner = self.terms(kids, depth)
        if term.kind == Kind.BAG:
            return f"{{{inner}}}" if head == BRACES else f"{self.term(head, depth)}{{{inner}}}"
        return f"[{inner}]" if head == BRACKETS else f"{self.term(head, depth)}({inner})"

    def clauses(self, clauses: Iterable[Clause]) -> str:
        return " | ".join(f"{self.term(old)} -> {self.term(new)}" for old, new in clauses)

    def child(self, child: Constituent | Terminal | Term) -> str:
        if isinstance(child, Terminal):
            return quote(child.text, '"')
        if isinstance(child, Term):
            return f"({self.term(child)})"
        text, form = child.category, child.form
        if child.parameters:
            text += f"<{', '.join(map(self.child, child.parameters))}>"
        if isinstance(form, Clause):
            text += f":({self.clauses([form])})"
        elif form:
            text += f":{self.term(form) if form.kind >= Kind.META else self.child(form)}"
        separator = self.child(child.separator) if child.separator else ""
        return spaced(text + child.times, clause("separated by", separator))

    def rule(self, rule: Production) -> Iterator[str]:
        yield "->"
        yield from map(self.child, rule.children)
        if rule.pattern:
            yield f"for {self.term(rule.pattern)}"
        if rule.guard:
            part, allowed, is_negated = rule.guard
            yield f"if {part.text} {'is not' if is_negated else 'is'}"
            yield allowed if isinstance(allowed, str) else f"({self.terms(allowed)})"
        if rule.weight != 1:
            yield f"weight {rule.weight}"
        if rule.example:
            yield "e.g. " + quote(rule.example, '"')
        if rule.comment:
            yield f" # {rule.comment}"

    def nonterminal(self, category: Nonterminal) -> str:
        """One rule stays on the heading's line."""
        heading = spaced(
            "extend" if category.extends else "value" if category.is_value else "",
            category.name,
            clause("given", ", ".join(category.given)),
            clause("concentration", *map(str, category.concentration)),
        )
        rules = [spaced(*self.rule(rule)) for rule in category.rules]
        return ("\n  " if len(rules) > 1 else " ").join([heading, *rules])

    def preterminal(self, category: Preterminal) -> Iterator[str]:
        yield f"preterminal {category.name}"
        yield clause("given", ", ".join(category.given))
        yield clause("copies", category.copies)
        yield clause("in", *("\n  " + quote(column, '"') for column in category.columns))
        if category.from_lexicon:
            yield "from lexicon"
        if category.longest:
            words = "word" if category.longest == 1 else "words"
            yield f"up to {category.longest} {'characters' if category.in_characters else words}"
        if category.loose:
            yield "loose"

    def limit(self, limit: Limit) -> str:
        labels = " | ".join(map(self.term, limit.labels)) or "_"
        text = f"({labels})" if len(limit.labels) > 1 else labels
        return spaced(
            text + SIGNS[limit.least, limit.most],
            "distinct" if limit.distinct else "",
            f"default {self.term(limit.default.kids[1])}" if limit.default else "",
        )

    def statement(self, statement: Statement) -> str:
        match statement:
            case Nonterminal():
                return self.nonterminal(statement)
            case Preterminal():
                return spaced(*self.preterminal(statement))
            case Feature(title, clauses):
                return f"feature {title}: {self.clauses(clauses)}"
            case Limits(head, limits):
                return f"schema {self.term(head)}: {', '.join(map(self.limit, limits))}"
            case Declaration(keywords, values, ending):
                are_names = any(value.kind == Kind.NAME for value in values)
                listed = self.terms(values) if are_names else spaced(*map(self.term, values))
                return spaced(keywords, listed, ending)
            case Comment(text):
                return comment(text)
            case Verbatim(text):
                return text


def kind_of(text: str) -> str:
    """Of a printed statement, which may begin with a comment."""
    first = next((line.split()[0] for line in text.split("\n") if line[0] != "#"), "comment")
    if first in ("comment", "feature", "preterminal", "schema"):
        return first
    if "<" in first:
        return "rules with parameters"
    return "rules" if first[0].isupper() or first in ("extend", "value") else "declaration"


def are_together(above: str, below: str) -> bool:
    """Statements of one kind make a paragraph. A category of several lines makes its own, with
    the features and preterminals just above it."""
    if below.startswith("#") or kind_of(above) == "comment":
        return not below.startswith("#")
    if kind_of(below) == "rules" and kind_of(above) in ("feature", "preterminal"):
        return True
    return kind_of(above) == kind_of(below) and (
        kind_of(below) != "rules" or "\n" not in above + below
    )


def print_pattern(pattern: Term) -> str:
    return Printer(Draft(())).term(pattern)


def print_grammar(draft: Draft, header: Sequence[str] = ()) -> str:
    """The sentences of the `header` become the first comment."""
    lines, above = [f"gsg {VERSION}", *map(comment, header)], ""
    for text in map(Printer(draft).statement, draft.statements):
        lines += [text] if above and are_together(above, text) else ["", text]
        above = text
    return "\n".join([*lines, ""])
