"""Lambda calculus as s-expressions: `(lambda $0 e (and (p $0) (q $0 c)))`.

A binder's arguments each become a function of its variable, apart from plain atoms, so that
example is `lambda(e, \\x. {p(x), q(x, c)})` when `and` is the conjunction. A name that would
read as anything else is written as a string after `#`.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from gsgrt.base.patterns import regex
from gsgrt.forms.notations.base import FormError, Notation, check_depth
from gsgrt.forms.notations.operators import NUMBER, STRING, is_writable_atom, quote, unquote
from gsgrt.forms.terms import (
    APPLY,
    BAG,
    BRACES,
    NAME,
    Kind,
    Term,
    apply,
    bag,
    lambda_,
    name,
    parts,
    variable,
)

TOKEN = regex(rf'[()]|#?{STRING}|[^\s()"]+|"')
PLAIN = regex(rf'(?!{NUMBER}\Z)[^\s()"]+')


def write_atom(atom: Term) -> str:
    if atom.kind == Kind.NAME and not PLAIN.fullmatch(atom.text):
        return "#" + quote(atom.text, '"')
    return quote(atom.text, '"') if atom.kind == Kind.STRING else atom.text


class SexprNotation(Notation):
    def read(self, text: str) -> Term:
        tokens = [(match[0], match.start()) for match in TOKEN.finditer(text)]
        tokens = [("", len(text)), *reversed(tokens)]
        form = self.expression(tokens, [], 0)
        if len(tokens) > 1:
            raise FormError(f"expected the end of the form, found {tokens[-1][0]!r}", tokens[-1][1])
        return form

    def expression(self, tokens: list[tuple[str, int]], bound: list[str], depth: int) -> Term:
        """`tokens` is a stack, with an empty token at the bottom."""
        text, offset = tokens.pop()
        check_depth(depth, offset)
        if text == "(":
            return self.compound(tokens, bound, depth)
        if text in ("", ")"):
            found = "')'" if text else "the end of the form"
            raise FormError(f"expected a term, found {found}", offset)
        if text == '"':
            raise FormError("this quote is never closed", offset)
        if text in bound:
            return variable(bound.index(text))
        if text[0] == '"':
            return Term(Kind.STRING, unquote(text))
        if text.startswith('#"'):
            return name(unquote(text[1:]))
        return Term(Kind.NUMBER if re.fullmatch(NUMBER, text) else Kind.NAME, text)

    def compound(self, tokens: list[tuple[str, int]], bound: list[str], depth: int) -> Term:
        offset = tokens[-1][1]
        head = self.expression(tokens, bound, depth + 1)
        if head.kind != Kind.NAME:
            raise FormError("a list must begin with a name", offset)
        binds = head.text in self.spec.binders and tokens[-1][0][:1] not in ("", "(", ")", '"')
        inner = [tokens.pop()[0], *bound] if binds else bound
        arguments = []
        while tokens[-1][0] != ")":
            if not tokens[-1][0]:
                raise FormError("this bracket is never closed", offset - 1)
            argument = self.expression(tokens, inner, depth + 1 + 2 * binds)
            if binds and not argument.is_atom:
                argument = lambda_(self.conjoin([argument]) if self.spec.conjunction else argument)
            arguments.append(argument)
        tokens.pop()
        if head.text == self.spec.conjunction:
            both = self.conjoin(arguments)
            return both.kids[1] if len(both.kids) == 2 else both
        return bag(head, arguments) if head.text in self.spec.unordered else apply(head, *arguments)

    @staticmethod
    def conjoin(goals: list[Term]) -> Term:
        nested = (goal.kids[1:] if goal.kids[:1] == (BRACES,) else [goal] for goal in goals)
        return bag(BRACES, {member for members in nested for member in members})

    def surely_reads_back(self, form: Term) -> bool:
        """A tree with no binders, and with sorted bags just under the unordered heads."""
        is_plain = not (self.spec.binders or self.spec.conjunction)
        return is_plain and all(map(self.is_plain, parts(form)))

    def is_plain(self, part: Term) -> bool:
        if not (kids := part.kids):
            return is_writable_atom(part)
        if kids[0].kind != NAME or kids[0] == BRACES:
            return False
        if kids[0].text not in self.spec.unordered:
            return part.kind == APPLY
        return part.kind == BAG and list(kids[1:]) == sorted(kids[1:])

    def only_groups(self, term: Term) -> bool:
        if term.kind == Kind.BAG and term.kids[0] == BRACES:
            return True
        return bool(self.spec.conjunction) and term.kids[:1] == (name(self.spec.conjunction),)

    def write(self, form: Term) -> str:
        taken = {part.text for part in parts(form)}
        names = (f"${number}" for number in itertools.count())
        return self.write_under(form, [], (text for text in names if text not in taken))

    def write_under(self, term: Term, bound: list[str], fresh: Iterator[str]) -> str:
        if term.kind == Kind.VARIABLE:
            return bound[term.value]
        if term.kind == Kind.LAMBDA:
            term = apply(name("lambda"), term)
        if not term.kids:
            return write_atom(term)
        head, *arguments = term.kids
        if head == BRACES and len(arguments) == 1:
            return self.write_under(arguments[0], bound, fresh)
        binds = head.text in self.spec.binders and all(part.is_atom for part in arguments)
        own = [next(fresh)] if binds or any(p.kind == Kind.LAMBDA for p in arguments) else []
        written = [
            self.write_under(part.kids[0], own + bound, fresh)
            if part.kind == Kind.LAMBDA
            else self.write_under(part, bound, fresh)
            for part in arguments
        ]
        is_conjunction = head == BRACES and self.spec.conjunction
        text = self.spec.conjunction if is_conjunction else write_atom(head)
        return f"({' '.join([text, *own, *written])})"
