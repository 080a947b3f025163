"""Variable-free trees, written `f(a, b)`, with any infix and prefix operators."""

from __future__ import annotations

import re
from typing import NamedTuple

from gsgrt.base.patterns import regex
from gsgrt.forms.notations.base import FormError, Notation, NotationSpec, Operator, check_depth
from gsgrt.forms.terms import APPLY, BAG, BRACKETS, Kind, Term, apply, bag, name, parts

# The vowel signs and other marks that `\w` leaves out, and joiners.
MARKS = (
    "\u0300-\u036f\u0483-\u0489\u0591-\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed"
    "\u0711-\u08ff\u0900-\u0963\u0981-\u0dff\u0e31-\u0e3a\u0e47-\u0eff\u0f71-\u0fbc\u102b-\u109d"
    "\u17b4-\u17d3\u1a17-\u1dff\u200c\u200d\u3099\u309a"
)
NUMBER = r"-?[0-9]++(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?(?!\w)"
WORD = rf"[\w{MARKS}]+"
SIGN = r"""[^\w\s()\[\],;'"]+|;"""
QUOTED = r"'(?:[^'\\]|\\.|'')*+'"
STRING = r'"(?:[^"\\]|\\.|"")*+"'
TOKEN = regex(
    rf"\s*+(?:(?P<number>{NUMBER})|(?P<word>{WORD})|(?P<quoted>{QUOTED})|(?P<string>{STRING})"
    rf"|(?P<mark>[()\[\],])|(?P<sign>{SIGN})|(?P<end>\Z)|(?P<stray>.))",
    re.DOTALL,
)
PLAIN_WORD = regex(r"[A-Za-z_]\w*+")
ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
LOOSEST = 10_000
# An argument is anything that a comma does not split, as in Prolog.
COMMA = 1000


class Token(NamedTuple):
    sort: str
    text: str
    offset: int


def unquote(text: str) -> str:
    def plain(match: re.Match[str]) -> str:
        return text[0] if match[1] is None else ESCAPES.get(match[1], match[1])

    return re.sub(rf"\\(.)|{text[0] * 2}", plain, text[1:-1], flags=re.DOTALL)


def quote(text: str, mark: str) -> str:
    text = text.replace("\\", "\\\\").replace(mark, "\\" + mark)
    for letter, character in ESCAPES.items():
        text = text.replace(character, "\\" + letter)
    return mark + text + mark


def is_writable_atom(term: Term) -> bool:
    """Any name or string can be quoted."""
    return bool(re.fullmatch(NUMBER, term.text)) if term.kind == Kind.NUMBER else term.is_atom


class Reader:
    """Operator-precedence parsing. A table of operators known only at run time rules out Lark."""

    def __init__(self, notation: TermNotation, text: str) -> None:
        self.notation = notation
        self.tokens = [
            Token(sort, match[sort], match.start(sort))
            for match in TOKEN.finditer(text)
            if (sort := match.lastgroup)
        ]
        self.position = 0

    def peek(self) -> Token:
        return self.tokens[self.position]

    def take(self, mark: str) -> bool:
        found = self.peek().text == mark
        self.position += found
        return found

    def fail(self, expected: str) -> FormError:
        token = self.peek()
        if token.sort == "stray":
            return FormError("this quote is never closed", token.offset)
        found = "the end of the form" if token.sort == "end" else repr(token.text)
        if token.sort == "sign":
            found += f', which the grammar could declare with `infix "{token.text}" 700`'
        return FormError(f"expected {expected}, found {found}", token.offset)

    def whole(self) -> Term:
        term = self.expression(LOOSEST, 0)
        if self.peek().sort != "end":
            raise self.fail("the end of the form")
        return term

    def expression(self, loosest: int, depth: int, in_arguments: bool = False) -> Term:
        left = self.operand(depth, in_arguments)
        while (operator := self.notation.infix.get(self.peek().text)) and (
            operator.looseness <= loosest and not (in_arguments and operator.symbol == ",")
        ):
            self.position += 1
            depth += 1
            limit = operator.looseness - (operator.fixity == "left")
            right = self.expression(limit, depth, in_arguments)
            left = self.notation.compound(operator.symbol, [left, right])
        return left

    def operand(self, depth: int, in_arguments: bool) -> Term:
        token = self.peek()
        check_depth(depth, token.offset)
        if self.take("("):
            inner = self.expression(LOOSEST, depth + 1)
            if not self.take(")"):
                raise self.fail("')'")
            return inner
        if self.take("["):
            return apply(BRACKETS, *self.arguments("]", depth))
        if token.sort in ("mark", "end", "stray"):
            raise self.fail("a term")
        self.position += 1
        if token.sort == "number":
            return Term(Kind.NUMBER, token.text)
        if token.sort == "string":
            return Term(Kind.STRING, unquote(token.text))
        if operator := self.notation.prefix.get(token.text):
            inner = self.expression(operator.looseness, depth + 1, in_arguments)
            return self.notation.compound(token.text, [inner])
        text = unquote(token.text) if token.sort == "quoted" else token.text
        if self.take("("):
            return self.notation.compound(text, self.arguments(")", depth))
        return self.notation.word(text) if token.sort == "word" else name(text)

    def arguments(self, closer: str, depth: int) -> list[Term]:
        found: list[Term] = []
        while not self.take(closer):
            if found and not self.take(","):
                raise self.fail(f"',' or '{closer}'")
            found.append(self.expression(LOOSEST, depth + 1, in_arguments=True))
        return found


