"""What rules say about the properties of words, such as number. The C engine never sees it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from gsgrt.inputs.paradigms import Paradigm, Values

EVERY_PROPERTY = "*"


class Mark(NamedTuple):
    """A child has this value or, with none, agrees with the children that have the same mark.
    Unless the mark `is_own`, the parent agrees too."""

    property: str
    value: str = ""
    is_own: bool = False


Marks = tuple[Mark, ...]
PASS_ALL: Marks = (Mark(EVERY_PROPERTY),)
# The values that a phrase can have for each property; any, for a property that is not here.
Possible = tuple[tuple[str, frozenset[str]], ...]


def possible_in(cells: Sequence[Values]) -> Possible:
    """What a phrase can have if it has one of these lists of values."""
    tables = list(map(dict, cells))
    names = (name for table in tables[:1] for name in table if all(name in t for t in tables))
    return tuple((name, frozenset(table[name] for table in tables)) for name in names)


class Marking(NamedTuple):
    """A rule's marks for each child that is a category, and each list of values that it can give
    its parent."""

    children: tuple[Marks, ...] = ()
    gives: tuple[Values, ...] = ()
    is_informal: bool = False

    @property
    def matters(self) -> bool:
        return any(self.children) or bool(self.gives)


@dataclass
class Agreement:
    properties: dict[str, list[str]] = field(default_factory=dict)
    paradigms: dict[str, Paradigm] = field(default_factory=dict)
    markings: dict[int, Marking] = field(default_factory=dict)  # by step

    def __post_init__(self) -> None:
        self._demanded: dict[tuple[int, Values], list[tuple[Values, ...]]] = {}
        every = tuple(map(Mark, self.properties))
        self.markings = {
            step: marking._replace(
                children=tuple(every if marks == PASS_ALL else marks for marks in marking.children)
            )
            for step, marking in self.markings.items()
        }

    def demands(self, step: int, wanted: Values) -> list[tuple[Values, ...]]:
        """Each way to ask values of a rule's children, so that the parent has those wanted."""
        if (key := (step, wanted)) not in self._demanded:
            marking = self.markings.get(step, Marking())
            ways = (self._demands(marking, wanted, cell) for cell in marking.gives or [()])
            self._demanded[key] = list(dict.fromkeys(itertools.chain(*ways)))
        return self._demanded[key]

    def _demands(
        self, marking: Marking, wanted: Values, cell: Values
    ) -> Iterator[tuple[Values, ...]]:
        given = dict(wanted)
        if any(given.setdefault(name, value) != value for name, value in cell):
            return
        shared = [mark for marks in marking.children for mark in marks if not mark.value]
        fixed = {Mark(name): value for name, value in given.items()}
        free = sorted({mark for mark in shared if shared.count(mark) > 1} - fixed.keys())
        for values in itertools.product(*(self.properties[mark.property] for mark in free)):
            chosen = fixed | dict(zip(free, values, strict=True))
            yield tuple(
                tuple(sorted((m.property, v) for m in marks if (v := m.value or chosen.get(m))))
                for marks in marking.children
            )

    def combine(self, step: int, children: Sequence[Possible]) -> tuple[Possible, int]:
        """The values that a rule's phrase can have, and how many marks its children break."""
        if not (marking := self.markings.get(step)):
            return (), 0
        shared, faults = {Mark(name): own for name, own in possible_in(marking.gives)}, 0
        for marks, possible in zip(marking.children, map(dict, children), strict=False):
            for mark in marks:
                if (own := possible.get(mark.property)) is None:
                    continue
                both = own & ({mark.value} if mark.value else shared.get(mark, own))
                faults += not both
                if both and not mark.value:
                    shared[mark] = both
        return tuple((m.property, own) for m, own in shared.items() if not m.is_own), faults

    def saved(self) -> dict[str, Any]:
        paradigms = {name: asdict(paradigm) for name, paradigm in self.paradigms.items()}
        return {"properties": self.properties, "paradigms": paradigms, "markings": self.markings}

    @staticmethod
    def loaded(fields: dict[str, Any]) -> Agreement:
        def values(pairs: list[list[str]]) -> Values:
            return tuple((name, value) for name, value in pairs)

        paradigms = {
            name: Paradigm([list(map(values, column)) for column in own["columns"]], own["rows"])
            for name, own in fields["paradigms"].items()
        }
        markings = {
            int(step): Marking(
                tuple(tuple(map(Mark._make, marks)) for marks in children),
                tuple(map(values, gives)),
                informal,
            )
            for step, (children, gives, informal) in fields["markings"].items()
        }
        return Agreement(fields["properties"], paradigms, markings)
