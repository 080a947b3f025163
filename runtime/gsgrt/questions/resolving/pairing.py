"""Puts together the items that only mean something as a pair, such as "top" and "by revenue"."""

from __future__ import annotations

from dataclasses import replace

from gsgrt.questions.queries.query import Misfit
from gsgrt.questions.reading.functions import Functions, Piece
from gsgrt.questions.reading.words import Word
from gsgrt.questions.resolving.choices import Chooser
from gsgrt.questions.resolving.items import (
    AGGREGATED,
    ALSO,
    AND,
    COMMA,
    DENIED,
    GROUPINGS,
    HAS,
    OUTPUTS,
    RANKS,
    THAT,
    UNSAID,
    Item,
    Question,
    is_vague,
    words_of,
)
from gsgrt.questions.schema.schema import NUMBER, TIMES, YEAR


def with_word(piece: Piece, old: Word, new: Word) -> Piece:
    return tuple(
        new if p is old else with_word(p, old, new) if type(p) is tuple else p for p in piece
    )


def noun_after(items: list[Item], at: int) -> int | None:
    """The thing that an adjective at this place is said of, past any others."""
    for later, item in enumerate(items[at + 1 :], at + 1):
        if item.marks - {DENIED} or item.follows_verb or (item.cues and item.kind != "thing"):
            break
        if item.kind == "thing":
            return later if not item.cues or items[at].kind == "rank" else None
        if item.kind not in ("test", "event", "during", "hint"):
            break
    return None


