"""Reads a sentence as several turns, if it corrects itself or gives several commands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import islice

from gsgrt.dialogue.cues import WORD
from gsgrt.dialogue.edits import is_only_values
from gsgrt.dialogue.turn import is_request
from gsgrt.dialogue.turns import Turns
from gsgrt.forms.terms import BRACKETS, Kind, Term, apply
from gsgrt.inputs.context import Context
from gsgrt.inputs.words import Given
from gsgrt.knowledge.frames import label_of, roots_of
from gsgrt.parsing.parser import Heard, Parser
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import missing_from, schema_fault

MOST_TRIES = 3  # of the places where a sentence may part, and of the words that it may take back
MOST_TURNS = 12
SURE = 0.9  # a sentence that is this sure as one command is not parted
SURE_EDIT = 0.5  # a correction that is this sure as an edit is not also tried as a new sentence
# The odds of several commands against one, at a word and at a mark that training has nowhere.
AT_WORD, AT_MARK = 1.5, 0.5
# People often talk around one command, so each part must be this sure.
LEAST_AT_WORD, LEAST_AT_MARK = 0.55, 0.88
# How much better those are if each part is a call in its own words. A day and a time that stand
# apart are as much likelier to be one moment.
CLEARLY = 3.0
IN_PROSE = 4  # a cue in a slot for prose counts as seen there so often
VALUE = ""  # in place of a slot: the words are one value


def confidence_of(result: ParseResult) -> float:
    return result[0].confidence if result else 0.0


def is_inside(part: Given, whole: Given) -> bool:
    return whole.start <= part.start and part.end <= whole.end and part[:2] != whole[:2]


def missing_in(parser: Parser, form: Term, may_infer: bool = True) -> list[str]:
    """What the schema requires. With none, a call needs what all its pairs have, and so does a
    frame that has nothing at all."""
    if parser.learned.knowledge.schema:
        return missing_from(parser.searcher, form)
    if not (may_infer and (frames := parser.learned.frames) and frames.has_kinds):
        return []
    roots = (root for root in roots_of(form) if frames.container or not frames.members(root))
    return list(dict.fromkeys(label for root in roots for label in frames.lacking(root)))


def slot_across(result: ParseResult, start: int, end: int) -> str | None:
    """The slot whose text goes on past these characters in the best parse, if any does."""
    entry = result[0]._entry if result else None
    if not entry or (text := entry.candidate.sentence.text).text != result.sentence:
        return None

    def holds(first: int, stop: int) -> bool:
        return text.spans[first][0] < start and end < text.spans[stop - 1][1]

    if any(holds(own.start, own.end) for own in text.given):
        return VALUE
    leaves = (row for row in entry.candidate.rows if row.step < 0 and holds(row.start, row.end))
    return next((entry.candidate.evidence.quoted.get(row.start, VALUE) for row in leaves), None)


class Request:
    """A `role` is a cue that the words before a part of the sentence have given it."""

    def __init__(self, turns: Turns, context: Context, k: int, steps: int, is_wary: bool) -> None:
        self.turns, self.parser, self.context = turns, turns.parser, context
        self.k, self.steps, self.is_wary, self.left = k, steps, is_wary, MOST_TURNS

    def turn(self, typed: str, previous: Term | None, role: str) -> ParseResult:
        parser, context, tables = self.parser, self.context, self.parser.tables
        if role and previous:  # which this very sentence has said, in answer to any prompt
            context = context | {"previous": tables.notation.write(previous), "prompt": ""}
        turn = self.turns.turn(typed, context, previous, role)
        if turn and is_only_values(turn):
            unheard = Heard(typed, Sentence(tables.splitter.split(""), ()), [], True)
            if result := self.turns.answer(unheard, turn, self.k):
                return result
        heard = parser.hear(typed, context, self.k, self.steps, None, self.is_wary and not previous)
        result = self.turns.answer(heard, turn, self.k)
        text, entry = heard.sentence.text, result[0]._entry if result else None
        if not (tables.finder and text.given[1:]):
            return result
        from gsgrt.values.gathering import MOMENT, gathered

        used = entry.candidate.evidence.given if entry else ()
        if sum(bool(MOMENT.match(own.form.text)) for own in used) > 1:
            return result
        apart = [g for g in text.given if not any(is_inside(g, own) for own in used)]
        if not (moved := gathered(tables.finder, text, apart, tables.stopwords)):
            return result
        heard = parser.hear(moved, context, self.k, self.steps)
        joint = self.turns.answer(heard, self.turns.turn(moved, context, previous, role), self.k)
        is_likelier = CLEARLY * confidence_of(joint) > confidence_of(result)
        return replace(joint, sentence=typed) if is_likelier else result

    def corrected(self, typed: str, previous: Term | None, role: str = "") -> ParseResult:
        """What follows a correction edits what came before, or else takes its last words' place."""
        partings = list(self.turns.cues.partings("correction", typed))
        if not partings or partings[MOST_TURNS:]:
            return self.commands(typed, previous, role)
        plain = cache(lambda: self.commands(typed, previous, role))
        start, end = partings[-1]
        left, right = typed[:start].rstrip(" ,.-"), typed[end:].lstrip(" ,.-")
        first, best = self.corrected(left, previous, role), ParseResult(typed, ())
        if (
            first
            and (form := first[0]._form)
            and self.turns.frames
            and roots_of(form)[-1].kind == Kind.BAG
        ):
            best = self.commands(right, form, "instead")
        entry = best[0]._entry if best else None
        prose = self.parser.learned.wording.prose
        may_be_quoted = not entry or not set(prose).isdisjoint(
            entry.candidate.evidence.quoted.values()
        )
        if prose and may_be_quoted and slot_across(plain(), start, end) in prose:
            return plain()
        if confidence_of(best) < SURE_EDIT:
            cuts = [word.start() for word in WORD.finditer(left)][-MOST_TRIES:]
            spliced = (self.commands(left[:cut] + right, previous, role) for cut in reversed(cuts))
            best = max([best, *spliced], key=confidence_of)
        return replace(best, sentence=typed) if best else plain()

    def partings(self, typed: str, plain: ParseResult) -> Iterator[tuple[int, int, float]]:
        """Each with its odds. They fall as training has the cue inside one such command."""
        wording, entry = self.parser.learned.wording, plain[0]._entry if plain else None
        in_kind = wording.kinds.get(entry.candidate.evidence.kind, {}) if entry else {}
        for start, end in self.turns.cues.partings("and", typed):
            if (slot := slot_across(plain, start, end)) != VALUE:
                words = WORD.findall(typed[start:end].lower())
                counts = wording.slots.get(slot, {}) if slot else in_kind
                uses = min((counts.get(word, 0) for word in words), default=0)
                uses += IN_PROSE * (slot in wording.prose)
                yield start, end, (AT_WORD if words else AT_MARK) / (1 + uses)

    def commands(self, typed: str, previous: Term | None, role: str) -> ParseResult:
        """A list of calls, if the sentence's parts are surer than the whole."""
        plain, frames = self.turn(typed, previous, role), self.parser.learned.frames
        if not (frames and frames.selector):
            return plain
        is_whole = plain and plain[0]._form and not missing_in(self.parser, plain[0]._form)
        surest, most = confidence_of(plain) if is_whole else 0, CLEARLY if frames.container else 1
        for start, end, odds in islice(self.partings(typed, plain), MOST_TRIES):
            if min(most * odds, SURE) <= surest or self.left <= 0:
                continue
            self.left -= 1
            first = self.turn(typed[:start], previous, role)
            least = LEAST_AT_WORD if WORD.search(typed, start, end) else LEAST_AT_MARK
            # The list is no surer than its first call, so most partings need no further parse.
            if (sure := confidence_of(first)) < least or most * odds * sure <= surest:
                continue
            if not ((form := first[0]._form) and (previous or self.is_call(first, typed[:start]))):
                continue
            rest = self.commands(typed[end:], roots_of(form)[-1], "also")
            if rest and (joined := self.joined(first[0], rest[0])):
                odds *= most if self.is_call(rest, typed[end:]) else 1
                if odds * joined.confidence > surest and joined.confidence >= least:
                    return ParseResult(typed, (joined,), first.exact and rest.exact)
        return plain

    def is_call(self, result: ParseResult, typed: str) -> bool:
        entry = result[0]._entry
        return bool(entry and is_request(self.parser, entry, self.turns.cues.read(typed)))

    def joined(self, first: Parse, rest: Parse) -> Parse | None:
        """A command takes what it lacks from the next of its kind: "the lamp and the fan off"."""
        parser, frames = self.parser, self.parser.learned.frames
        assert frames and first._form and rest._form
        (*earlier, last), later = roots_of(first._form), roots_of(rest._form)
        later = later[1:] if later[0] == last else () if rest._is_edit else later
        if later and frames.kind_of(later[0]) == frames.kind_of(last):
            lacking = missing_in(parser, last)
            shared = [member for member in frames.members(later[0]) if label_of(member) in lacking]
            last = frames.with_members(last, [*frames.members(last), *shared])
        form = apply(BRACKETS, *earlier, last, *later)
        if not later or missing_in(parser, form):
            return None
        if schema_fault(parser.searcher, form, self.context.get("names")):
            return None
        return replace(
            first,
            logical_form=parser.tables.notation.write(form),
            log_probability=first.log_probability + rest.log_probability,
            confidence=min(first.confidence, rest.confidence),
            _form=form,
            _uses_now=first._uses_now or rest._uses_now,
        )
