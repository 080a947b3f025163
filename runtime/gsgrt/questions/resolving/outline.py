"""What a question asks for, and the table that its query is about: the root."""

from __future__ import annotations

from gsgrt.questions.queries.query import (
    Misfit,
    picks_one,
    row,
)
from gsgrt.questions.reading.functions import Functions
from gsgrt.questions.reading.words import Sense, sense_name
from gsgrt.questions.resolving.binding import NEEDLESS
from gsgrt.questions.resolving.choices import Chooser, Option
from gsgrt.questions.resolving.items import (
    AGGREGATED,
    ALSO,
    CONDITIONS,
    DENIED,
    GROUPINGS,
    HAS,
    MENTIONS,
    OUTPUTS,
    RANKS,
    Item,
    Question,
    words_of,
)
from gsgrt.questions.resolving.pairing import Pairing, with_word


class Outline:
    def __init__(
        self, question: Question, functions: Functions, chooser: Chooser, root: str
    ) -> None:
        """With a `root`, the question is a follow-up."""
        self.functions, self.schema, self.chooser = functions, functions.schema, chooser
        pairing = Pairing(question, functions, chooser)
        self.items, self.flags, self.verbs = pairing.run(), pairing.flags, question.verbs
        asked = (item for item in self.items if item.kind in OUTPUTS and DENIED not in item.marks)
        self.lead = next(asked, None)  # the first that is asked for
        self.subject = None if root else self.find_subject()  # the thing whose rows it is about
        self.keeps_zeros = False  # a row that has nothing to count is still listed
        self.root = root or self.choose_root(self.find_anchor())

    def find_subject(self) -> Item | None:
        if not self.lead or self.lead.kind in AGGREGATED:
            return None
        things = (i for i in self.items if i.kind == "thing" and not i.marks & {ALSO, DENIED})
        subject = next(things, None)
        if subject and subject is not self.lead:
            before = self.items[: self.items.index(subject)]
            is_counted = any(
                item.kind == "compare" or (item.kind in RANKS and HAS in item.marks)
                for item in before
            )
            if is_counted or subject.piece[1].is_vague:
                return None
        return subject

    def find_anchor(self) -> Item:
        """The item whose table is the root."""
        anchor = self.subject or self.lead
        keys = [i for i in self.items if i.kind in GROUPINGS and i.piece[1][0] == "thing"]
        if keys and anchor and anchor.kind in AGGREGATED:
            odds = 5.0 if "zeros" in self.flags else -1.5
            filtered = f"filtered {any(item.kind in CONDITIONS for item in self.items)}"
            self.keeps_zeros = self.chooser.whether("zeros", odds, anchor.kind, filtered)
        if keys and (self.keeps_zeros or not anchor):
            return keys[0]
        if anchor and (word := anchor.word):
            is_date = anchor.kind == "field" and word.is_some_date
            if is_date or anchor.kind == "thing" or not word.is_vague:
                return anchor
        named = [i for i in self.items if i.word and not i.word.is_vague and DENIED not in i.marks]
        anchor = min(named, key=lambda item: item.kind not in MENTIONS, default=anchor)
        if not (anchor and anchor.word):
            raise Misfit("it names nothing that the database has")
        return anchor

    def outlook(self, sense: Sense, anchor: Item) -> float:
        """How near the other words are to a table."""
        total, distance = 0.0, self.schema.distance
        for item in (item for item in self.items if item is not anchor):
            for word in (word for word in words_of(item.piece) if not word.is_vague):
                best = max(n - distance(sense.table, s.table) for s, n in word.senses.items())
                total += best * (1.5 if item.kind in MENTIONS else 1.0)
                if anchor.kind == "thing" and item.kind == "test" and anchor.piece[1].is_vague:
                    total += NEEDLESS * all(
                        picks_one(self.schema, s.expr) and s.table == sense.table
                        for s in word.senses
                    )
        return total

    def choose_root(self, anchor: Item) -> str:
        word = anchor.word
        assert word
        senses = sorted(word.senses, key=word.senses.__getitem__)
        best = {sense.table: sense for sense in senses}
        contexts = (word.key, *self.verbs) if word.is_vague and anchor.kind == "thing" else ()
        options = []
        for table, sense in best.items():
            outlook = word.senses[sense] + (self.outlook(sense, anchor) if len(best) > 1 else 0.0)
            outlook += self.chooser.weights.get(f"{word.key} = {sense_name(sense)}", 0.0)
            options.append(
                Option(table, 0.0, tuple(f"root {table} | {c}" for c in contexts), outlook)
            )
        root: str = self.chooser.choose(options)
        if "who" in self.verbs and (not self.lead or self.lead.kind == "thing"):
            is_person = self.functions.is_like(Sense(root, row(root)), "People")
            self.chooser.charge("no person", 0.0 if is_person else NEEDLESS)
        if len(best) > 1 and (narrowed := word.only(lambda sense: sense.table == root)):
            self.swap(anchor, anchor.saying(*with_word(anchor.piece, word, narrowed)))
        return root

    def swap(self, old: Item, new: Item) -> None:
        self.items[self.items.index(old)] = new
        self.lead = new if self.lead is old else self.lead
        self.subject = new if self.subject is old else self.subject
