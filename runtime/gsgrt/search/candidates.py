"""Lists the forms of a sentence that may be given: by a search, or by one without some words."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from gsgrt.engine.native import FAILURES, TOO_HARD
from gsgrt.forms.notations import Notation, as_read
from gsgrt.forms.terms import Term
from gsgrt.inputs.context import Names
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.readings.sentence import Sentence
from gsgrt.search.searcher import MAX_STEPS, Candidate, Search, Searcher, reading_steps

FAR_FETCHED = 8.0  # in log probability: no form so far below stands in for one that is forbidden
KEPT_VERDICTS, MOST_STRETCHES = 256, 60
SEARCHES = 2  # a request, however many searches it makes, gets the steps of about so many
GLANCE, BRIEF = 5000, 20_000  # steps: for one of many small searches, and for a late one


class Listing(NamedTuple):
    forms: dict[Term, list[Candidate]]  # as they read back, the best first
    exact: bool
    reason: str = ""  # if there are none

    @property
    def best(self) -> Candidate:
        return next(iter(self.forms.values()))[0]


def quoted(words: Iterable[str]) -> str:
    return ", ".join(f'"{word}"' for word in dict.fromkeys(words))


def unknown_positions(searcher: Searcher, sentence: Sentence) -> list[int]:
    named = (range(start, end) for start, end, _, _ in searcher.copier.mentions(sentence.text))
    return sorted(sentence.unknown.difference(*named))


@lru_cache(KEPT_VERDICTS)
def verdict_on(notation: Notation, schema: str, form: Term) -> tuple[str, tuple[str, ...]]:
    """Each stage asks again."""
    return schema_of(schema).verdict(notation.write(form), None)


def schema_fault(searcher: Searcher, form: Term, names: Mapping[str, Names] | None = None) -> str:
    """Why it breaks the model's JSON Schema, or nothing. To lack something is no fault here."""
    if not (schema := searcher.learned.knowledge.schema):
        return ""
    if names:
        return schema_of(schema).verdict(searcher.tables.notation.write(form), names)[0]
    return verdict_on(searcher.tables.notation, schema, form)[0]


def missing_from(searcher: Searcher, form: Term) -> list[str]:
    """The required keys that it lacks."""
    schema = searcher.learned.knowledge.schema
    return list(verdict_on(searcher.tables.notation, schema, form)[1]) if schema else []


