"""SQL has far more than the notation reads, so a pair that it cannot read stops nothing."""

from __future__ import annotations

from collections.abc import Sequence

from gsgrt.base.errors import MAX_REPORTED, NOWHERE, Diagnostic, GsgError, raise_all, warn
from gsgrt.forms.notations import Notation
from gsgrt.forms.notations.sql import SqlNotation
from gsgrt.inputs.corpus import Example, form_of

LEFT_OUT, MISSED = "is left out", "counts as missed"


def fault_of(example: Example, notation: Notation) -> Diagnostic | None:
    """Why its query cannot be read. In another notation that is an error, which comes later."""
    try:
        if isinstance(notation, SqlNotation):
            form_of(example, notation)
    except GsgError as problem:
        return problem.diagnostics[0]
    return None


def readable(examples: Sequence[Example], notation: Notation, fate: str = "") -> list[Example]:
    """The pairs that can be read. With a `fate`, it warns that this becomes of the others.

    Only scoring can do without any.
    """
    faults = [fault_of(example, notation) for example in examples]
    reported = list(filter(None, faults))
    if len(reported) == len(examples) and fate != MISSED:
        raise_all(reported)
    for fault in reported[:MAX_REPORTED] if fate else ():
        warn(f"{fault.message}, so the pair {fate}", fault.place, "")
    if fate and (more := len(reported) - MAX_REPORTED) > 0:
        warn(f"{more} more of the pairs cannot be read, and each {fate}", NOWHERE, "")
    return [example for example, fault in zip(examples, faults, strict=True) if not fault]
