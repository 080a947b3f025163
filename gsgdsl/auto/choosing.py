"""From pairs to the text of a grammar: the notation, then the words, then the rules."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gsgdsl.auto.computed import Chooser, Computed, may_be_computed
from gsgdsl.auto.frame_rules import FrameWriter, label_rules
from gsgdsl.auto.frames import SchemaReader, are_frames, is_frame, label_of
from gsgdsl.auto.libraries import with_usage, with_values
from gsgdsl.auto.negations import MANY_IDLE, idle_phrases
from gsgdsl.auto.notations import (
    as_slots,
    declarations,
    find_notation,
    has_keywords,
    holders_of_frames,
    notation_of,
)
from gsgdsl.auto.queries import rules_for_queries
from gsgdsl.auto.regions import with_region
from gsgdsl.auto.splitting import (
    ENGLISH,
    ENGLISH_USAGE,
    LOWERCASE,
    find_splitting,
    formalism_of,
    splitter_of,
)
from gsgdsl.auto.sql import are_sql, find_spec, readable_pairs, suits_sql_grammar, write_words
from gsgdsl.auto.summary import describe_frames, describe_implied, describe_words
from gsgdsl.auto.values import SplitPair, slots_of
from gsgdsl.auto.views import chart_of
from gsgdsl.induction import Induced
from gsgdsl.induction.writing.printer import print_grammar
from gsgdsl.induction.writing.statements import Declaration, Draft, Statement
from gsgrt.base import limits
from gsgrt.base.errors import error
from gsgrt.base.files import PathLike
from gsgrt.base.garbage import in_bulk
from gsgrt.base.progress import Progress, no_progress
from gsgrt.databases.database import Database
from gsgrt.dialogue.pairs import as_turns
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import BRACKETS, Term
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.follow_ups import warn_of_left_out
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.frames import Frames
from gsgrt.knowledge.given import read_knowledge
from gsgrt.knowledge.implied_pairs import implied_pairs
from gsgrt.knowledge.json_schema import read_any_schema
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.python_tools import Tools
from gsgrt.knowledge.schema_wrappers import descriptions_in
from gsgrt.knowledge.settling import settled

RERANKED = Declaration("scoring loglinear")


class Files(NamedTuple):
    lexicon: Lexicon | None = None
    types: PathLike | None = None
    schema: Tools | None = None
    database: Database | None = None


class Written(NamedTuple):
    text: str  # whose first comment says what was chosen
    examples: Sequence[Example]  # as it should be trained on them
    second: Draft | None  # any grammar that votes with it


def forms_in(spec: NotationSpec, examples: Sequence[Example]) -> list[Term]:
    notation = notation_of(spec)
    forms = [form_of(example, notation) for example in examples]
    return list(map(as_slots, forms)) if has_keywords(spec) else forms


def as_frames(spec: NotationSpec, examples: Sequence[Example]) -> NotationSpec | None:
    """The notation under which the forms are frames, if they are."""
    if spec.name in ("json", "top"):
        return spec if 2 * sum(map(is_frame, forms_in(spec, examples))) > len(examples) else None
    if spec.name == "prolog" or spec.binders:
        return None
    spec = replace(spec, unordered=holders_of_frames(forms_in(spec, examples)))
    return spec if are_frames(forms_in(spec, examples)) else None


def with_computed(
    splitting: list[Declaration],
    turns: Sequence[Example],
    forms: Sequence[Term],
    frames: Frames | None,
    schema: Tools | None,
) -> tuple[list[Declaration], list[SplitPair], Computed]:
    """The statements, with a library of values if the pairs call for one, and the split pairs."""

    def split(splitter: Splitter) -> list[SplitPair]:
        return [SplitPair(*pair, splitter) for pair in zip(turns, forms, strict=True)]

    if may_be_computed(forms):
        is_ascii = all(turn.sentence.isascii() for turn in turns)
        chart = chart_of(with_library := with_values(splitting, is_ascii))
        descriptions = descriptions_in(read_any_schema(schema) if schema else "")
        computed = Chooser(pairs := split(chart.splitter), chart, frames, descriptions).choose()
        if computed.singles or computed.groups:
            return with_library, pairs, computed
    return splitting, split(splitter_of(splitting)), Computed([], [], set(), set())


def rules_for_frames(
    spec: NotationSpec, splitting: list[Declaration], examples: Sequence[Example], files: Files
) -> tuple[list[str], list[Statement]]:
    """What it found, in a few sentences, and the grammar."""
    notation = notation_of(spec)
    known = read_knowledge(notation, files.lexicon, None, None).with_synonyms(examples)
    frames, turns = as_turns(examples, notation)
    if not turns:
        warn_of_left_out(examples, turns)
    forms = forms_in(spec, turns)
    splitting, pairs, computed = with_computed(splitting, turns, forms, frames, files.schema)
    formalism = formalism_of(splitting)
    splitter, usage, known = formalism.splitter, formalism.usage, settled(known, forms, notation)
    slots = slots_of(pairs, splitter, known, files.schema, computed.covered)
    whole = SchemaReader(slots, spec.name == "top", not has_keywords(spec)).read(forms)
    are_lists = {label_of(form) == BRACKETS for form in forms if is_frame(form)}
    idle = idle_phrases(pairs, usage, whole)
    # With no command that could be done by mistake, so many show that a negation changes nothing.
    if len(idle) >= MANY_IDLE and frames and not frames.has_kinds:
        splitting, idle = [*splitting, Declaration("replace negation")], []
    writer = FrameWriter(spec, slots, splitter, idle, usage, computed)
    rules = writer.statements(whole, False in are_lists, True in are_lists)
    settings = [*declarations(spec), *splitting, *[RERANKED] * bool(frames)]
    return describe_frames(whole, slots, computed), [*settings, *rules]


def refuse_long(examples: Sequence[Example]) -> None:
    """Before any work on them. Every way to split a sentence gives about as many words."""
    for example in examples:
        if len(re.findall(r"\S*\w\S*", example.sentence)) > limits.WORDS.value:
            raise error(limits.WORDS.refusal("the sentence"), example.place)


@in_bulk()
def write_grammar(examples: Sequence[Example], files: Files, progress: Progress) -> Written:
    progress("Reading the forms", 0, 0)
    if not examples:
        raise error("there are no pairs to train on")
    refuse_long(examples)
    is_sql, second = are_sql(examples), None
    examples = readable_pairs(examples, files.database) if is_sql else examples
    spec = find_spec(examples, files.database) if is_sql else find_notation(examples)
    framed = None if is_sql else as_frames(spec, examples)
    sentences = (example.sentence for example in examples)
    pairs = list(zip(sentences, forms_in(spec, examples), strict=True))
    splitting = find_splitting(pairs)
    if framed:
        splitting = with_usage(splitting, [example.sentence for example in examples])
        regional, remarks = with_region(splitting, pairs)
        implied = implied_pairs(examples, read_any_schema(files.schema) if files.schema else "")
        findings, rules = rules_for_frames(framed, regional, [*examples, *implied], files)
        findings += describe_implied(implied)
        findings, draft = findings + remarks, Draft(rules, framed)
    elif all(form.is_atom for _, form in pairs):
        labels = sorted({form for _, form in pairs})
        findings = [f"Each form is one of {len(labels)} labels."]
        # A label is told from all the words, negations too.
        words = [s for s in splitting if s not in (ENGLISH, ENGLISH_USAGE)] or [LOWERCASE]
        draft = Draft([*declarations(spec), *words, *label_rules(labels)], spec)
    else:
        findings, draft, second = rules_for_queries(
            spec, splitting, examples, files.lexicon, files.types, progress
        )
    first = f"From {len(examples)} pairs in the {spec.name} notation, {describe_words(splitting)}."
    return Written(print_grammar(draft, [first, *findings]), examples, second)


def induce_auto(examples: Sequence[Example], files: Files) -> tuple[str, Induced]:
    if files.database and suits_sql_grammar(examples, files.database):
        text = write_words(examples, files.database, files.lexicon)
    else:
        text = write_grammar(examples, files, no_progress).text
    rules = re.findall(r"^(?:[A-Z].*|\s*) -> ", text, re.MULTILINE)
    return text, Induced(len(rules), 0, len(examples), ())