class Lister:
    """Serves one sentence. Rivals are listed within `margin` of the best."""

    def __init__(self, searcher: Searcher, k: int, max_steps: int, margin: float) -> None:
        self.searcher, self.k, self.max_steps, self.margin = searcher, k, max_steps, margin
        before = searcher.spent if searcher.spent_before is None else searcher.spent_before
        self.allowance = before + SEARCHES * max(max_steps, MAX_STEPS)

    @property
    def is_spent(self) -> bool:
        """Whether the request has had its work. It then gets only brief searches."""
        return self.searcher.spent > self.allowance

    @property
    def at_limit(self) -> str:
        steps = self.max_steps
        return f"the search stopped at its limit of {steps} steps (raise it with --max-steps)"

    def search_without(
        self,
        sentence: Sentence,
        dropped: Collection[int],
        k: int,
        steps: int,
        floor: float = -math.inf,
    ) -> Search:
        """A skipped word is noise, drawn by its frequency in training. A courtesy costs nothing."""
        searcher, skipped = self.searcher, tuple(sorted({*dropped, *sentence.courtesies}))
        counts = searcher.vocabulary.words
        total = counts.total() + searcher.word_count if dropped else 0
        noise = sum(math.log((counts[sentence.text.words[at]] + 1) / total) for at in dropped)
        search = searcher.search(sentence.without(skipped), k, steps, self.margin, floor - noise)
        guards = searcher.plan.has("guards")
        allowed = [c for c in search.candidates if not (guards and c.evidence.refusal)]
        if not skipped and len(allowed) == len(search.candidates):
            return search
        refusals = (c.evidence.refusal for c in search.candidates if guards and c.evidence.refusal)
        allowed = [
            c._replace(best=c.best + noise, total=c.total + noise, skipped=skipped) for c in allowed
        ]
        return search._replace(candidates=allowed, refusal=next(refusals, ""))

    def is_hopeless(self, sentence: Sentence, dropped: Collection[int]) -> bool:
        """Whether a quick look shows that it has no parse. Only a search keeps to a deadline."""
        rest = sentence.without({*dropped, *sentence.courtesies})
        return not (self.searcher.deadline or self.searcher.may_parse(rest))

    def skip_words(self, sentence: Sentence) -> Search:
        """Parses without any one word, or without all the unknown ones."""
        needed, k = sentence.guarded | sentence.numeric, self.k
        if self.searcher.tables.finder:  # a new word after a number may be its unit
            needed |= {at + 1 for at in sentence.numeric if at + 1 in sentence.unknown}
        said = [at for at in range(len(sentence.words)) if at not in sentence.courtesies]
        unknown = tuple(at for at in unknown_positions(self.searcher, sentence) if at in said)
        tries = {t for t in (unknown, *((at,) for at in said)) if needed.isdisjoint(t)}
        waiting = sorted(dropped for dropped in tries if 0 < 2 * len(dropped) <= len(said))
        counts, words = self.searcher.vocabulary.words, sentence.text.words
        waiting.sort(key=lambda dropped: counts[words[dropped[0]]])  # in case not all are tried
        best, share = dict[Term, Candidate](), self.max_steps // max(len(tries), 1) + 1
        has_gaps = bool(self.searcher.tables.beam)
        # The easy tries go first. What they find is a floor that spares most of the others' work.
        for is_first, steps in ((True, min(GLANCE, share)), (False, share)):
            for dropped in takewhile(lambda _: not self.is_spent, list(waiting)):
                if is_first and self.is_hopeless(sentence, dropped):
                    waiting.remove(dropped)
                    continue
                scores = sorted((candidate.best for candidate in best.values()), reverse=True)
                floor = (
                    min(scores[k - 1], scores[0] - self.margin) if scores[k - 1 :] else -math.inf
                )
                search = self.search_without(sentence, dropped, k, steps, floor)
                if search.exact:
                    waiting.remove(dropped)
                    has_gaps |= search.has_gaps
                for candidate in search.candidates:
                    if candidate.form not in best or candidate.best > best[candidate.form].best:
                        best[candidate.form] = candidate
        candidates = sorted(best.values(), key=lambda candidate: -candidate.best)
        return Search(candidates, not (waiting or has_gaps))

    def search_enough(self, sentence: Sentence) -> Listing:
        """Asks for more forms while too few of them may be given."""
        searcher, k = self.searcher, self.k
        most = min(self.max_steps, BRIEF) if self.is_spent else self.max_steps
        if self.is_spent and reading_steps(sentence) > BRIEF:
            return Listing({}, False, self.at_limit)
        for asked in (k, 4 * k, 16 * k):
            search = self.search_without(
                sentence, (), asked, most if asked == k else most // 20 + 1
            )
            # Past those asked for come rivals, which a limit may have left gaps among.
            foremost = listing_of(searcher, search._replace(candidates=search.candidates[:asked]))
            is_all = len(search.candidates) < asked and not search.refusal
            is_enough = len(foremost.forms) >= k or is_all
            if is_enough or not search.exact or self.is_spent:
                break
        if not (search.candidates or search.exact or search.refusal):
            reason = self.at_limit if search.status == TOO_HARD else FAILURES[search.status]
            return Listing({}, False, reason)
        if search.candidates and is_enough and len(search.candidates) <= asked:
            return foremost
        if not search.candidates and sentence.within:
            return Listing({}, search.exact, search.refusal)
        if not search.candidates and searcher.plan.has("skipping"):
            is_enough, search = True, self.skip_words(sentence)._replace(refusal=search.refusal)
        if not search.candidates:
            reason = search.refusal or self.why_not(sentence.without(sentence.courtesies))
            return Listing({}, search.exact, reason)
        return listing_of(searcher, search._replace(exact=search.exact and is_enough))

    def list_forms(self, sentence: Sentence) -> Listing:
        """At least k forms, if there are that many."""
        if not sentence.words:
            return Listing({}, True, "the sentence has no words")
        listing = self.search_enough(sentence)
        if listing.forms and (kept := quoted_courtesy(self.searcher, sentence, listing.best)):
            courtesies, guarded = sentence.courtesies - kept, sentence.guarded | kept
            quoting = self.search_enough(sentence._replace(courtesies=courtesies, guarded=guarded))
            listing = quoting if quoting.forms else listing
        if (deadline := self.searcher.deadline) and deadline.has_cut:
            return Listing(listing.forms, False, "" if listing.forms else deadline.reason)
        return listing

    def why_not(self, sentence: Sentence) -> str:
        """Names the unknown words, or else those outside the longest stretch that does parse."""
        searcher, words, count = self.searcher, sentence.text.words, len(sentence.words)

        def parses_without(dropped: Collection[int]) -> bool:
            return bool(searcher.search(sentence.without(dropped), 1, GLANCE).candidates)

        if sentence.guarded and parses_without(sentence.guarded):
            negations = quoted(words[at] for at in sorted(sentence.guarded))
            return f"no rule can say what {negations} negates"
        if unknown := unknown_positions(searcher, sentence):
            return f"unknown words: {quoted(words[at] for at in unknown)}"
        is_late = self.is_spent or (searcher.deadline and searcher.deadline.stops())
        spans = [] if is_late else searcher.stretches(sentence)
        for start, end in takewhile(lambda _: not self.is_spent, spans[:MOST_STRETCHES]):
            if (outside := [*range(start), *range(end, count)]) and parses_without(outside):
                unused = quoted(words[at] for at in outside)
                rest = sentence.text.as_typed(start, end)
                return f'unused words: {unused}; only "{rest}" has a parse'
        return self.at_limit if self.is_spent else f"unused words: {quoted(words)}"


