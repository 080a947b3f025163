"""Writes each plan as postfix code for csrc/model/interpret.c, which needs no compiling."""

from __future__ import annotations

from gsgdsl.codegen.lower import Program
from gsgdsl.codegen.plan import Local, Op, Value, plan_down, plan_up

# With more cases than this, the C compiler would be most of what an author waits for.
MOST_FUNCTIONS = 200
MOST_CODE = 40_000  # and likewise with more numbers of code, which a few long patterns can have


def postfix(value: Value) -> list[int]:
    """Pairs of an operation and a number: a literal, a local, or how many arguments there are."""
    if isinstance(value, int):
        high, low = divmod(value, 2**32)
        return [Op.LITERAL, high, Op.WIDEN, low] if high else [Op.LITERAL, low]
    if isinstance(value, Local):
        return [Op.LOCAL, value.number]
    arguments, number = value.arguments, len(value.arguments)
    if Op.LET <= value.op <= Op.EACH_SUBSET and isinstance(local := arguments[0], Local):
        arguments, number = arguments[1:], local.number
    return [*(word for argument in arguments for word in postfix(argument)), value.op, number]


def tabulate(program: Program) -> dict[str, list[int]]:
    """Each plan begins with how many locals it has, and with a bound on its stack."""
    code: list[int] = []
    entries = []
    for division in program.divisions:
        for plan in (plan_down(program, division), plan_up(program, division)):
            statements = [postfix(statement) for statement in plan.statements]
            entries.append(len(code))
            code += [plan.locals, max(map(len, statements)) // 2]
            code += (word for statement in statements for word in statement)
    return {"code": code, "entries": entries}
