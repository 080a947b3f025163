"""Writes a matcher and an inverse in C for each case. csrc/match.h has the parts they use.

A failed test is `continue`, and each choice among a bag's members is a loop, so a function
backtracks through every match by falling out of its innermost loop.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import jinja2

from gsgdsl.cases import FREE, Case
from gsgdsl.lower import Division, Program
from gsgrt.terms import NAMES, Kind, Term

FORBIDDEN = 15
EVERY_VARIABLE = 2**32 - 1
BUILDERS = {Kind.LAMBDA: "GSG_LAMBDA", Kind.APPLY: "GSG_APPLY", Kind.BAG: "GSG_BAG"}


def renamed(code: str, mapping: dict[int, int], in_scope: int) -> str:
    if all(mapping.get(index) == index for index in range(in_scope)):
        return code
    digits = sum(mapping.get(index, FORBIDDEN) << 4 * index for index in range(16))
    return f"gsg_rename(s, {code}, {digits:#018x}u)"


def allowed(meta: Term) -> str:
    return f"{sum(1 << argument.value for argument in meta.kids):#x}"


class Body:
    """The body of one function, which matches some terms and then builds others."""

    def __init__(self, program: Program, case: Case) -> None:
        self.program, self.domains = program, case.domains
        self.lines: list[str] = []
        self.loops = self.locals = 0
        self.values: dict[str, str] = {}

    def line(self, text: str) -> None:
        self.lines.append("    " * self.loops + text)

    def loop(self, header: str) -> None:
        self.line(f"for ({header}) {{")
        self.loops += 1

    def local(self, stem: str) -> str:
        self.locals += 1
        return f"{stem}{self.locals}"

    def require(self, condition: str) -> None:
        self.line(f"if (!{condition}) continue;")

    def let(self, stem: str, code: str) -> str:
        """Names a term, and fails if there is none."""
        self.line(f"gsg_term {(local := self.local(stem))} = {code};")
        self.require(local)
        return local

    def constant(self, term: Term) -> str:
        return f"GSG_CONSTANT({self.program.constant(term)})"

    def match(self, pattern: Term, code: str, depth: int) -> None:
        if pattern.is_atom:
            self.require(f"gsg_restrict(s, {code}, {self.constant(pattern)})")
        elif pattern.kind == Kind.VARIABLE:
            self.require(f"gsg_match_variable(s, {code}, {pattern.value})")
        elif pattern.kind == Kind.LAMBDA:
            self.match(pattern.kids[0], self.let("body", f"gsg_match_lambda(s, {code})"), depth + 1)
        elif pattern.kind == Kind.APPLY:
            self.match_apply(pattern, code, depth)
        elif pattern.kind == Kind.BAG:
            self.match_bag(pattern, code, depth)
        else:
            self.bind(pattern, code, depth)

    def match_head(self, head: Term, compound: str) -> None:
        code = f"gsg_kid(s, {compound}, 0)"
        if head.is_atom:
            self.match(head, code, 0)
        else:
            self.bind(head._replace(kids=()), code, 0, is_name=True)

    def bind(self, meta: Term, code: str, depth: int, is_name: bool = False) -> None:
        mapping = {kid.value: index for index, kid in enumerate(reversed(meta.kids))}
        if (moved := renamed(code, mapping, depth)) != code:
            code = self.let("part", moved)
        domain = self.domains.get(meta.text, FREE)
        if domain != FREE and not (is_name and domain == FREE._replace(sorts=NAMES)):
            guard = self.constant(domain.as_hole(EVERY_VARIABLE))
            code = self.let("part", f"gsg_restrict(s, {code}, {guard})")
        if meta.text in self.values:
            both = self.let("both", f"gsg_meet(s, {self.values[meta.text]}, {code})")
            index = self.local("i")
            self.loop(f"uint32_t {index} = 0; {index} < gsg_count(s, {both}); {index}++")
            code = f"gsg_kid(s, {both}, {index})"
        self.values[meta.text] = code

    def match_apply(self, pattern: Term, code: str, depth: int) -> None:
        head, *arguments = pattern.kids
        rest = arguments.pop() if arguments and arguments[-1].kind == Kind.SPLICE else None
        is_open = "true" if rest else "false"
        term = self.let("term", f"gsg_match_apply(s, {code}, {len(arguments)}, {is_open})")
        self.match_head(head, term)
        for index, argument in enumerate(arguments, 1):
            self.match(argument, f"gsg_kid(s, {term}, {index})", depth)
        if rest:
            self.bind(rest, f"gsg_tail(s, {term}, {len(arguments)})", depth)

    def mask(self, stem: str, code: str) -> str:
        self.line(f"uint64_t {(local := self.local(stem))} = {code};")
        return local

    def match_bag(self, pattern: Term, code: str, depth: int) -> None:
        bag = self.let("bag", f"gsg_match_bag(s, {code})")
        self.match_head(pattern.kids[0], bag)
        unused = f"gsg_members(s, {bag}, UINT32_MAX)"
        for member in (kid for kid in pattern.kids[1:] if kid.kind != Kind.SPLICE):
            unused, index = self.mask("unused", unused), self.local("i")
            self.loop(f"uint32_t {index} = 1; {index} < gsg_count(s, {bag}); {index}++")
            self.match(member, self.let("member", f"gsg_pick(s, {bag}, {index}, {unused})"), depth)
            unused = f"({unused} & ~((uint64_t)1 << {index}))"
        rests = [kid for kid in pattern.kids[1:] if kid.kind == Kind.SPLICE]
        for position, rest in enumerate(rests):
            share = unused
            if later := rests[position + 1 :]:
                # A member that no later rest can take must go to this one.
                takers = " | ".join(f"gsg_members(s, {bag}, {allowed(other)})" for other in later)
                must = self.mask("must", f"{unused} & ~({takers})")
                free = self.mask(
                    "may", f"{unused} & ~{must} & gsg_members(s, {bag}, {allowed(rest)})"
                )
                some = self.local("some")
                step = f"{some} = gsg_next_subset(s, {some}, {free})"
                self.loop(f"uint64_t {some} = {free}; {some} != GSG_NO_SUBSET; {step}")
                share, unused = f"{must} | {some}", f"({unused} & ~({must} | {some}))"
            self.bind(rest, f"gsg_share(s, {bag}, {share})", depth)
        if not rests:
            self.require(f"gsg_exhausted(s, {bag}, {unused})")

    def build(self, term: Term) -> str:
        if term.is_atom:
            return self.constant(term)
        if term.kind == Kind.VARIABLE:
            return f"gsg_leaf(s, GSG_VARIABLE, {term.value})"
        if term.kind in BUILDERS:
            return f"GSG_BUILD({BUILDERS[term.kind]}, {', '.join(map(self.build, term.kids))})"
        mapping = {index: kid.value for index, kid in enumerate(reversed(term.kids))}
        if term.text in self.values:
            return renamed(self.values[term.text], mapping, len(mapping))
        may = sum(1 << index for index in mapping.values())
        if term.kind == Kind.SPLICE:
            return self.constant(Term(Kind.REST, may=may))
        return self.constant(self.domains.get(term.text, FREE).as_hole(may))

    def build_side(self, terms: Sequence[Term]) -> str:
        codes = [self.build(term) for term in terms] or ["s->unit"]
        while len(codes) > 1:
            codes[:2] = [f"gsg_couple(s, {codes[0]}, {codes[1]})"]
        return codes[0]

    def finish(self, left: Sequence[Term], right: Sequence[Term]) -> list[str]:
        self.line(f"gsg_emit(s, {self.build_side(left)},")
        self.line(f"         {self.build_side(right)});")
        while self.loops:
            self.loops -= 1
            self.line("}")
        return self.lines


def write_down(program: Program, division: Division) -> list[str]:
    body, templates = Body(program, division.case), division.case.templates
    body.match(division.case.pattern, "form", 0)
    return body.finish(templates[: division.left], templates[division.left :])


def write_up(program: Program, division: Division) -> list[str]:
    body, templates = Body(program, division.case), division.case.templates
    couple = "left"
    for index in reversed(range(division.left)):
        body.match(templates[index], f"gsg_half(s, {couple}, 1)" if index else couple, 0)
        couple = f"gsg_half(s, {couple}, 0)"
    for template in templates[division.left :]:
        body.match(template, "right", 0)
    return body.finish([division.case.pattern], [])


def comment(text: str) -> str:
    """The author's text, as ASCII that can neither end a comment nor open one."""
    plain = re.sub(r"[^ -~]", lambda match: f"<U+{ord(match[0]):04X}>", text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", plain)


def emit(program: Program) -> str:
    functions = [
        {
            "name": f"case_{number}_" + "_".join(re.findall(r"[A-Za-z0-9]+", sources[0])[:4]),
            "sources": map(comment, sources),
            "down": write_down(program, division),
            "up": write_up(program, division),
        }
        for number, (division, sources) in enumerate(program.divisions.items())
    ]
    loader = jinja2.FileSystemLoader(Path(__file__).with_name("templates"))
    environment = jinja2.Environment(
        loader=loader,
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("grammar.c.j2").render(functions=functions)
