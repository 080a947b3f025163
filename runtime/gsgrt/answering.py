"""From a sentence to a result: the search, a second try without some words, or a reason."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from gsgrt import limits
from gsgrt.derivation import Derivation
from gsgrt.native import FAILURES, TOO_HARD
from gsgrt.parsing import Parser
from gsgrt.ranking.ranker import Reading, log_sum, rank
from gsgrt.results import Parse, ParseResult
from gsgrt.terms import UNKNOWN, Term, parts
from gsgrt.text import NUMBER, Words
from gsgrt.tracing import best_derivation

# Forms whose log probability is this far below the best count for nothing in its confidence.
MARGIN = 2.0
RANKED_MARGIN = 8.0  # or are not ranked again
# A skipped word may have been the one that mattered: about half of such parses are wrong.
AFTER_SKIPPING = 0.5
MOST_SPANS = 60
GLANCE = 5000  # steps


class Weighed(NamedTuple):
    form: Term
    reading: Reading  # its best
    log_probability: float
    confidence: float


def unknown_positions(parser: Parser, text: Words) -> list[int]:
    words = enumerate(parser.read_as(text))
    named = {n for start, end, _, _ in parser.copier.mentions(text) for n in range(start, end)}
    return [
        index
        for index, word in words
        if not (parser.vocabulary.familiarity(word) or NUMBER.fullmatch(word) or index in named)
    ]


def skip_words(parser: Parser, text: Words, k: int, max_steps: int) -> tuple[list[Reading], bool]:
    """Parses without any one word, or without all unknown ones. A skipped word is noise, drawn
    by its frequency in training."""
    tries = {(index,) for index in range(len(text.words))} | {
        tuple(unknown_positions(parser, text))
    }
    counts = parser.vocabulary.words
    total = counts.total() + parser.word_count
    best: dict[Term, Reading] = {}
    waiting = sorted(indices for indices in tries if 0 < 2 * len(indices) <= len(text.words))
    share = max_steps // len(tries) + 1
    # The easy tries go first. What they find is a floor that spares most of the hard ones' work.
    for steps in (min(GLANCE, share), share):
        for dropped in list(waiting):
            noise = sum(math.log((counts[text.words[index]] + 1) / total) for index in dropped)
            scores = sorted((found.best for found, _ in best.values()), reverse=True)
            floor = min(scores[k - 1], scores[0] - MARGIN) if len(scores) >= k else -math.inf
            search = parser.search(text.without(dropped), k, steps, MARGIN, floor - noise)
            if search.exact:
                waiting.remove(dropped)
            for found in search.found:
                if found.form not in best or found.best + noise > best[found.form][0].best:
                    noisy = found._replace(best=found.best + noise, total=found.total + noise)
                    best[found.form] = noisy, dropped
    return sorted(best.values(), key=lambda reading: -reading[0].best), not waiting


def quoted(words: Iterable[str]) -> str:
    return ", ".join(f'"{word}"' for word in dict.fromkeys(words))


def why_not(parser: Parser, text: Words, max_steps: int) -> str:
    """Names the unknown words, or else those outside the longest stretch that does parse."""
    if unknown := unknown_positions(parser, text):
        return f"unknown words: {quoted(text.words[index] for index in unknown)}"
    count = len(text.words)
    spans = [(i, i + width) for width in range(count - 1, 0, -1) for i in range(count - width + 1)]
    for start, end in spans[:MOST_SPANS]:
        outside = [*range(start), *range(end, count)]
        if parser.search(text.without(outside), 1, max_steps // MOST_SPANS + 1).found:
            unused = quoted(text.words[index] for index in outside)
            return f'unused words: {unused}; only "{text.as_typed(start, end)}" has a parse'
    return f"unused words: {quoted(text.words)}"


def find_readings(
    parser: Parser, text: Words, k: int, max_steps: int
) -> tuple[list[Reading], bool, str]:
    """The readings, whether the search was exact, and with no readings, the reason."""
    if not text.words:
        return [], True, "the sentence has no words"
    if len(text.words) > limits.WORDS.value:
        return [], False, limits.WORDS.refusal("the sentence")
    search = parser.search(text, k, max_steps, RANKED_MARGIN if parser.featurer else MARGIN)
    readings: list[Reading] = [(found, ()) for found in search.found]
    exact = search.exact
    if not readings and not exact:
        reason = f"the search stopped at its limit of {max_steps} steps (raise it with --max-steps)"
        return [], False, reason if search.status == TOO_HARD else FAILURES[search.status]
    if not readings and "skipping" in parser.refinements:
        readings, exact = skip_words(parser, text, k, max_steps)
        exact &= not parser.tables.beam
    return (
        readings,
        exact and not search.is_beamed,
        "" if readings else why_not(parser, text, max_steps),
    )


def weigh(parser: Parser, text: Words, readings: list[Reading]) -> list[Weighed]:
    """Each form once, best first."""
    forms: dict[Term, list[Reading]] = {}
    for reading in readings:
        forms.setdefault(parser.filled(reading[0].form), []).append(reading)
    if not forms:
        return []
    if parser.featurer:
        ranked = zip(forms, rank(parser, text, list(forms.values())), strict=True)
        weighed = [Weighed(form, forms[form][0], *figures) for form, figures in ranked]
        weighed.sort(key=lambda one: -one.log_probability)
        # Training may have had no such parse from which to learn its doubt.
        excess = max(weighed[0].confidence / AFTER_SKIPPING, 1) if weighed[0].reading[1] else 1
        return [one._replace(confidence=one.confidence / excess) for one in weighed]
    whole = log_sum(found.total for found, _ in readings)
    shares = (sum(math.exp(f.total - whole) for f, _ in own) for own in forms.values())
    return [
        Weighed(form, best, best[0].best, share * (AFTER_SKIPPING if best[1] else 1))
        for (form, (best, *_)), share in zip(forms.items(), shares, strict=True)
    ]


def too_unsure(confidence: float) -> str:
    return f"the best parse has a confidence of only {confidence:.2f} (--min-confidence 0 shows it)"


def answer(
    own_parser: Callable[[], Parser], sentence: str, k: int, max_steps: int, least: float
) -> ParseResult:
    """`own_parser` gives the calling thread's, since a derivation may be asked for from another."""

    def trace(text: Words, dropped: tuple[int, ...], form: Term) -> Derivation | None:
        return best_derivation(own_parser(), text.without(dropped), form)

    parser = own_parser()
    text = parser.tables.splitter.split(sentence)
    for asked in (k, 2 * k, 4 * k):  # several readings can be filled in by one belief
        readings, exact, reason = find_readings(parser, text, asked, max_steps)
        forms = weigh(parser, text, readings)
        if len(forms) >= k or len(readings) < asked:
            break
    best_of = len(forms) if parser.featurer else None
    if forms and forms[0].confidence < least:
        forms, reason = [], too_unsure(forms[0].confidence)
    parses = tuple(
        Parse(
            parser.tables.notation.write(form),
            log_probability,
            confidence,
            tuple(text.words[index] for index in dropped),
            bool(parser.facts) and UNKNOWN in parts(form),
            partial(trace, text, dropped, found.said or found.form),
        )
        for form, (found, dropped), log_probability, confidence in forms[:k]
    )
    return ParseResult(sentence, parses, exact, reason, best_of)
