"""The prior of weights, whose knowledge is indexed. It is computed in csrc/model/facts.c."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.engine.native import Native
from gsgrt.engine.tables import Tables
from gsgrt.forms.terms import UNKNOWN, Kind, Term, parts
from gsgrt.knowledge.given import Knowledge, read_knowledge
from gsgrt.knowledge.lexicon import Lexicon

PRIORS = ("uniform", "types", "beliefs")
MOST_WEIGHT = 1000


def require_weights(tables: Tables, what: str) -> None:
    if not tables.weights:
        hint = "`triples` has one: `prior types 4 beliefs 14`"
        raise error(f"{what} needs a grammar with a prior of weights", hint=hint)


def read_given(
    tables: Tables,
    lexicon: Lexicon | None,
    types: PathLike | None,
    beliefs: PathLike | None,
    index: PathLike | None,
) -> Knowledge:
    """The knowledge files, in the shape that the grammar's prior needs."""
    if index is not None:
        require_weights(tables, "an index")
    if not tables.weights:
        return read_knowledge(tables.notation, lexicon, types, beliefs)
    from gsgrt.knowledge.index.base import read_base  # NumPy is slow to import

    is_learned = any(family.from_lexicon for family in tables.families)
    knowledge = read_knowledge(tables.notation, lexicon if is_learned else None, None, None)
    return replace(knowledge, base=read_base(tables.notation, lexicon, types, beliefs, index))


def chosen_weights(
    present: tuple[float, ...], prior: str | None, given: tuple[float | None, ...]
) -> tuple[float, ...]:
    """The weights of types and of beliefs. A weaker prior has 0 for those that it leaves out."""
    if prior is not None and prior not in PRIORS:
        raise error(f"there is no prior {prior}", hint=f"choose from {', '.join(PRIORS)}")
    if not all(weight is None or 0 <= weight <= MOST_WEIGHT for weight in given):
        raise error(f"a weight must be from 0 to {MOST_WEIGHT}")
    used = PRIORS.index(prior or PRIORS[-1])
    if any(given[used:]):
        raise error(f"the {prior} prior has no use for that weight")
    weights = [old if new is None else float(new) for old, new in zip(present, given, strict=True)]
    return (*weights[:used], *[0.0] * (2 - used))


class Facts:
    """Lends a knowledge base to an engine."""

    def __init__(self, engine: Native, knowledge: Knowledge) -> None:
        assert knowledge.base
        self.base = base = knowledge.base
        self.weights = knowledge.weights or tuple(engine.tables.weights)

        def lent(kind: str, array: Any) -> Any:
            return engine.ffi.cast(f"{kind} *", array.ctypes.data)

        fields = {
            "symbols": lent("uint64_t", base.believed.symbols.hashes),
            "symbol_count": len(base.believed.symbols.hashes),
            "beliefs": [lent("int32_t", rows) for rows in base.rows],
            "belief_count": [rows.shape[1] for rows in base.rows],
            "typed": lent("uint64_t", base.typed),
            "signatures": lent("int32_t", base.signatures),
            "signature_count": len(base.typed),
            "below": lent("uint8_t", base.below),
            "type_count": len(base.below),
            "unknown": engine.intern(UNKNOWN),
            "type_weight": self.weights[0],
            "belief_weight": self.weights[1],
        }
        engine.call("set_facts", engine.ffi.new("gsg_facts *", fields))

    def filled(self, engine: Native, form: Term) -> Term:
        """Puts a belief in the place of each set of facts that holds that belief and no other."""
        if not self.weights[1] or UNKNOWN not in parts(form):
            return form
        if form.kind == Kind.APPLY and UNKNOWN in form.kids:
            row = engine.ffi.new("int32_t[3]")
            with engine.scratch():
                count = engine.call("count_beliefs", engine.intern(form), row)
            if count == 1:
                return form.with_kids(
                    self.base.believed.symbols[n] for n in row[0 : len(form.kids)]
                )
        return form.with_kids(self.filled(engine, kid) for kid in form.kids)
