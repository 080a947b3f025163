"""Works out in which formats a slot's values are dates or times."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache

from gsgrt.forms.terms import Kind, Term
from gsgrt.values.formats import read_back

DAYS = ("%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%Y", "%Y/%m/%d", "%d-%m-%Y", "%m-%d-%Y")
CLOCKS = ("%H:%M", "%H:%M:%S", "%-H:%M", "%-I:%M %p", "%I:%M %p", "%H:%M:%S.000", "%-I %p")
ZONES = ("", "Z", "%:z", "%z", " %:z")
FORMATS = (
    *(*DAYS, *CLOCKS, "--%m-%d", "%m-%d", "%Y-%m", "XXXX-%m-%d", "T%H:%M", "T%H:%M:%S"),
    *(f"%Y-%m-%d{gap}{time}{zone}" for gap in "T " for time in CLOCKS for zone in ZONES),
    *(f"{day} {time}" for day in DAYS[1:] for time in CLOCKS[:2]),
)
UNIX = "%s"
UNIX_TIMES = range(10**9, 5 * 10**9)
LOOKS_LIKE_ONE = re.compile(r"[-\dTX]*\d[-:/.]\d|\d\d? [AP]M")
OUTLINES = {"%Y": r"\d{4}", "%p": "[AP]M", "%:z": r"[-+]\d\d:\d\d", "%z": r"[-+]\d{4}"}


@lru_cache(None)
def outline_of(text: str) -> re.Pattern[str]:
    def digits(directive: re.Match[str]) -> str:
        return OUTLINES.get(directive[0], r"(?:0|[1-9]\d?)" if "-" in directive[0] else r"\d\d")

    return re.compile(re.sub(r"%[-:]?.", digits, text.replace(".", r"\.")))


@lru_cache(10_000)
def formats_fitting(atom: Term) -> tuple[str, ...]:
    if atom.kind == Kind.NUMBER:
        return (UNIX,) if atom.text.isdecimal() and int(atom.text[:20]) in UNIX_TIMES else ()
    if atom.kind != Kind.STRING or not LOOKS_LIKE_ONE.match(atom.text):
        return ()
    fitting = (text for text in FORMATS if outline_of(text).fullmatch(atom.text))
    return tuple(text for text in fitting if read_back(text, atom.text))


def formats_of(atoms: Collection[Term], is_day_first: bool) -> list[str]:
    """The fewest that have all the atoms that any has."""
    left, chosen = [own for atom in atoms if (own := formats_fitting(atom))], []
    while left:
        ordered = sorted((*FORMATS, UNIX), key=lambda text: is_day_first and text.startswith("%m"))
        chosen.append(best := max(ordered, key=lambda text: sum(text in own for own in left)))
        left = [own for own in left if best not in own]
    return chosen