def listing_of(searcher: Searcher, search: Search) -> Listing:
    """Several candidates can read back as one form, or as none, and a schema can forbid a form."""
    forms, faults = dict[Term, list[Candidate]](), list[str]()
    for candidate in search.candidates:
        if form := as_read(searcher.tables.notation, searcher.filled(candidate.form)):
            is_fragment, names = candidate.sentence.within, candidate.sentence.names
            faults.append(fault := "" if is_fragment else schema_fault(searcher, form, names))
            if not fault:
                forms.setdefault(form, []).append(candidate)
    exact = search.exact and not search.has_gaps
    allowed = max((candidates[0].best for candidates in forms.values()), default=-math.inf)
    # A request that the schema forbids is better declined than read in a far-fetched way.
    if faults and faults[0] and allowed < search.candidates[0].best - FAR_FETCHED:
        return Listing({}, exact, f"the likeliest form breaks the schema: {faults[0]}")
    is_unwritable = search.candidates and not forms
    return Listing(
        forms, exact, "the notation cannot write any form that was found" if is_unwritable else ""
    )


def quoted_courtesy(searcher: Searcher, sentence: Sentence, best: Candidate) -> frozenset[int]:
    """A closing courtesy that goes on from copied prose, as in "remind me to say thank you"."""
    text, last = sentence.text, max(set(range(len(sentence.words))).difference(best.skipped))
    slot = best.evidence.quoted.get(len(best.sentence.words) - 1)
    if last + 1 not in sentence.courtesies or slot not in searcher.learned.wording.prose:
        return frozenset()
    is_set_off = text.text[text.spans[last][1] : text.spans[last + 1][0]].strip()
    return frozenset(at for at in sentence.courtesies if at > last and not is_set_off)
