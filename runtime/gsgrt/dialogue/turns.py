"""Answers one turn, given the form so far. One that stands alone goes straight to the parser."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

from gsgrt.base.errors import GsgError, error, near_match
from gsgrt.dialogue.cues import Cues
from gsgrt.dialogue.edits import Edit, edits_of
from gsgrt.dialogue.experience import Experience
from gsgrt.dialogue.features import START, features_of
from gsgrt.dialogue.pairs import previous_of
from gsgrt.dialogue.turn import Turn
from gsgrt.forms.notations import as_read
from gsgrt.forms.terms import Kind, Term, bag, name, parts
from gsgrt.inputs.context import Context
from gsgrt.inputs.corpus import form_of
from gsgrt.knowledge.frames import Frames, frames_of, label_of, roots_of
from gsgrt.parsing.parser import Heard, Parser
from gsgrt.parsing.results import Parse, ParseResult
from gsgrt.ranking.features import dot
from gsgrt.ranking.ranker import log_sum
from gsgrt.search.candidates import schema_fault

FAR_BEHIND = 8.0  # in log odds: an edit so far below the best is not worth checking


class Turns:
    def __init__(self, parser: Parser) -> None:
        self.parser, self.tables, self.learned = parser, parser.tables, parser.learned
        self.cues = Cues(parser.tables)

    @cached_property
    def forms(self) -> list[Term]:
        return [form_of(example, self.tables.notation) for example in self.learned.examples]

    @cached_property
    def frames(self) -> Frames | None:
        """A model of an earlier release has not stored them."""
        return self.learned.frames or frames_of(self.forms, self.tables.notation.spec.name)

    @cached_property
    def experience(self) -> Experience:
        assert self.frames
        return Experience(self.tables, self.learned, self.frames, self.cues)

    @cached_property
    def labels(self) -> set[str]:
        return {label_of(part) for form in self.forms for part in parts(form) if part.kids[1:]}

    def check(self, context: Context) -> Term | None:
        """Gives the previous form, if the model can edit one."""
        for slot in (slot for slot in context.get("names", ()) if slot not in self.labels):
            hint = near_match(slot, self.labels) or "give names only for slots that the pairs have"
            raise error(f'"names" has "{slot}", which is no slot of the model', hint=hint)
        try:
            previous = previous_of(context, self.tables.notation)
        except GsgError as problem:
            raise error(f'"previous" is no form: {problem.diagnostics[0].message}') from None
        if not (previous and (frames := self.frames)):
            return None
        for frame in roots_of(previous):
            kind = frames.kind_of(frame)
            if frame.kind != Kind.BAG or (frames.has_kinds and kind not in frames.uses):
                hint = near_match(kind, frames.uses) or "give an earlier answer"
                raise error('"previous" is of no kind of form that the model knows', hint=hint)
        return previous

    def turn(
        self, typed: str, context: Context, previous: Term | None, role: str = ""
    ) -> Turn | None:
        """If it may be an edit. Where dialogues have one kind of frame, a first turn edits none."""
        if not (previous or self.parser.plan.follows) or not (frames := self.frames):
            return None
        if not previous and frames.has_kinds:
            return None
        cued, empty = self.cues.read(typed), bag(name(min(frames.uses)), ())
        cued = cued._replace(roles=cued.roles | {role}) if role else cued
        return Turn(self.parser, self.experience, cued, previous or empty, context)

    def scored(self, turn: Turn, heard: Heard) -> list[tuple[float, Edit]]:
        """The edits that may be given, the best first."""
        edits = edits_of(turn, heard.ranked)
        scores = [edit.score for edit in edits]
        if self.parser.plan.follows:
            weights = self.learned.edit_weights or START
            scores = [dot(weights, features) for features in features_of(turn, edits)]
        allowed, verdicts = list[tuple[float, Edit]](), dict[Term, Term | None]()
        for score, edit in sorted(zip(scores, edits, strict=True), key=lambda pair: -pair[0]):
            if allowed and score < allowed[0][0] - FAR_BEHIND:
                break
            if edit.form not in verdicts:
                form = as_read(self.tables.notation, edit.form)
                is_faulty = form and schema_fault(
                    self.parser.searcher, form, turn.context.get("names")
                )
                verdicts[edit.form] = None if is_faulty else form
            if form := verdicts[edit.form]:
                allowed.append((score, edit._replace(form=form)))
        return allowed

    def answer(self, heard: Heard, turn: Turn | None, k: int) -> ParseResult:
        """The k best, whatever their confidence."""
        if not (turn and heard.typed.strip()):
            return self.parser.result(heard, k)
        if not (scored := self.scored(turn, heard)):
            reason = heard.reason or "the turn fits nothing in the previous form"
            return ParseResult(heard.typed, (), heard.exact, reason)
        total = log_sum(score for score, _ in scored)
        shares, bests = defaultdict[Term, float](float), dict[Term, Edit]()
        for score, edit in scored:
            shares[edit.form] += math.exp(score - total)
            bests.setdefault(edit.form, edit)
        likeliest = sorted(shares, key=lambda form: -shares[form])[:k]
        parses = [self.describe(heard, bests[form], min(shares[form], 1)) for form in likeliest]
        most = parses[0].confidence / shares[likeliest[0]]  # for each unit of a share
        capped = (
            replace(parse, confidence=min(parse.confidence, most * shares[form]))
            for parse, form in zip(parses, likeliest, strict=True)
        )
        return ParseResult(heard.typed, tuple(capped), heard.exact)

    def confidence(self, heard: Heard, edit: Edit, share: float) -> float:
        """Only dialogues in training show the judge what an edit's share is worth."""
        judge, entry = self.parser.judge, edit.entry
        if not entry or edit.trust is not None:
            return share * (edit.trust or 1) * (entry.candidate.sureness if entry else 1)
        if self.parser.plan.follows:
            return judge.confidences(heard.sentence, [entry._replace(share=share)])[0]
        return judge.confidences(heard.sentence, [entry])[0] * min(
            share / max(entry.share, 1e-9), 1
        )

    def describe(self, heard: Heard, edit: Edit, share: float) -> Parse:
        parse = Parse("", 0, 0)
        if entry := edit.entry:
            sentence = heard.sentence
            if edit.trust is not None:  # it is of a fragment, whose own words are all that is left
                sentence = entry.candidate.sentence
                entry = entry._replace(candidate=entry.candidate._replace(skipped=()))
            parse = self.parser.describe(sentence, entry, 0)
        is_as_parsed = edit.form == parse._form
        return replace(
            parse,
            logical_form=parse.logical_form
            if is_as_parsed
            else self.tables.notation.write(edit.form),
            log_probability=math.log(max(share, 1e-300)),
            confidence=self.confidence(heard, edit, share),
            _form=edit.form,
            _is_edit=edit.name != "new",
        )
