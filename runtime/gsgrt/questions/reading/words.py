"""What a phrase may mean in one database."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from gsgrt.questions.queries.query import Expr, walk

# The categories that the lexicon fills. grammars/sql/sql.gsg describes them.
TABLE, QUANTITY, ATTRIBUTE, DATE, TOTAL = "Table", "Quantity", "Attribute", "Date", "Total"
STORED, PROPERTY, EVENT, RELATION, RANKING = "Stored", "Property", "Event", "Relation", "Ranking"
VERB, LISTING = "Verb", "Listing"
COLUMNS = (QUANTITY, ATTRIBUTE, DATE)
LEXICAL: tuple[str, ...]
LEXICAL = (TABLE, QUANTITY, ATTRIBUTE, DATE, TOTAL, STORED, PROPERTY, EVENT, RELATION, RANKING)
LEXICAL += (VERB, LISTING)
OPPOSITE, UNSTORED, UNKNOWN = "Opposite", "Unstored", "Unknown"
# And those that the chart of values reads.
TIME, ELAPSED, NUMBER = "Time", "Elapsed", "Number"


class Sense(NamedTuple):
    table: str  # from which the expression's paths start
    expr: Expr


@lru_cache(10_000)
def sense_name(sense: Sense) -> str:
    """Among the weights. It has no value in it, so that it holds for them all."""
    parts = (part for part in walk(sense.expr) if part[0] not in ("text", "list", "in", "="))
    return " ".join(" ".join(p[1:]) if p[0] in ("column", "row") else p[0] for p in parts)


class Entry(NamedTuple):
    """One of the user's own words."""

    category: str
    phrase: str
    sense: Sense


NO_SENSE = Sense("", ())


@dataclass(frozen=True, eq=False)
class Word:
    """A phrase with all its senses in one category. The resolver chooses among them."""

    key: str  # which names it among the weights
    senses: dict[Sense, float]  # with their scores
    typed: str = ""
    is_plural: bool = False
    is_vague: bool = False  # it only suggests its senses, as "cheapest" does
    is_guess: bool = False  # that the database may well not bear out
    read_as: str = ""  # if it is taken for a slip

    @property
    def is_some_date(self) -> bool:
        """Whether it leaves open which date is meant."""
        return self.is_vague and self.key.startswith("date ")

    def having(self, senses: Iterable[tuple[Sense, float]]) -> Word | None:
        best: dict[Sense, float] = {}
        for sense, score in senses:
            best[sense] = max(score, best.get(sense, score))
        return replace(self, senses=best) if best else None

    def only(self, fits: Callable[[Sense], bool]) -> Word | None:
        return self.having(pair for pair in self.senses.items() if fits(pair[0]))
