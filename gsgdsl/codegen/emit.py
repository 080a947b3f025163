"""Writes each plan as a C function."""

from __future__ import annotations

import re

import jinja2

from gsgdsl.codegen.lower import Program
from gsgdsl.codegen.plan import Local, Plan, Value, plan_down, plan_up
from gsgdsl.resources import folder_of
from gsgrt.engine.instructions import Op
from gsgrt.forms.terms import Kind

# Any other is the function of its name in csrc, whose first argument is the store.
TEXTS = {
    Op.REQUIRE: "if (!{0}) continue;",
    Op.EMIT: "gsg_emit(s, {0},\n         {1});",
    Op.LET: "gsg_term {0} = {1};\nif (!{0}) continue;",
    Op.MASK: "uint64_t {0} = {1};",
    Op.EACH_KID: "for (uint32_t {0} = {1}; {0} < gsg_count(s, {2}); {0}++) {{",
    Op.EACH_SUBSET: "for (uint64_t {0} = {1}; {0} != GSG_NO_SUBSET; "
    "{0} = gsg_next_subset(s, {2}, {0}, {1})) {{",
    Op.UNIT: "s->unit",
    Op.CONSTANT: "GSG_CONSTANT({0})",
    Op.VARIABLE: "gsg_leaf(s, GSG_VARIABLE, {0})",
    Op.BUILD: "GSG_BUILD({all})",
    Op.BIT: "((uint64_t)1 << {0})",
    Op.BOTH: "({0} & {1})",
    Op.EITHER: "({0} | {1})",
    Op.WITHOUT: "({0} & ~{1})",
}


def text_of(value: Value) -> str:
    if isinstance(value, Kind):
        return f"GSG_{value.name}"
    if isinstance(value, int):
        return str(value).lower() if value < 2**31 else f"{value:#x}u"
    if isinstance(value, Local):
        return value.name
    arguments = [text_of(argument) for argument in value.arguments]
    text = TEXTS.get(value.op) or f"gsg_{value.op.name.lower()}(s, {{all}})"
    return text.format(*arguments, all=", ".join(arguments))


def lines_of(plan: Plan) -> list[str]:
    lines, loops = [], 0
    for statement in plan.statements:
        lines += ["    " * loops + line for line in text_of(statement).split("\n")]
        loops += statement.op in (Op.EACH_KID, Op.EACH_SUBSET)
    return lines + ["    " * depth + "}" for depth in reversed(range(loops))]


def comment(text: str) -> str:
    """The author's text, as ASCII that can neither end a comment nor open one."""
    plain = re.sub(r"[^ -~]", lambda match: f"<U+{ord(match[0]):04X}>", text)
    return re.sub(r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", plain)


def emit(program: Program) -> str:
    functions = [
        {
            "name": f"case_{number}_" + "_".join(re.findall(r"[A-Za-z0-9]+", sources[0])[:4]),
            "sources": map(comment, sources),
            "down": lines_of(plan_down(program, division)),
            "up": lines_of(plan_up(program, division)),
        }
        for number, (division, sources) in enumerate(program.divisions.items())
    ]
    loader = jinja2.FileSystemLoader(folder_of("gsgdsl.codegen"))
    environment = jinja2.Environment(
        loader=loader,
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    return environment.get_template("grammar.c.j2").render(functions=functions)
