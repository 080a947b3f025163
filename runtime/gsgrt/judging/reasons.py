"""Says why a sentence gets no answer."""

from __future__ import annotations

from gsgrt.engine.tables import Tables
from gsgrt.judging.judge import Judge
from gsgrt.judging.scope import in_scope
from gsgrt.judging.value_places import lost_value
from gsgrt.readings.sentence import Sentence
from gsgrt.search.candidates import quoted
from gsgrt.search.searcher import Candidate

OFF_TOPIC = "the sentence seems to be off topic"


def too_unsure(confidence: float) -> str:
    return f"the best parse has a confidence of only {confidence:.2f} (--min-confidence 0 shows it)"


def cause_of_doubt(judge: Judge, sentence: Sentence, best: Candidate) -> str:
    if in_scope(judge.learned.scope, sentence) < 0.5:
        return f"{OFF_TOPIC}: it is like those that were given as such"
    evidence, kept, topic = best.evidence, best.sentence, judge.signs.of_topic(best)
    is_off_topic = topic["usual"] + topic["unusual"] + topic["content"] < 0
    if judge.signs.clues and (word := judge.signs.clues.new_act(best)) and not is_off_topic:
        return f'"{word}" seems to ask for something that no pair of this kind does'
    if not is_off_topic and (lost := lost_value(judge.tables, judge.learned, sentence, best)):
        typed = sentence.text.as_typed(lost.start, lost.stop)
        if any(own[:2] == (lost.start, lost.stop) for own in sentence.text.given):
            return f'"{typed}" is a value that has no place in the form'
        return f'"{typed}" is unknown, and stands where a value would'
    if judge.signs.clues and (typed := judge.signs.clues.stray_value(best)):
        return f'"{typed}" is a value in a slot that no pair of this kind has'
    doubted = sorted({*evidence.ignored, *evidence.guessed, *evidence.named, *evidence.strange})
    unused = [(kept.words[at], at in kept.unknown) for at in doubted]
    unused += [(sentence.text.words[at], at in sentence.unknown) for at in best.skipped]
    if unknown := [word for word, is_unknown in unused if is_unknown]:
        words = f"unknown words: {quoted(unknown)}"
    elif evidence.guessed and not is_off_topic:
        guessed = quoted(kept.words[at] for at in evidence.guessed)
        return f"training has not shown what {guessed} means here"
    elif unused:
        words = f"unused words: {quoted(word for word, _ in unused)}"
    elif is_off_topic:
        return OFF_TOPIC
    else:
        return "training has shown little like this sentence, or it can be read in several ways"
    return f"{OFF_TOPIC} ({words})" if is_off_topic else f"there are {words}"


def limits_met(tables: Tables, words: int) -> str:
    """Names each preterminal that could not copy more than this many words."""
    return "".join(
        f"; {family.name} copies at most {symbol.max_words} words (`up to` in the grammar)"
        for family, symbol in zip(tables.families, tables.symbols, strict=False)
        if family.copies == "string" and words >= symbol.max_words
    )


def is_nonsense(tables: Tables, sentence: Sentence) -> bool:
    """Whether most words are unknown, and no rule can copy them. That is the slowest to parse."""
    if any(family.copies in ("string", "hole", "entity", "value") for family in tables.families):
        return False
    respelled = (range(alias.start, alias.end) for alias in sentence.aliases)
    given = (range(own.start, own.end) for own in sentence.text.given)
    unknown = sentence.unknown.difference(sentence.courtesies, *respelled, *given)
    unknown = frozenset(at for at in unknown if sentence.words[at] not in tables.stopwords)
    return len(unknown) > max(len(sentence.words) / 2, 2)
