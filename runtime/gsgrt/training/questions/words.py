"""Learns the user's own words.

Where no reading of a question gives its rows, a phrase of it may mean a part of its query. The
phrases and parts that most go together in all the pairs are tried first, by parsing with them.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsgrt.base.progress import Progress
from gsgrt.questions.parser import Effort, QuestionParser, Reading
from gsgrt.questions.queries.query import column
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    COLUMNS,
    ELAPSED,
    EVENT,
    LISTING,
    NO_SENSE,
    NUMBER,
    PROPERTY,
    QUANTITY,
    RANKING,
    STORED,
    TABLE,
    TIME,
    VERB,
    Entry,
    Sense,
)
from gsgrt.questions.schema.schema import TEXT, Path, table_of
from gsgrt.training.questions.meanings import Meaning, Meanings, atoms_of
from gsgrt.training.questions.pairs import Pair
from gsgrt.values.measures import figure

TRIAL = Effort(8, 5.0, 30)
LONGEST_PHRASE, MOST_TRIALS, MOST_FAILURES, ROUNDS = 3, 8, 2, 2
ENOUGH = 4  # pairs that bear a meaning out, so that the phrase may have others too
MOST_CHECKED = 5  # of the other pairs that have a phrase
LEAST_PRECISION, LEAST_IF_SURE = 0.6, 0.25  # of the pairs with a phrase, those with its meaning
NEAR = 2.5  # a right reading that is only this far below the best needs no new word


class Phrase(NamedTuple):
    key: str
    text: str
    unknown: int  # how many of its words are
    merit: float
    is_name: bool  # of a table or a column


def said_in(sentence: Sentence) -> set[str]:
    """Its values and numbers, and "date" if it has one."""
    said = set()
    for leaf in sentence.leaves:
        if leaf.category == NUMBER:
            said.add(figure(leaf.form))
        elif leaf.category in (TIME, ELAPSED) and leaf.score > -2:
            said.add("date")
        elif leaf.category == STORED and leaf.score > -0.5:
            said.update(a[1] for s in leaf.form.senses for a in atoms_of(s.expr) if a[0] == "text")
    return said


def phrases_in(sentence: Sentence) -> Iterator[Phrase]:
    language, words = sentence.language, sentence.words
    sure = [leaf for leaf in sentence.leaves if leaf.score > -0.5]
    valued, named, light = (
        {at for leaf in sure if leaf.category in kinds for at in range(leaf.start, leaf.end)}
        for kinds in ((STORED, NUMBER, TIME), (TABLE,), (VERB,))
    )
    strange = {*sentence.unknown, *sentence.corrections}
    strange.update(at for at in sentence.dim if words[at] not in language.fixed)
    taken = {leaf[1:3] for leaf in sure if leaf.category in (TABLE, *COLUMNS)}
    for start in range(len(words)):
        for end in sentence.spans(start, LONGEST_PHRASE + 1):
            if not (words[end - 1].isalpha() or sentence.is_hyphen(end - 1)) or end - 1 in valued:
                break
            span = [at for at in range(start, end) if words[at] != "-"]
            if any(map(sentence.is_hyphen, (start - 1, start, end - 1, end))):
                continue
            is_compound = len(span) < end - start
            unknown = len(strange.intersection(span)) + is_compound
            grammatical = [
                at for at in span if words[at] in language.operators or words[at] in language.small
            ]
            if grammatical and not is_compound:
                is_idle = any(words[at] in language.idle for at in span)
                if is_idle or len(span) == len(grammatical) or end - 1 in grammatical:
                    continue
            cut = sum(at in strange for at in (start - 1, end))  # a part of a longer one
            merit = 0.6 * bool(unknown) - 0.15 * cut - 0.3 * len(named.intersection(span))
            merit -= 0.05 * len(span) + 0.1 * len(light.intersection(span))
            merit -= 0.4 * len(grammatical) * (not is_compound)
            key = " ".join(language.stemmer.stem(words[at]) for at in span)
            yield Phrase(
                key, " ".join(words[at] for at in span), unknown, merit, (start, end) in taken
            )


class WordLearner:
    def __init__(self, parser: QuestionParser, pairs: Sequence[Pair], given: Sequence[Entry]):
        self.parser, self.entries = parser, list(given)
        self.pairs = sorted((p for p in pairs if p.query), key=lambda p: len(p.example.sentence))
        self.meanings: dict[Pair, list[Meaning]] = {}
        self.with_phrase = defaultdict[str, set[Pair]](set)
        self.with_meaning = defaultdict[Meaning, set[Pair]](set)
        self.gaps: dict[Pair, float] = {}  # of the pairs that are explained: how far below the best
        self.failures = Counter[tuple[str, Meaning]]()
        for pair in self.pairs:
            assert pair.query
            sentence = pair.sentence
            meanings = Meanings(
                parser.schema, pair.query, said_in(sentence), pair.occasion.now.date()
            )
            self.meanings[pair] = list(dict.fromkeys(meanings))
            for meaning in self.meanings[pair]:
                self.with_meaning[meaning].add(pair)
            for phrase in phrases_in(sentence):
                self.with_phrase[phrase.key].add(pair)

    def add(self, *entries: Entry) -> None:
        self.entries += [entry for entry in dict.fromkeys(entries) if entry not in self.entries]
        self.parser.lexicon.teach(self.entries)

    def learn(self, progress: Progress) -> list[Entry]:
        self.add()
        waiting = self.pairs
        for number in range(ROUNDS):
            left = []
            for done, pair in enumerate(waiting):
                progress("Learning words", done, len(waiting))
                if not self.explain(pair, is_last=number == ROUNDS - 1):
                    left.append(pair)
            waiting = left
        return self.entries

    def listings(self, pair: Pair) -> list[Entry]:
        """The columns that its query shows of a table, and that its question does not name."""
        assert pair.query
        schema, leaves = self.parser.schema, pair.sentence.leaves
        words = (leaf.form for leaf in leaves if leaf.category in COLUMNS and leaf.score > -1.5)
        named = {sense.expr for word in words for sense in word.senses}
        by_node, entries = defaultdict[Path, list[str]](list), []
        for expr in (expr for expr in pair.query.shown if expr[0] == "column"):
            if column(expr[1]) not in named or schema.names_one(expr[1]):
                by_node[expr[2:]].append(expr[1])
        for names in by_node.values():
            table = table_of(names[0])
            tells = any(schema.names_one(name) or name in schema.unique for name in names)
            tells |= schema.kinds[names[0]] == TEXT != schema.kinds[schema.labels[table][0]]
            if tells and names != schema.labels[table] and not named.issuperset(map(column, names)):
                entries.append(Entry(LISTING, table, Sense(table, ("list", *map(column, names)))))
        return [entry for entry in entries if entry not in self.entries]

    def try_listings(self, pair: Pair) -> Reading | None:
        """One that needs a word passed over may really be that word's meaning."""
        if not (entries := self.listings(pair)):
            return None
        self.parser.lexicon.teach([*self.entries, *entries])
        right = pair.best_right(pair.readings(TRIAL))
        is_sure = right and (not right.unknown or len(pair.sentence.words) > 4)
        self.add(*entries if is_sure else ())
        return right if is_sure else None

    def explain(self, pair: Pair, is_last: bool) -> bool:
        """Whether it now has a right reading with no unknown word."""
        readings = pair.readings(TRIAL)
        right = pair.best_right(readings) or self.try_listings(pair)
        gap = max(r.score for r in (right, *readings)) - right.score if right else math.inf
        if right and not right.unknown and gap < NEAR:
            self.gaps[pair] = gap
            return True
        if right not in readings[:1] and (
            found := self.try_proposals(pair, readings[0] if readings else None, right)
        ):
            right = found
        if right and right.unknown and is_last:
            self.add(*(Entry(VERB, word.typed.lower(), NO_SENSE) for word in right.unknown))
        return bool(right and not right.unknown)

    def proposals(self, pair: Pair, best: Reading | None) -> list[tuple[Phrase, Meaning]]:
        exprs = best.query.expressions if best and best.query else ()
        present = {atom for expr in exprs for atom in atoms_of(expr)}
        present |= {("row", best.query.table)} if best and best.query else set()
        scored = []
        for phrase in phrases_in(pair.sentence):
            users = self.with_phrase[phrase.key] | {pair}
            for place, meaning in enumerate(self.meanings[pair]):
                both = len(users & self.with_meaning[meaning])
                is_sure = phrase.unknown or both >= ENOUGH
                is_rare = both / len(users) < (LEAST_IF_SURE if is_sure else LEAST_PRECISION)
                if is_rare or self.failures[phrase.key, meaning] >= MOST_FAILURES:
                    continue
                lacking = len(atoms_of(meaning[1].expr) - present)
                if not (lacking or phrase.unknown) or (
                    phrase.merit < -0.3 and both < 2 and len(phrase.key.split()) < 2
                ):
                    continue
                dice = 2 * both / (len(users) + len(self.with_meaning[meaning]))
                score = (
                    0.5 * dice
                    + 0.7 * both / len(users)
                    + phrase.merit
                    + 0.6 * bool(lacking)
                    + 0.1 * min(both, 4)
                )
                score += self.suits(phrase, meaning) - 0.01 * place
                scored.append((score, phrase, meaning))
            if phrase.unknown and len(users) > 1 and " " in phrase.text:
                scored.append((1.9 + phrase.merit, phrase, (VERB, NO_SENSE)))
        scored.sort(key=lambda own: -own[0])
        return [own[1:] for own in scored[:MOST_TRIALS] if own[0] > 0]

    def suits(self, phrase: Phrase, meaning: Meaning) -> float:
        """A verb seldom names a table, and a count is better said as a property."""
        language, words = self.parser.lexicon.language, phrase.text.split()
        analysis, (category, sense) = language.stemmer.analysis(words[-1]), meaning
        if (
            words[0] in language.operators
            and not (phrase.unknown and words[1:])
            and category not in (PROPERTY, RANKING)
        ):
            return -10.0
        if (
            phrase.is_name
            and not phrase.unknown
            and sense.expr[:1] in (("column",), ("row",))
            and category not in (QUANTITY, EVENT)
        ):
            return -10.0
        is_key = category == ATTRIBUTE and sense.expr[1] in self.parser.schema.identifiers
        if is_key and not phrase.unknown:
            return -10.0
        score = -0.2 * (category == TABLE and analysis.is_verb) - 0.5 * is_key
        score += 0.02 * (category == TABLE and analysis.is_plural)
        return score - 0.4 * bool(sense.expr[0] == "where" and sense.expr[1][0] == "count")

    def with_namesakes(self, entry: Entry) -> list[Entry]:
        """A word for one table's `price` is a word for another's."""
        if entry.category != QUANTITY or entry.sense.expr[0] != "column":
            return [entry]
        title = entry.sense.expr[1].partition(".")[2]
        names = (name for name in self.parser.schema.kinds if name.partition(".")[2] == title)
        return [entry._replace(sense=Sense(table_of(name), column(name))) for name in names]

    def tried(self, pair: Pair, entries: list[Entry]) -> tuple[Reading | None, float]:
        """Its best right reading with these too, and how far that is below the best of all."""
        self.parser.lexicon.teach([*self.entries, *entries])
        readings = pair.readings(TRIAL)
        right = pair.best_right(readings)
        return right, readings[0].score - right.score if right else math.inf

    def does_harm(self, phrase: Phrase, entries: list[Entry]) -> bool:
        """To the pairs that have the phrase and are explained already."""
        others = [pair for pair in self.gaps if pair in self.with_phrase[phrase.key]][:MOST_CHECKED]
        harmed = sum(self.tried(pair, entries)[1] > self.gaps[pair] + 0.3 for pair in others)
        return 3 * harmed > len(others)

    def try_proposals(
        self, pair: Pair, best: Reading | None, right: Reading | None
    ) -> Reading | None:
        """It keeps the one that gives the best right reading."""
        chosen, least = None, right.score + 1.0 if right else -math.inf
        for number, (phrase, meaning) in enumerate(self.proposals(pair, best)):
            entries = self.with_namesakes(Entry(meaning[0], phrase.text, meaning[1]))
            found, gap = self.tried(pair, entries)
            if not found or gap > (2 * NEAR if phrase.unknown else 1.0):
                self.failures[phrase.key, meaning] += 1
            elif (merit := found.score - 0.5 * number) > least:
                if not phrase.unknown and self.does_harm(phrase, entries):
                    self.failures[phrase.key, meaning] = MOST_FAILURES
                    continue
                chosen, least = (entries, found), merit
                if not gap and not found.unknown:
                    break
        self.add(*chosen[0] if chosen else ())
        return chosen[1] if chosen else None
