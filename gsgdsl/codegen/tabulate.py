"""Writes each plan as instructions for csrc/model/interpret.c, which need no compiling.

An instruction is an operation, the cell that it sets, and a counted list of the cells that it
reads. Numbers and constants have cells too, which the code at 0 fills once, so that the
interpreter does about as much as the generated C.
"""

from __future__ import annotations

from collections.abc import Hashable

from gsgdsl.codegen.lower import Program
from gsgdsl.codegen.plan import Code, Local, Plan, Value, plan_down, plan_up
from gsgrt.engine.instructions import TESTED, Op


class Tabulator:
    def __init__(self) -> None:
        self.cells: dict[Hashable, int] = {("local", 0): 0, ("local", 1): 1}
        self.setup: list[int] = []
        self.code: list[int] = []
        self.temporaries = 0  # in the present statement

    def cell(self, key: Hashable) -> int:
        return self.cells.setdefault(key, len(self.cells))

    def operand(self, value: Value) -> int:
        """The cell that holds it."""
        if isinstance(value, Local):
            return self.cell(("local", value.number))
        if isinstance(value, Code) and value.op not in (Op.UNIT, Op.CONSTANT):
            self.temporaries += 1
            return self.compute(value, self.cell(("temporary", self.temporaries)))
        if value not in self.cells:
            if isinstance(value, Code):
                op, rest = value.op, [self.operand(number) for number in value.arguments]
            else:
                op, rest = Op.LITERAL, list(divmod(value, 2**32))
            self.setup += [op, self.cell(value), len(rest), *rest]
        return self.cells[value]

    def compute(self, value: Value, cell: int, tested: int = 0) -> int:
        op, arguments = value if isinstance(value, Code) else (Op.EITHER, (value, value))
        operands = [self.operand(argument) for argument in arguments]
        self.code += [op + tested, cell, len(operands), *operands]
        return cell

    def add(self, plan: Plan) -> int:
        """Gives where it begins."""
        entry = len(self.code)
        for statement in plan.statements:
            self.temporaries, (op, (first, *rest)) = 0, statement
            if op == Op.EMIT:
                self.compute(statement, 0)
            elif op == Op.REQUIRE:
                self.compute(first, self.cell(("temporary", 0)), TESTED)
            elif op in (Op.LET, Op.MASK):
                self.compute(rest[0], self.operand(first), TESTED * (op == Op.LET))
            else:
                self.compute(Code(op, tuple(rest)), self.operand(first))
        return entry


def tabulate(program: Program) -> dict[str, list[int]]:
    """The code begins with how many cells it has."""
    writer = Tabulator()
    entries = [
        writer.add(plan(program, division))
        for division in program.divisions
        for plan in (plan_down, plan_up)
    ]
    start = [len(writer.cells), *writer.setup, Op.END]
    return {"code": start + writer.code, "entries": [len(start) + entry for entry in entries]}
