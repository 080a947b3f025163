"""Keeps the spliced sentences that are understood as the form that they were made for."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import islice

from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.generation.sentences import Generated
from gsgrt.generation.splicing import BEAM, Splicer
from gsgrt.generation.templates import Templates, leaves_of
from gsgrt.knowledge.frames import roots_of
from gsgrt.search.derivations import best_derivation
from gsgrt.search.searcher import Searcher

WIDE = 120  # the beam of a second search
MOST_VALUES, MOST_WIDENED = 40, 10  # of a form that is spliced, and of one that is searched again
JOINED = 4  # sentences for each frame of a list


def joined(searcher: Searcher, templates: Templates, form: Term) -> Iterator[Generated]:
    """A list of frames, each said alone. The parser reads that even if no pair has a list."""
    strings = tuple(part.text for part in parts(form) if part.kind == Kind.STRING and part.text)

    def as_clause(sentence: str) -> str:
        text = sentence if sentence.endswith(strings) else sentence.rstrip(".?! ")
        return text if text.startswith(strings) or text[1:2] == " " else text[:1].lower() + text[1:]

    each = [Splicer(searcher, templates, root).best()[:JOINED] for root in roots_of(form)]
    for joint in searcher.tables.usage.cues.get("and", [])[:1]:
        for row in zip(*each, strict=False):
            text = f" {joint} ".join(as_clause(own.sentence) for own in row)
            yield Generated(text, sum(own.log_probability for own in row))


def confirmed(
    searcher: Searcher,
    templates: Templates,
    form: Term,
    k: int,
    tests: Sequence[Callable[[str], bool]],
) -> list[Generated]:
    """The best k that pass the first test that any passes. The last is to have a derivation."""

    def is_derived(sentence: str) -> bool:
        return bool(best_derivation(searcher, searcher.read_pair(sentence, None, form), form))

    if (size := len(list(leaves_of(templates.frames, form)))) > MOST_VALUES:
        return []
    splicer = Splicer(searcher, templates, form)
    lists = list(joined(searcher, templates, form)) if roots_of(form)[1:] else []

    @cache
    def candidates(beam: int) -> list[Generated]:
        distinct = {own.sentence: own for own in [*lists, *splicer.best(beam)]}
        return sorted(distinct.values(), key=lambda own: -own.log_probability)[: k + 2 * beam]

    rounds = [(test, BEAM) for test in (*tests, is_derived)]
    if size <= MOST_WIDENED:
        rounds.insert(1, (tests[0], WIDE))
    for test, beam in rounds:
        if passed := list(islice((own for own in candidates(beam) if test(own.sentence)), k)):
            return passed
    return []
