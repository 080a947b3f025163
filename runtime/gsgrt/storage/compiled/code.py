"""Type-checks the instructions that csrc/model/interpret.c runs with no checks of its own.

A case is one run of instructions, in which a loop's body is all that follows. So one pass gives
each cell a type. A case that passes reads no kid that a term may lack, never uses the empty set as
a term, and turns closed forms into closed forms.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from gsgrt.engine.instructions import FORBIDDEN, TESTED, Op
from gsgrt.forms.terms import Kind, Term
from gsgrt.storage.compiled.faults import MOST_PARTS, require
from gsgrt.storage.validation import MAX_VARIABLE

MOST_LOOPS = 1 << 12  # each is a call in C
LOOPS = Op.EACH_KID, Op.EACH_SUBSET
# These may give the empty set, so what they give can be used only if it is tested.
PARTIAL = Op.RESTRICT, Op.MATCH_LAMBDA, Op.MATCH_APPLY, Op.MATCH_BAG, Op.PICK
MATCHES = {Op.MATCH_APPLY, Op.MATCH_VARIABLE, Op.MATCH_LAMBDA, Op.MATCH_BAG}
ON_MEMBERS = {Op.MEMBERS, Op.BIT, Op.BOTH, Op.EITHER, Op.WITHOUT, Op.EACH_SUBSET}
ON_MEMBERS |= {Op.PICK, Op.SHARE, Op.EXHAUSTED}
OPS = tuple(Op)  # by number

Sides = tuple[int, int]  # how many forms a case gives to the left and to the right


class Type(IntEnum):
    NOTHING = auto()  # that any instruction may read
    NUMBER = auto()  # `size` is its value
    UNIT = auto()
    FORM = auto()  # or a set of forms
    GUARD = auto()  # a form that is a constant atom or hole
    APPLY = auto()  # a form with `size` arguments before any rest
    BAG = auto()  # a form too
    COUPLE = auto()  # `size` forms, nested to the left
    SPLICE = auto()  # some arguments or members
    REST = auto()
    CUT = auto()  # a splice and a form
    LIST = auto()  # whose items are like `of`
    INDEX = auto()  # of an item of the list `of`, or of a member of the bag `of`
    MASK = auto()  # of members of the bag `of`


FORMS = Type.FORM, Type.GUARD, Type.APPLY, Type.BAG


@dataclass(eq=False, slots=True)
class Value:
    """What is known of a cell. An index or a mask is tied to one value, by its identity."""

    type: Type
    free: int = 0  # a bit for each variable that may be free in it
    size: int = 0
    of: Value | None = None


NOTHING, UNIT = Value(Type.NOTHING), Value(Type.UNIT)


def holder(forms: int, free: int = 0) -> Value:
    if forms < 2:
        return Value(Type.FORM, free) if forms else UNIT
    return Value(Type.COUPLE, free, forms)


def forms_in(value: Value) -> int:
    """-1 if it is nothing that a symbol can hold."""
    if value.type in FORMS:
        return 1
    return value.size if value.type in (Type.UNIT, Type.COUPLE) else -1


def part_like(value: Value, free: int) -> Value | None:
    if value.type in FORMS:
        return Value(Type.FORM, free)
    return Value(Type.SPLICE, free) if value.type == Type.SPLICE else None


def renamed(term: Value, mapping: int, is_tested: bool) -> Value | None:
    free = 0
    for index in range(term.free.bit_length()):
        if not term.free >> index & 1:
            continue
        if index < 16 and (new_index := mapping >> 4 * index & 15) != FORBIDDEN:
            free |= 1 << new_index
        elif not is_tested:
            return None
    return part_like(term, free)


def kid_of(term: Value, index: Value) -> Value | None:
    if term.type == Type.LIST and term.of and index.type == Type.INDEX and index.of is term:
        return Value(term.of.type, term.of.free)
    if index.type != Type.NUMBER:
        return None
    if term.type == Type.CUT and index.size < 2:
        return Value(Type.FORM if index.size else Type.SPLICE, term.free)
    is_there = term.type in (Type.APPLY, Type.BAG) and index.size <= term.size
    free = term.free if index.size else 0  # since no head is built with a free variable
    return Value(Type.FORM, free) if is_there else None


def built(kind: int, head: Value, others: Sequence[Value]) -> Value | None:
    if head.type not in FORMS or len(others) > MOST_PARTS:
        return None
    if kind == Kind.LAMBDA and not others:
        return Value(Type.FORM, head.free >> 1)
    free = 0
    for kid in others:
        if kid.type not in (*FORMS, Type.SPLICE, Type.REST):
            return None
        free |= kid.free
    return Value(Type.FORM, free) if kind in (Kind.APPLY, Kind.BAG) and not head.free else None


def result_of(op: Op, operands: Sequence[Value], is_tested: bool) -> Value | None:
    """None if the operands are not what the operation takes."""
    if op in MATCHES:
        return match_of(op, operands)
    if op in ON_MEMBERS:
        return members_of(op, operands)
    match op, *operands:
        case Op.KID, Value() as term, Value() as index:
            return kid_of(term, index)
        case Op.RESTRICT, Value() as term, Value(Type.GUARD):
            return part_like(term, term.free)
        case Op.BUILD, Value(Type.NUMBER, size=int(kind)), Value() as head, *_:
            return built(kind, head, operands[2:])
        case Op.RENAME, Value() as term, Value(Type.NUMBER, size=int(mapping)):
            return renamed(term, mapping, is_tested)
        case Op.VARIABLE, Value(Type.NUMBER, size=int(number)) if number <= MAX_VARIABLE:
            return Value(Type.FORM, 1 << number)
        case Op.MEET, Value() as left, Value() as right:
            item, other = part_like(left, left.free | right.free), part_like(right, 0)
            return Value(Type.LIST, of=item) if item and other and item.type == other.type else None
        case Op.EACH_KID, Value(Type.NUMBER, size=int(first)), Value() as term:
            skips_head = term.type == Type.BAG and first > 0
            return Value(Type.INDEX, of=term) if skips_head or term.type == Type.LIST else None
        case Op.COUPLE, Value() as left, Value() as right if right.type in FORMS:
            forms = forms_in(left)
            return holder(forms + 1, left.free | right.free) if forms > 0 else None
        case Op.HALF, Value(Type.COUPLE) as couple, Value(Type.NUMBER, size=0 | 1) as side:
            return holder(1 if side.size else couple.size - 1, couple.free)
        case ((Op.TAIL | Op.CUTS), Value(Type.APPLY) as term, Value(Type.NUMBER, size=int(arity))):
            cuts = Value(Type.LIST, of=Value(Type.CUT, term.free))
            tail = Value(Type.SPLICE, term.free)
            return None if arity > term.size else tail if op == Op.TAIL else cuts
    return None


def match_of(op: Op, operands: Sequence[Value]) -> Value | None:
    """The operations that look at the shape of a form, given some numbers."""
    if not operands or operands[0].type not in FORMS:
        return None
    free = operands[0].free
    match op, [number.size if number.type == Type.NUMBER else None for number in operands[1:]]:
        case Op.MATCH_APPLY, [int(arity), 0 | 1] if arity <= MOST_PARTS:
            return Value(Type.APPLY, free, arity)
        case Op.MATCH_VARIABLE, [int(index)] if index <= MAX_VARIABLE:
            return NOTHING
        case Op.MATCH_LAMBDA, [] if free.bit_length() <= MAX_VARIABLE:
            return Value(Type.FORM, free << 1 | 1)
        case Op.MATCH_BAG, []:
            return Value(Type.BAG, free)
    return None


def members_of(op: Op, operands: Sequence[Value]) -> Value | None:
    """The operations on one bag, with its masks and indices."""
    bags = {value.of or value for value in operands if value.type != Type.NUMBER}
    if len(bags) != 1 or (bag := bags.pop()).type != Type.BAG:
        return None
    match op, *(value.type for value in operands):
        case (
            (Op.MEMBERS, Type.BAG, Type.NUMBER)
            | (Op.BIT, Type.INDEX)
            | (Op.BOTH | Op.EITHER | Op.WITHOUT, Type.MASK, Type.MASK)
            | (Op.EACH_SUBSET, Type.MASK, Type.BAG)
        ):
            return Value(Type.MASK, of=bag)
        case Op.PICK, Type.BAG, Type.INDEX, Type.MASK:
            return Value(Type.FORM, bag.free)
        case Op.SHARE, Type.BAG, Type.MASK:
            return Value(Type.SPLICE, bag.free)
        case Op.EXHAUSTED, Type.BAG, Type.MASK:
            return NOTHING
    return None


class Checker:
    """Reads the code from its start to its end, since each case begins where the last one ended."""

    def __init__(self, code: list[int], constants: Sequence[Term]) -> None:
        require(len(code) > 1 and 2 <= code[0] <= len(code), "the code's header")
        self.code, self.constants = code, constants
        self.start = self.end = 1  # of the last instruction that was read
        self.fixed: dict[int, Value] = {}  # the cells that the setup fills

    def require(self, is_sound: object) -> None:
        if not is_sound:
            require(False, f"the instruction at {self.start}")

    def read(self) -> tuple[Op, bool, int, list[int]]:
        """The operation, whether it is tested, the cell that it sets, and its operands."""
        self.start = self.end
        self.require(self.start + 3 <= len(self.code))
        number, cell, count = self.code[self.start : self.start + 3]
        self.end = self.start + 3 + count
        is_known = number < 2 * TESTED and number % TESTED < len(OPS)
        self.require(is_known and self.end <= len(self.code) and cell < self.code[0])
        return OPS[number % TESTED], number >= TESTED, cell, self.code[self.start + 3 : self.end]

    def constant(self, number: Value) -> Value:
        self.require(number.type == Type.NUMBER and number.size < len(self.constants))
        term = self.constants[number.size]
        return Value(Type.REST if term.kind == Kind.REST else Type.GUARD, term.may)

    def check_setup(self) -> None:
        while self.code[self.end : self.end + 1] != [Op.END]:
            op, is_tested, cell, operands = self.read()
            self.require(not is_tested and cell > 1 and cell not in self.fixed)
            if op == Op.LITERAL and len(operands) == 2:
                self.fixed[cell] = Value(Type.NUMBER, size=operands[0] << 32 | operands[1])
            elif op == Op.CONSTANT and len(operands) == 1:
                self.fixed[cell] = self.constant(self.fixed.get(operands[0], NOTHING))
            else:
                self.require(op == Op.UNIT and not operands)
                self.fixed[cell] = UNIT
        self.end += 1

    def check_case(self, entry: int, given: Sides) -> Sides:
        require(entry == self.end, '"entries"')
        cells, loops = dict(enumerate(map(holder, given))), 0
        written: dict[int, int] = {}  # how many loops had begun by then
        needed: set[int] = set()  # by the next round of some loop, so they must not change
        while True:
            op, is_tested, cell, numbers = self.read()
            operands = [cells.get(n) or self.fixed.get(n, NOTHING) for n in numbers]
            if op == Op.EMIT:
                self.require(len(operands) == 2)
                self.require(all(forms_in(side) >= 0 and not side.free for side in operands))
                return forms_in(operands[0]), forms_in(operands[1])
            needed.update(n for n in numbers if written.get(n, 0) < loops)
            loops += op in LOOPS
            value = result_of(op, operands, is_tested)
            self.require(value and (is_tested or op not in PARTIAL) and loops <= MOST_LOOPS)
            self.require(cell not in needed and cell not in self.fixed)
            cells[cell], written[cell] = value or NOTHING, loops


def check_code(code: list[int], entries: list[int], constants: Sequence[Term]) -> list[Sides]:
    """Gives the sides of each division. Its inverse takes just those, and gives one form."""
    checker, divisions = Checker(code, constants), []
    checker.check_setup()
    require(len(entries) % 2 == 0, '"entries"')
    for down, up in zip(entries[::2], entries[1::2], strict=True):
        divisions.append(sides := checker.check_case(down, (1, 0)))
        checker.require(checker.check_case(up, sides) == (1, 0))
    return divisions
