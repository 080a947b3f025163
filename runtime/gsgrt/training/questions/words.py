"""Learns the user's own words.

Where no reading of a question gives its rows, a phrase of it may mean a part of its query. The
phrases and parts that most go together in all the pairs are tried first, by parsing with them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gsgrt.base.progress import Progress
from gsgrt.questions.parser import Effort, QuestionParser, Reading
from gsgrt.questions.queries.query import column
from gsgrt.questions.schema.schema import Path, table_of
from gsgrt.questions.reading.leaves import Sentence
from gsgrt.questions.reading.words import (
    ATTRIBUTE,
    DATE,
    ELAPSED,
    QUANTITY,
    LISTING,
    NO_SENSE,
    NUMBER,
    PROPERTY,
    RELATION,
    STORED,
    TABLE,
    TIME,
    VERB,
    Entry,
    Sense,
)
from gsgrt.training.questions.meanings import Meaning, Meanings, atoms_of
from gsgrt.training.questions.pairs import Pair
from gsgrt.values.measures import figure

COLUMNS = (QUANTITY, ATTRIBUTE, DATE)
TRIAL = Effort(8, 5.0, 30)
LONGEST_PHRASE, MOST_TRIALS, MOST_FAILURES, ROUNDS = 3, 10, 2, 2
LEAST_PRECISION, LEAST_IF_UNKNOWN = 0.6, 0.25  # of the pairs with a phrase, those with its meaning
NEAR = 2.5  # a right reading that is only this far below the best needs no new word


class Phrase(NamedTuple):
    key: str
    text: str
    unknown: int  # how many of its words are
    merit: float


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
    for start in range(len(words)):
        for end in sentence.spans(start, LONGEST_PHRASE + 1):
            span = [at for at in range(start, end) if words[at] != "-"]
            if not (words[end - 1].isalpha() or words[end - 1] == "-") or end - 1 in valued:
                break
            edges = {words[start], words[end - 1]}
            own = [at for at in span if words[at] not in language.fixed or at in light]
            if edges & {"-", *language.idle} or words[end - 1] in language.small or len(span) > LONGEST_PHRASE:  # fmt: skip
                continue
            if any(sentence.is_hyphen(at) for at in (start - 1, end)):
                continue
            unknown = len(strange.intersection(span)) + (len(span) < end - start)
            cut = sum(at in strange for at in (start - 1, end))  # a part of a longer one
            merit = 0.6 * bool(unknown) - 0.15 * cut - 0.3 * len(named.intersection(span))
            merit -= 0.05 * len(span) + 0.35 * (not own) + 0.2 * (words[start] in language.small)
            merit -= 0.1 * sum(words[at] in language.small or at in light for at in span)
            key = " ".join(language.stemmer.stem(words[at]) for at in span)
            yield Phrase(key, " ".join(words[at] for at in span), unknown, merit)


class WordLearner:
    def __init__(self, parser: QuestionParser, pairs: Sequence[Pair], given: Sequence[Entry]):
        self.parser, self.entries = parser, list(given)
        self.pairs = sorted((p for p in pairs if p.query), key=lambda p: len(p.example.sentence))
        self.meanings: dict[Pair, list[Meaning]] = {}
        self.with_phrase = defaultdict[str, set[Pair]](set)
        self.with_meaning = defaultdict[Meaning, set[Pair]](set)
        self.failures = Counter[tuple[str, Meaning]]()
        for pair in self.pairs:
            assert pair.query
            sentence = pair.sentence
            meanings = Meanings(parser.schema, pair.query, said_in(sentence), pair.occasion.now.date())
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
        if right and not right.unknown and right.score > max(r.score for r in (right, *readings)) - NEAR:
            return True
        if right not in readings[:1]:
            if found := self.try_proposals(pair, readings[0] if readings else None, right):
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
                is_rare = both / len(users) < (LEAST_IF_UNKNOWN if phrase.unknown else LEAST_PRECISION)
                if is_rare or self.failures[phrase.key, meaning] >= MOST_FAILURES:
                    continue
                lacking = len(atoms_of(meaning[1].expr) - present)
                if not (lacking or phrase.unknown) or (phrase.merit < -0.3 and both < 2 and len(phrase.key.split()) < 2):  # fmt: skip
                    continue
                dice = 2 * both / (len(users) + len(self.with_meaning[meaning]))
                score = 0.5 * dice + 0.7 * both / len(users) + phrase.merit + 0.6 * bool(lacking) + 0.1 * min(both, 4)  # fmt: skip
                score += self.suits(phrase, meaning) - 0.01 * place
                scored.append((score, phrase, meaning))
        scored.sort(key=lambda own: -own[0])
        return [own[1:] for own in scored[:MOST_TRIALS]]

    def suits(self, phrase: Phrase, meaning: Meaning) -> float:
        """A verb seldom names a table, nor a small word anything but a property."""
        language, words = self.parser.lexicon.language, phrase.text.split()
        analysis = language.stemmer.analysis(words[-1])
        score = -0.2 * (meaning[0] == TABLE and analysis.is_verb)
        score += 0.02 * (meaning[0] == TABLE and analysis.is_plural) - 0.01 * (meaning[0] == RELATION and analysis.is_plural)  # fmt: skip
        return score - 0.5 * (words[0] in language.small and meaning[0] != PROPERTY)

    def try_proposals(self, pair: Pair, best: Reading | None, right: Reading | None) -> Reading | None:  # fmt: skip
        """It keeps the one that gives the best right reading."""
        chosen, least = None, right.score + 1.0 if right else -1000.0
        for number, (phrase, meaning) in enumerate(self.proposals(pair, best)):
            entry = Entry(meaning[0], phrase.text, meaning[1])
            self.parser.lexicon.teach([*self.entries, entry])
            readings = pair.readings(TRIAL)
            found = pair.best_right(readings)
            if not found or found.score < readings[0].score - 2 * NEAR:
                self.failures[phrase.key, meaning] += 1
            elif (merit := found.score - 0.5 * number) > least:
                chosen, least = (entry, found), merit
                if found is readings[0] and not found.unknown:
                    break
        self.add(*chosen[:1] if chosen else ())
        return chosen[1] if chosen else None
