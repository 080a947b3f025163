"""Asks an engine for the best forms of some words. The search itself is in csrc/search/search.c."""

from __future__ import annotations

import math
from contextlib import suppress
from typing import Any, NamedTuple

from gsgrt.base.deadlines import Deadline
from gsgrt.engine.counts import install
from gsgrt.engine.engine import Engine
from gsgrt.engine.native import TOO_HARD
from gsgrt.engine.parameters import Learned
from gsgrt.engine.settings import reads_long_entries
from gsgrt.engine.span_scores import install_scores
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations import FormError
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.knowledge.vocabulary import LEAST_CORPUS
from gsgrt.search.evidence import Evidence, Examiner
from gsgrt.search.inflections import Inflections
from gsgrt.search.looks import Looker
from gsgrt.search.nodes import Node, NodeReader, Nodes
from gsgrt.search.reading import Sentence, WordReader

MAX_STEPS = 2_000_000
# A guess among more symbols than this is seldom right, and so is any guess after a large corpus.
MOST_GUESSES = 40
# The most forms that are found, beyond those asked for, to weigh the best against.
RIVALS = 10
# Under a beam, the most forms that are ranked again.
MOST_RANKED = 30
# SQL is ranked by its forms alone, and only those this near the best, since each may be run.
QUERY_MARGIN = 14.0
OF_DERIVATIONS = ("lexemes", "templates", "context")
# A grammar with a beam still gets an exact search that takes no more than this.
EXACT_STEPS = 25_000
# A list that is ranked again gains little from being exact, so it has this beam for the searches
# that take longer, unless the limit on steps has been raised.
LATE_BEAM = 30
# In log probability: for each break of agreement, and for all of a derivation's.
FAULT_COST, MOST_FAULT_COST = 0.7, 2.0
GUESS_BESIDE_TEXT = 3.0  # a new word is likelier to be more of the text than to have a meaning
NO_EVIDENCE = Evidence()
MOST_TRIES, FURTHER_STEPS = 3, 100_000  # to find enough forms that invent nothing


class Found(NamedTuple):
    """Log probabilities, each with the prior in it."""

    form: Term
    best: float  # of the best derivation
    total: float  # of all derivations
    prior: float
    derivations: tuple[Nodes, ...] = ()  # if the model ranks its parses again
    said: Term | None = None  # the form of its derivations, if that has a conjunct twice
    faults: int = 0  # of agreement, which the first two have paid for
    oddity: float = 0.0  # and of its symbols together, likewise
    evidence: Evidence = NO_EVIDENCE
    spans: float = 0.0  # of the best derivation, by the span scores alone


class Reading(NamedTuple):
    found: Found
    skipped: tuple[int, ...] = ()  # the positions of the words that were left out to find it


class Search(NamedTuple):
    found: list[Found]
    exact: bool
    steps: int
    worst_rise: float  # the most by which a priority exceeded the one before it
    status: int  # what stopped it, or 0
    has_gaps: bool  # a beam may have dropped a form that counts, so `exact` says only that it ended
    refusal: str = ""  # why the best form was left out, if it was


