"""Lists the readings of a sentence: by a search, by one without some words, or else a reason."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from gsgrt.engine.native import FAILURES, TOO_HARD
from gsgrt.forms.notations import as_read
from gsgrt.forms.terms import Term
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.search.reading import Sentence
from gsgrt.search.searcher import Reading, Searcher

# Forms whose log probability is this far below the best count for nothing in its confidence.
MARGIN = 2.0
RANKED_MARGIN = 8.0  # or are not ranked again
FAR_FETCHED = 8.0  # or do not stand in for one that breaks the schema
MOST_SPANS = 60
GLANCE = 5000  # steps
INEXPRESSIBLE = "the notation cannot write any form that was found"


class Candidates(NamedTuple):
    forms: dict[Term, list[Reading]]  # the best first
    exact: bool
    reason: str  # if there are none


def unknown_positions(searcher: Searcher, sentence: Sentence) -> list[int]:
    mentions = searcher.copier.mentions(sentence.text)
    return sorted(
        sentence.unknown.difference(*(range(start, end) for start, end, _, _ in mentions))
    )


def skip_words(
    searcher: Searcher, sentence: Sentence, k: int, max_steps: int
) -> tuple[list[Reading], bool]:
    """Parses without any one word, or without all unknown ones. A skipped word is noise, drawn
    by its frequency in training."""
    tries = {(index,) for index in range(len(sentence.words))} | {
        tuple(unknown_positions(searcher, sentence))
    }
    tries = {
        indices for indices in tries if (sentence.kept | sentence.guarded).isdisjoint(indices)
    } or {()}
    counts = searcher.vocabulary.words
    total = searcher.tokens + searcher.word_count
    best: dict[Term, Reading] = {}
    waiting = sorted(indices for indices in tries if 0 < 2 * len(indices) <= len(sentence.words))
    share = max_steps // len(tries) + 1
    # The easy tries go first. What they find is a floor that spares most of the hard ones' work.
    for steps in (min(GLANCE, share), share):
        for dropped in list(waiting):
            noise = sum(
                math.log((counts[sentence.text.words[index]] + 1) / total) for index in dropped
            )
            scores = sorted((found.best for found, _ in best.values()), reverse=True)
            floor = min(scores[k - 1], scores[0] - MARGIN) if len(scores) >= k else -math.inf
            rest = sentence.without(dropped)
            search = searcher.search(rest, k, steps, MARGIN, floor - noise, most_tries=1)
            if search.exact:
                waiting.remove(dropped)
            for found in search.found:
                if found.form not in best or found.best + noise > best[found.form][0].best:
                    noisy = found._replace(best=found.best + noise, total=found.total + noise)
                    best[found.form] = Reading(noisy, dropped)
    return sorted(best.values(), key=lambda reading: -reading[0].best), not waiting


def quoted(words: Iterable[str]) -> str:
    return ", ".join(f'"{word}"' for word in dict.fromkeys(words))


def why_not(searcher: Searcher, sentence: Sentence, max_steps: int) -> str:
    """Names the unknown words, or else those outside the longest stretch that does parse."""
    if (
        sentence.negations
        and searcher.search(sentence.without(sentence.negations), 1, GLANCE).found
    ):
        negations = quoted(sentence.text.words[index] for index in sorted(sentence.negations))
        return f"no rule can say what {negations} negates"
    if unknown := unknown_positions(searcher, sentence):
        return f"unknown words: {quoted(sentence.text.words[index] for index in unknown)}"
    count = len(sentence.words)
    spans = [(i, i + width) for width in range(count - 1, 0, -1) for i in range(count - width + 1)]
    for start, end in spans[:MOST_SPANS]:
        outside = [*range(start), *range(end, count)]
        steps = max_steps // MOST_SPANS + 1
        if searcher.search(sentence.without(outside), 1, steps, most_tries=1).found:
            unused = quoted(sentence.text.words[index] for index in outside)
            return (
                f'unused words: {unused}; only "{sentence.text.as_typed(start, end)}" has a parse'
            )
    return f"unused words: {quoted(sentence.text.words)}"


def find_readings(
    searcher: Searcher, sentence: Sentence, k: int, max_steps: int
) -> tuple[list[Reading], bool, str]:
    """The readings, whether the search was exact, and with no readings, the reason."""
    readings, exact, reason = read_whole(
        searcher, sentence.without(sentence.courtesies), k, max_steps
    )
    kept = [index for index in range(len(sentence.words)) if index not in sentence.courtesies]
    skips = (sorted([*sentence.courtesies, *(kept[at] for at in one.skipped)]) for one in readings)
    return (
        [Reading(one.found, tuple(own)) for one, own in zip(readings, skips, strict=True)],
        exact,
        reason,
    )


def read_whole(
    searcher: Searcher, sentence: Sentence, k: int, max_steps: int
) -> tuple[list[Reading], bool, str]:
    if not sentence.words:
        return [], True, "the sentence has no words"
    search = searcher.search(
        sentence, k, max_steps, RANKED_MARGIN if searcher.learned.is_ranked else MARGIN
    )
    readings = [Reading(found) for found in search.found]
    exact = search.exact
    if not readings and not exact:
        reason = f"the search stopped at its limit of {max_steps} steps (raise it with --max-steps)"
        return [], False, reason if search.status == TOO_HARD else FAILURES[search.status]
    if not readings and "skipping" in searcher.refinements:
        readings, exact = skip_words(searcher, sentence, k, max_steps)
        exact &= not searcher.tables.beam
    return (
        readings,
        exact and not search.has_gaps,
        "" if readings else search.refusal or why_not(searcher, sentence, max_steps),
    )


def schema_fault(searcher: Searcher, form: Term) -> str:
    """Why it breaks the model's JSON Schema, or nothing."""
    schema = searcher.learned.knowledge.schema
    return schema and schema_of(schema).fault(searcher.tables.notation.write(form))


def find_candidates(searcher: Searcher, sentence: Sentence, k: int, max_steps: int) -> Candidates:
    """At least k forms, if there are that many."""
    for asked in (k, 2 * k, 4 * k, 16 * k):  # several readings can be one form, or none
        readings, exact, reason = find_readings(searcher, sentence, asked, max_steps)
        read = [as_read(searcher.tables.notation, searcher.filled(r.found.form)) for r in readings]
        faults = {form: schema_fault(searcher, form) for form in read if form}
        read = [form if form and not faults[form] else None for form in read]
        # Past those asked for come rivals, which a limit may have left gaps among.
        if is_whole := len(set(read[:asked]) - {None}) >= k or len(readings) < asked:
            break
    forms: dict[Term, list[Reading]] = {}
    for form, reading in zip(read, readings, strict=True):
        if form:
            forms.setdefault(form, []).append(reading)
    if fault := next(iter(faults.values()), ""):
        # A request that the schema forbids is better declined than read in a far-fetched way.
        allowed = max((own[0].found.best for own in forms.values()), default=-math.inf)
        if allowed < readings[0].found.best - FAR_FETCHED:
            return Candidates({}, exact, f"the likeliest form breaks the schema: {fault}")
    return Candidates(forms, exact and is_whole, reason or ("" if forms else INEXPRESSIBLE))