class TermNotation(Notation):
    BUILT_IN: tuple[Operator, ...] = ()
    # As the reader tries them: a number before a word, and a word before a sign.
    PLAIN = re.compile(rf"(?!{NUMBER})(?>{WORD}|{SIGN})")

    def __init__(self, spec: NotationSpec) -> None:
        super().__init__(spec)
        operators = [*self.BUILT_IN, *spec.operators]
        self.infix = {op.symbol: op for op in operators if op.fixity != "prefix"}
        self.prefix = {op.symbol: op for op in operators if op.fixity == "prefix"}
        self.special = {*self.infix, *self.prefix, *spec.unordered}
        self.space = " " if spec.spaced else ""

    def word(self, text: str) -> Term:
        return name(text)

    def compound(self, head: str, arguments: list[Term]) -> Term:
        if head not in self.spec.unordered:
            return apply(name(head), *arguments)
        if head in self.infix:
            arguments = [
                member
                for part in arguments
                for member in (part.kids[1:] if part.kids[:1] == (name(head),) else [part])
            ]
        return bag(name(head), arguments)

    def read(self, text: str) -> Term:
        if PLAIN_WORD.fullmatch(text) and text not in self.prefix:
            return self.word(text)  # as millions of lines of a lexicon may be
        return Reader(self, text).whole()

    def write(self, form: Term) -> str:
        return self.write_within(form, LOOSEST)

    def is_plain_head(self, head: Term) -> bool:
        """Whether its applications are written and read as `f(a, b)`, and no other way."""
        return head.kind == Kind.NAME and head.text not in self.special

    def surely_reads_back(self, form: Term) -> bool:
        return all(
            self.is_plain_head(part.kids[0]) if part.kind == Kind.APPLY else is_writable_atom(part)
            for part in parts(form)
        )

    def write_atom(self, atom: Term) -> str:
        if atom.kind == Kind.STRING:
            return quote(atom.text, '"')
        is_operator = atom.text in self.infix or atom.text in self.prefix
        if atom.kind == Kind.NAME and (is_operator or not self.PLAIN.fullmatch(atom.text)):
            return quote(atom.text, "'")
        return atom.text

    def enclose(self, opener: str, inner: str, closer: str) -> str:
        return self.space.join(filter(None, (opener, inner, closer)))

    def write_within(self, term: Term, loosest: int) -> str:
        if term.kind not in (APPLY, BAG):
            return self.write_atom(term)
        head, *arguments = term.kids
        table = self.prefix if len(arguments) == 1 else self.infix
        operator = table.get(head.text)
        if operator and (0 < len(arguments) <= 2 or (arguments and term.kind == Kind.BAG)):
            text = self.write_operator(operator, arguments)
            return text if operator.looseness <= loosest else self.enclose("(", text, ")")
        comma = f"{self.space},{self.space}"
        inner = comma.join(self.write_within(argument, COMMA - 1) for argument in arguments)
        if head == BRACKETS:
            return self.enclose("[", inner, "]")
        return self.write_atom(head) + self.space + self.enclose("(", inner, ")")

    def write_operator(self, operator: Operator, arguments: list[Term]) -> str:
        if operator.fixity == "prefix":
            return f"{operator.symbol} {self.write_within(arguments[0], operator.looseness)}"
        loose_side = 0 if operator.fixity == "left" else len(arguments) - 1
        space = self.space if operator.symbol in ",;" else " "
        return f"{space}{operator.symbol}{space}".join(
            self.write_within(argument, operator.looseness - (side != loose_side))
            for side, argument in enumerate(arguments)
        )