class Pairing:
    def __init__(self, question: Question, functions: Functions, chooser: Chooser) -> None:
        self.items, self.flags = list(question.items), dict(question.flags)
        self.functions, self.schema, self.chooser = functions, functions.schema, chooser
        if DENIED in question.last_marks:  # as in "never been used"
            if not (events := functions.table_like("Events")):
                raise Misfit("it does not say what is denied")
            self.items.append(Item(("hint", events), frozenset({DENIED})))
            chooser.charge("nothing denied", -1.5)

    def run(self) -> list[Item]:
        self.take_each()
        self.take_events()
        self.take_counted()
        self.take_amount()
        self.take_direction()
        self.take_extremes()
        self.take_criteria()
        self.take_totals()
        return self.items

    def kind_of(self, noun: Piece) -> str:
        """NUMBER for what can be added up, and for an aggregate."""
        if noun[0] in (*AGGREGATED, "amount"):
            return NUMBER
        if noun[0] != "field":
            return ""
        expr = next(iter(noun[1].senses)).expr
        if expr[0] != "column":
            return "" if expr[0] == "row" else NUMBER
        return "" if expr[1] in self.schema.identifiers else self.schema.kinds.get(expr[1], "")

    def vague_date(self, item: Item) -> Word | None:
        dates = (word for word in words_of(item.piece) if word.is_some_date)
        return next(dates, None) if item.kind != "event" else None

    def take_each(self) -> None:
        """ "Each order, with its date" lists the orders."""
        asked = [item for item in self.items if item.kind in (*OUTPUTS, *GROUPINGS, *RANKS)]
        is_first = asked and asked[0].kind == "each" and asked[0].piece[1][0] == "thing"
        if is_first and (
            not asked[1:] or (asked[1].marks & {ALSO, AND, THAT} and asked[1].kind in OUTPUTS)
        ):
            self.items[self.items.index(asked[0])] = asked[0].saying(*asked[0].piece[1])

    def take_events(self) -> None:
        """In "shipped last month", the event says which date is meant."""
        items, taken = self.items, set[int]()
        events = [at for at, item in enumerate(items) if item.kind == "event"]
        for at, item in enumerate(items) if events else ():
            if vague := self.vague_date(item):
                free = [event for event in events if event not in taken] or events
                nearest = min(free, key=lambda event: abs(event - at) + 1.5 * (event > at))
                is_again = nearest in taken and item.kind == "during" and AND not in item.marks
                if is_again and (not self.chooser.whether("event again", 1.0)):
                    continue
                event = items[nearest]
                is_denied = DENIED in event.marks and nearest not in taken
                if is_denied and item.kind != "during":
                    continue
                marks = item.marks | (
                    event.marks if item.kind == "during" and nearest not in taken else set()
                )
                items[at] = replace(
                    item, piece=with_word(item.piece, vague, event.piece[1]), marks=marks
                )
                self.chooser.charge("event with a date", 1.0 * (nearest not in taken))
                taken.add(nearest)
        self.items = [item for at, item in enumerate(items) if at not in taken]

    def take_counted(self) -> None:
        """ "How many" with no noun counts the first thing, or asks for a ranking's figure."""
        for item in [item for item in self.items if item.piece[1:] == (UNSAID,)]:
            earlier = self.items[: self.items.index(item)]
            self.items.remove(item)
            if any(other.kind in RANKS for other in earlier) and item.marks & {AND, ALSO, COMMA}:
                self.flags["figure"] = ("figure",)
                continue
            things = [other for other in self.items if other.kind == "thing"]
            tests = [other for other in self.items if other.kind in ("test", "event", "during")]
            if things:
                self.items.remove(things[0])
                noun = things[0].piece
            elif "follow" in self.flags or not tests:
                noun = UNSAID
            else:
                noun = ("thing", self.functions.rows_with(tests[0].piece[-1]))
            self.items.insert(0, Item((item.kind, noun)))

    def take_amount(self) -> None:
        """In "how much did she spend", the verb says what amount is meant."""
        asked = [item for item in self.items if item.kind == "amount" and is_vague(item.piece)]
        numbers = [
            i
            for i in self.items
            if i.kind in ("field", "total") and self.kind_of(i.piece) == NUMBER
        ]
        if asked and numbers and not numbers[0].marks & {AND, ALSO, DENIED}:
            self.items.remove(number := numbers[0])
            piece = ("amount", number.piece) if number.kind == "field" else number.piece
            self.items[self.items.index(asked[0])] = asked[0].saying(*piece)

    def take_direction(self) -> None:
        """In "sorted by date, newest first", the second only says which way."""
        sorts = [item for item in self.items if item.kind == "sort"]
        if sorts[1:] and is_vague(sorts[1].piece):
            self.flags["direction"] = ("direction", sorts[1].piece[1])
            self.items.remove(sorts[1])

    def take_extremes(self) -> None:
        """ "The highest price" is a number, unless something has it."""
        items = self.items
        for at, item in enumerate(list(items)):
            if item.kind != "extreme":
                continue
            _, (way,), noun = item.piece
            has_owner = any(other.kind in ("thing", "field", "unit") for other in items[:at])
            is_adjective = noun_after(items, at) is not None or (
                items[at + 1 :] and items[at + 1].kind == "field" and items[at + 1].is_adjoined
            )
            is_limited = at and items[at - 1].kind in ("limit", "place")
            if (has_owner and ALSO not in item.marks) or is_adjective or HAS in item.marks:
                continue
            if is_limited or noun[0] != "field":
                self.flags["figure"] = ("figure", "alone")
            else:
                items[at] = item.saying("max" if way == "desc" else "min", noun)

    def take_criteria(self) -> None:
        """What a ranking or a sort is by may stand anywhere."""
        items = self.items
        lead = next((item for item in items if item.kind in OUTPUTS), None)
        criteria = [
            item for item in items if item.kind == "by" and self.is_criterion(item.piece[1])
        ]
        for at, item in enumerate(list(items)):
            is_open = item.kind in ("rank", "sort") and is_vague(item.piece[2])
            if is_open and (other := self.criterion_for(item, criteria, lead)):
                noun = other.piece[1] if other.kind == "by" else other.piece
                is_summed = item.piece[2][0] == "amount" or other.kind == "by"
                items[at] = item.saying(*item.piece[:2], ("amount", noun) if is_summed else noun)
                if (
                    ALSO not in other.marks
                    and other.kind not in AGGREGATED - {"total"}
                    and other is not lead
                ):
                    items.remove(other)
                self.flags |= {"by": ("by",)} if other.kind == "by" else {}
                return
        if any(item.kind in RANKS for item in items) or not lead or lead.kind in AGGREGATED:
            return
        way = self.flags.get("sorting", ("", ("desc",)))[1]
        for item in (
            item for item in items if item.kind == "by" and self.kind_of(lead.piece) != NUMBER
        ):
            noun = item.piece[1]
            odds = 3.0 if "sorting" in self.flags or "direction" in self.flags else -1.0
            if noun[0] in AGGREGATED or (
                (self.kind_of(noun) in (NUMBER, *TIMES) or odds > 0)
                and self.chooser.whether("by sorts", odds + 1.5 * (self.kind_of(noun) == NUMBER))
            ):
                items[items.index(item)] = item.saying("sort", way, ("amount", noun))

    def is_criterion(self, noun: Piece) -> bool:
        return self.kind_of(noun) in (NUMBER, *TIMES) or (noun[0] == "thing" and noun[1].is_plural)

    def criterion_for(self, rank: Item, criteria: list[Item], lead: Item | None) -> Item | None:
        items = self.items
        if criteria:
            return criteria[0]
        if lead and self.kind_of(lead.piece) == NUMBER and any(i.kind in GROUPINGS for i in items):
            return lead if noun_after(items, items.index(rank)) is None else None
        first = next((at for at, item in enumerate(items) if item.kind == "thing"), 0)
        wanted = TIMES if self.vague_date(rank) else (NUMBER, YEAR)
        others = [
            (abs(at - items.index(rank)), at)
            for at, item in enumerate(items)
            if at > first and self.kind_of(item.piece) in wanted and not is_vague(item.piece)
        ]
        if not others:
            return None
        other = items[min(others)[1]]
        is_extra = bool(other.marks & {ALSO, AND, COMMA})
        return (
            other
            if self.chooser.whether("ranked by it", -0.5 if is_extra else 2.0, str(is_extra))
            else None
        )

    def take_totals(self) -> None:
        """ "On average" and "in total" are said of the first number."""
        for flag, head in (("averaging", "avg"), ("summing", "sum")):
            if flag not in self.flags:
                continue
            for at, item in enumerate(self.items):
                place = {"rank": 2, "extreme": 2, "compare": 1}.get(item.kind)
                noun = item.piece[place] if place else item.piece
                noun = noun[1] if noun[0] == "amount" else noun
                if noun[0] in ("field", "total") and self.kind_of(noun) == NUMBER:
                    whole = (
                        (*item.piece[:place], (head, noun), *item.piece[place + 1 :])
                        if place
                        else (head, noun)
                    )
                    self.items[at] = item.saying(*whole)
                    break
                if head == "avg" and item.kind == "count" and (other := self.averaged_over(at)):
                    self.items[at] = item.saying("per", noun, other)
                    break
            else:
                if head == "avg":
                    raise Misfit("it has nothing to average")

    def averaged_over(self, at: int) -> Piece | None:
        for item in self.items[at + 1 :]:
            if item.kind in (*GROUPINGS, "thing"):
                self.items.remove(item)
                return item.piece if item.kind == "thing" else item.piece[1]
        return None