class Searcher(Engine):
    deadline: Deadline | None = None  # of the sentence in hand

    def __init__(self, tables: Tables, learned: Learned) -> None:
        super().__init__(tables, learned.vocabulary, learned.knowledge, learned.refinements)
        for signature in learned.overloads:
            self.call("add_signature", *self.signature(signature))
        for (symbol, *place), *sort in learned.sorts:
            self.call("add_sort", self.intern(symbol), *place, *sort)
        takers = (learned.hdps[family.name] for family in tables.families if family.from_lexicon)
        if reads_long_entries(learned.refinements):
            lengths = (len(count.dish.kids) for hdp in takers for count in hdp.counts)
            self.longest_phrase = max(lengths, default=0)
        self.learned, self.refinements = learned, learned.refinements
        is_plain = not (learned.knowledge.trees or set(OF_DERIVATIONS) & set(self.refinements))
        is_sql = tables.notation_spec.name == "sql"
        self.ranks_queries = is_sql and is_plain and learned.scoring == "loglinear"
        self.inflections = Inflections(tables, learned)
        self.read = WordReader(tables, learned, self.inflections, self.copier).read
        self.has_habits = "guards" in self.refinements and not self.facts
        self.examiner = Examiner(self, learned)
        install(self, self.inflections.hdps)
        typed = {signature.symbol for signature in learned.knowledge.signatures}
        by_types = typed.union(tables.equalities).isdisjoint(tables.scaffolding)
        self.tokens = self.vocabulary.words.total()
        # Under a prior of weights, a new word leaves a hole instead.
        is_small = self.tokens < LEAST_CORPUS and not self.facts
        guesses = MOST_GUESSES if is_small else 0
        by_sorts = "senses" in self.refinements and not learned.is_ranked
        self.call("prepare", (by_types, by_sorts, guesses))
        self.looker = None
        if learned.spans:
            install_scores(self, learned.spans)
            self.looker = Looker(tables, self.vocabulary.words, learned.spans)

    def filled(self, form: Term) -> Term:
        return self.facts.filled(self, form) if self.facts else form

    def packed(self, sentence: Sentence) -> Any:
        looks = self.looker.looks(sentence) if self.looker else ()
        head = self.learned.vectors and self.learned.vectors.head
        more = head.rows(sentence.vectors) if head and sentence.vectors and sentence.words else None
        return self.sentence(
            *sentence[:3],
            guarded=sentence.negations | sentence.guarded,
            aliases=sentence.aliases,
            looks=looks,
            more_scores=more,
        )

    def search(
        self,
        sentence: Sentence,
        k: int,
        max_steps: int = MAX_STEPS,
        margin: float = 0,
        floor: float = -math.inf,
        most_tries: int = MOST_TRIES,
    ) -> Search:
        """The k best forms above the floor, and any rivals within the margin of the best."""
        for tries in range(most_tries):
            asked, steps = k * 4**tries, min(max_steps, FURTHER_STEPS) if tries else max_steps
            search = self._search(sentence, asked, steps, margin, floor)
            if "guards" not in self.refinements:
                return search
            if search.found and (oddity := search.found[0].oddity) and not self.learned.is_ranked:
                search = self._search(sentence, asked, steps, margin + oddity, floor)
            kept = [found for found in search.found if not found.evidence.invented]
            if len(kept) >= k or len(search.found) < asked or not search.exact:
                break
        is_short = len(kept) < k and len(search.found) >= asked
        refusal = search.found[0].evidence.invented if search.found else ""
        return search._replace(
            found=kept, exact=search.exact and not (kept and is_short), refusal=refusal
        )

    def _search(
        self, sentence: Sentence, k: int, max_steps: int, margin: float, floor: float
    ) -> Search:
        beam, deadline, wanted = self.tables.beam, self.deadline, k
        if deadline and deadline.stops():
            return Search([], False, 0, 0, TOO_HARD, False)
        if beam and self.ranks_queries:
            most, margin = max(k, MOST_RANKED), QUERY_MARGIN
        elif beam and self.learned.is_ranked:
            k = most = max(k, MOST_RANKED)
        else:
            most = k + RIVALS * bool(margin)
        glance = 0 if self.learned.is_ranked else EXACT_STEPS
        if self.learned.is_ranked and not beam and max_steps <= MAX_STEPS:
            beam, glance = LATE_BEAM, EXACT_STEPS
        parses, report = self.ffi.new("gsg_parse[]", most), self.ffi.new("gsg_report *")
        request = self.ffi.new("gsg_request *", (k, most, margin, floor, beam, glance))
        with self.scratch():
            packed = self.packed(sentence)
            self.call("set_effort", max_steps)
            listed = self._find(packed, request, parses, report)
            # Rivals only weigh the best, unless the list is ranked again.
            least = listed[wanted - 1].best if len(listed) >= wanted else floor
            if len(listed) and self.learned.is_ranked:
                least = min(least, listed[0].best - margin)
            is_traced = self.learned.is_ranked and not self.ranks_queries
            reader, found = NodeReader(self) if is_traced else None, []
            for parse in deadline.rationed(listed) if deadline else listed:
                one = self._examined(sentence, parse)
                if reader:
                    one = self._as_read(one)._replace(derivations=reader.derivations(parse.form))
                found.append(one)
        found.sort(key=lambda one: -one.best)
        return Search(
            found,
            bool(report.exact),
            report.steps,
            report.worst_rise,
            report.status,
            report.dropped > least,
        )

    def _find(self, packed: Any, request: Any, parses: Any, report: Any) -> Any:
        """The parses that are found by the deadline, if there is one."""
        if not (deadline := self.deadline):
            return parses[0 : self.call("find_parses", packed, request, parses, report)]
        self.call("set_time", deadline.left)
        try:
            count = self.call("find_parses", packed, request, parses, report)
        finally:
            deadline.has_cut |= bool(self.call("set_time", math.inf))
        return parses[0:count]

    def _examined(self, sentence: Sentence, parse: Any) -> Found:
        form, rows = self.term(parse.form), self.examiner.rows(parse.form)
        agrees = bool(self.tables.agreement.properties)
        faults = self.inflections.faults(rows, sentence.words) if agrees else 0
        evidence = self.examiner.examine(sentence, form, rows)
        # Free text can hold any words, so what goes with what has to say where it ends.
        oddity = self.learned.habits.oddity(form) if self.has_habits and evidence.quoted else 0.0
        if self.has_habits and evidence.quoted and evidence.guessed:
            oddity += GUESS_BESIDE_TEXT
        cost = min(FAULT_COST * faults, MOST_FAULT_COST) + oddity
        scores = parse.best - cost, parse.total - cost, parse.prior
        found = Found(
            form, *scores, faults=faults, oddity=oddity, evidence=evidence, spans=parse.spans
        )
        if self.ranks_queries:  # one node stands for the whole derivation
            whole = Node(0, 0, 0, 0, "", -1, sum(row.log_probability for row in rows))
            return found._replace(derivations=((whole,),))
        return found

    def _as_read(self, found: Found) -> Found:
        """A conjunct that is said twice counts once, so the prior is that of the form as read."""
        bags = (part.kids for part in parts(found.form) if part.kind == Kind.BAG)
        if any(len(set(kids)) < len(kids) for kids in bags):
            with suppress(FormError):
                form = self.tables.notation.read(self.tables.notation.write(found.form))
                self.call("weigh_form", self.intern(form), prior := self.ffi.new("double *"))
                return found._replace(form=form, prior=prior[0], said=found.form)
        return found

    def score(self, sentence: Sentence, form: Term) -> Found | None:
        parse = self.ffi.new("gsg_parse *")
        with self.scratch():
            self.call("set_effort", 10 * MAX_STEPS)
            packed = self.packed(sentence)
            if not sentence.words or not self.call("score_pair", packed, self.intern(form), parse):
                return None
            return self._examined(sentence, parse)
