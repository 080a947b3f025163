"""Reads patterns, templates and guards, and refuses those that have no inverse."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, cast

from lark import Token

from gsgdsl.language.cases import FREE, Case, Domain, make_case, metas, one_of
from gsgdsl.language.syntax.parse import Node, Statement
from gsgrt.base.errors import near_match
from gsgrt.forms import terms
from gsgrt.forms.notations import Operator
from gsgrt.forms.notations.operators import LOOSEST, unquote
from gsgrt.forms.terms import BRACES, BRACKETS, Kind, Term, canonical, lambda_, name, variable

# A renaming is packed into 16 hexadecimal digits, and one value of a digit is reserved.
MAX_BINDERS = 14
MAX_ITEMS = 30
SORTS = {
    "name": Domain(terms.NAMES),
    "number": Domain(terms.NUMBERS),
    "string": Domain(terms.STRINGS),
    "atom": Domain(terms.ATOMS),
    "compound": Domain(terms.COMPOUNDS),
}
USES = {Kind.META: "one part", Kind.BAG: "members of a {bag}", Kind.APPLY: "arguments"}


def read_atom(node: Any) -> Term:
    (token,) = node.children
    kind = {"NUMBER": Kind.NUMBER, "STRING": Kind.STRING}.get(token.type, Kind.NAME)
    return Term(kind, unquote(token) if token.type in ("QUOTED", "STRING") else str(token))


def complement(domain: Domain) -> Domain:
    return Domain(atoms=domain.atoms) if domain.only else Domain(terms.ANY & ~domain.sorts)


def without_rests(term: Term, names: Collection[str]) -> Term:
    kids = (kid for kid in term.kids if kid.kind != Kind.SPLICE or kid.text not in names)
    return term.with_kids(without_rests(kid, names) for kid in kids)


class PatternReader:
    """Reads one pattern, and then templates that use its $parts."""

    def __init__(
        self, statement: Statement, classes: Mapping[str, Domain], operators: Sequence[Operator]
    ) -> None:
        self.statement, self.classes, self.operators = statement, classes, operators
        self.uses: dict[str, tuple[Kind, int]] = {}  # what each $part is, and its variables
        self.domains: dict[str, Domain] = {}
        self.in_template = False
        self.pattern = terms.UNIT

    def read_pattern(self, node: Node, guards: Node | None) -> None:
        self.pattern = self.term(node, [])
        self.in_template = True
        for guard in guards.children if guards else ():
            self.guard(*guard.children)

    def guard(self, meta: Token, negated: Token | None, what: Any) -> None:
        if self.use_of(meta)[0] != Kind.META:
            raise self.statement.error(meta, f"a guard tests one part, but {meta} is several")
        if not isinstance(what, Token):
            domain = one_of(map(read_atom, what.children))
        elif what in self.classes:
            domain = self.classes[what]
        else:
            hint = near_match(what, self.classes) or f"for the symbol itself, write ({what})"
            raise self.statement.error(what, f"there is no class {what}", hint)
        self.confine(meta, complement(domain) if negated else domain)

    def confine(self, meta: Token, domain: Domain) -> None:
        self.domains[meta] = self.domains.get(meta, FREE).meet(domain)
        if self.domains[meta].is_empty:
            raise self.statement.error(meta, f"nothing can be {meta}: its conditions conflict")

    def use_of(self, meta: Token) -> tuple[Kind, int]:
        if meta not in self.uses:
            hint = near_match(meta, [text for text in self.uses if text.startswith("$")])
            raise self.statement.error(meta, f"{meta} is not in the pattern", hint)
        return self.uses[meta]

    def whole_part(self, meta: Token) -> Term:
        """A $part alone as a template is a function of its variables, and a rest gets brackets."""
        use, count = self.use_of(meta)
        arguments = tuple(variable(index) for index in reversed(range(count)))
        term = Term(Kind.META if use == Kind.META else Kind.SPLICE, str(meta), arguments)
        if use != Kind.META:
            term = Term(use, kids=(BRACES if use == Kind.BAG else BRACKETS, term))
        for _ in range(count):
            term = lambda_(term)
        return term

    def template(self, node: Any) -> Term:
        if node.data in ("meta", "part", "shares") and len(node.children) == 1:
            return self.whole_part(node.children[0])
        return self.term(node, [])

    def case(self, templates: Iterable[Term], empty: Collection[str] = ()) -> Case:
        """The rests named in `empty` have no members."""
        pattern, *kept = (without_rests(term, empty) for term in (self.pattern, *templates))
        return make_case(pattern, kept, self.domains)

    def term(self, node: Any, scope: list[str], within: Kind = Kind.META) -> Term:
        """`scope` lists the bound variables, innermost first."""
        kids = node.children
        if node.data in ("symbol", "literal"):
            is_bound = kids[0].type == "NAME" and kids[0] in scope
            return variable(scope.index(kids[0])) if is_bound else read_atom(node)
        if node.data == "lambda_":
            if len(scope) == MAX_BINDERS:
                raise self.statement.error(node, f"more than {MAX_BINDERS} variables are in scope")
            return lambda_(self.term(kids[1], [kids[0], *scope]))
        if node.data == "operators":
            return self.expression(kids[::-1], scope, LOOSEST)
        if node.data in ("wildcard", "ellipsis"):
            return self.anonymous(node, scope, within)
        if node.data in ("meta", "splice"):
            return self.meta(
                kids[0], kids[1:], scope, within if node.data == "splice" else Kind.META
            )
        kind = Kind.BAG if node.data == "bag" else Kind.APPLY
        head = BRACKETS if node.data == "list" else self.head(kids[0], scope) if kids[0] else BRACES
        items = kids[-1].children
        if len(items) > MAX_ITEMS:
            raise self.statement.error(node, f"a pattern lists more than {MAX_ITEMS} items")
        return Term(kind, kids=(head, *(self.term(item, scope, kind) for item in items)))

    def operator(self, sign: Token, is_prefix: bool) -> Operator:
        for operator in self.operators:
            if (operator.symbol, operator.fixity == "prefix") == (sign, is_prefix):
                return operator
        sort = "prefix" if is_prefix else "infix"
        hint = (
            "write an arrow as `->`"
            if sign in ("=", "=>", "-", "-->")
            else f'declare `{sort} "{sign}" 500`'
        )
        raise self.statement.error(sign, f"there is no {sort} operator {sign}", hint)

    def expression(self, items: list[Any], scope: list[str], loosest: int) -> Term:
        """Takes operands and signs off the end of `items`, grouping as the notation does."""
        if isinstance(first := items.pop(), Token):
            operand = self.expression(items, scope, self.operator(first, True).looseness)
            left = terms.apply(name(str(first)), operand)
        else:
            left = self.term(first, scope)
        while items and (operator := self.operator(items[-1], False)).looseness <= loosest:
            items.pop()
            right = self.expression(items, scope, operator.looseness - (operator.fixity == "left"))
            left = terms.apply(name(operator.symbol), left, right)
        return left

    def head(self, node: Any, scope: list[str]) -> Term:
        head = self.term(node, [] if node.data == "wildcard" else scope)
        if head.kind == Kind.VARIABLE:
            raise self.statement.error(node, "a bound variable cannot take arguments")
        if head.kind not in (Kind.NAME, Kind.META):
            raise self.statement.error(node, "only a name can take arguments")
        if head.kind == Kind.META:
            token = node.children[0] if node.data == "meta" else Token("META", head.text)
            self.confine(token, SORTS["name"])
        return head

    def anonymous(self, node: Node, scope: list[str], within: Kind) -> Term:
        if self.in_template:
            hint = "name the part in the pattern, or write a constant"
            raise self.statement.error(node, "a template must say what goes here", hint)
        text = f"_{len(self.uses)}"
        self.uses[text] = within, len(scope)
        kind = Kind.META if node.data == "wildcard" else Kind.SPLICE
        return Term(kind, text, tuple(variable(index) for index in reversed(range(len(scope)))))

    def meta(self, meta: Token, names: list[Token], scope: list[str], use: Kind) -> Term:
        for position, token in enumerate(names):
            if token not in scope:
                raise self.statement.error(
                    token, f"{token} is not bound", f"bind it with \\{token}."
                )
            if token in names[:position]:
                message = f"{meta} lists {token} twice, so it cannot be inverted"
                raise self.statement.error(token, message)
        first = (
            self.use_of(meta) if self.in_template else self.uses.setdefault(meta, (use, len(names)))
        )
        if first[0] != use:
            message = f"{meta} stands for {USES[use]} here, but first for {USES[first[0]]}"
            raise self.statement.error(meta, message)
        if first[1] != len(names):
            message = f"{meta} lists {len(names)} variables here, but first {first[1]}"
            raise self.statement.error(meta, message)
        arguments = tuple(variable(scope.index(token)) for token in names)
        return Term(Kind.META if use == Kind.META else Kind.SPLICE, str(meta), arguments)


def read_clause(reader: PatternReader, clause: Node, gives_atom: bool = False) -> Case:
    pattern, result, guards = clause.children
    reader.read_pattern(pattern, guards)
    template = reader.template(result)
    if gives_atom and template.kind == Kind.META:
        reader.confine(cast(Token, result.children[0]), SORTS["atom"])
    elif gives_atom and not template.is_atom:
        raise reader.statement.error(result, "a feature must give a name, a number or a string")
    return reader.case([template])


def read_symbols(node: Node) -> list[Term]:
    return [name(read_atom(kid).text) for kid in node.children]


def read_form(reader: PatternReader, node: Node) -> Term:
    """A pattern with no part left open."""
    form = reader.term(node, [])
    if any(metas(form)):
        raise reader.statement.error(node, "this must be a whole form, with no $part, _ or ...")
    return canonical(form)
