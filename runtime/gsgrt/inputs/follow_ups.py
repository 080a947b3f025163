"""Finds the pairs whose forms depend on earlier turns in a way that no edit of a frame explains.
With no previous form, "porch" as the answer to "Which lamp?" would seem to mean the whole call.

A later turn stands alone if its sentence accounts for each value of its form. It does so by saying
the value, or by having all the wording of another pair that has the value and stands alone.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence

from gsgrt.base.errors import error, warn
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.mentions import says, values_in, words_in


def is_later_turn(example: Example) -> bool:
    context = example.context or {}
    return context.get("previous", "{}") != "{}" or "prompt" in context


def standing_alone(examples: Sequence[Example]) -> Sequence[Example]:
    if not any(map(is_later_turn, examples)):
        return examples
    distinct = {value for example in examples for value in values_in(example.logical_form)}
    uses = Counter(word for value in distinct if " " not in value for word in set(words_in(value)))
    shared = {word for word, count in uses.items() if count > 1}

    def unsaid_values(example: Example) -> list[str]:
        """A word that another name has too, or that echoes the prompt, is vague."""
        vague = shared.union(words_in((example.context or {}).get("prompt", "")))
        return [v for v in values_in(example.logical_form) if not says(example.sentence, v, vague)]

    unsaid = [unsaid_values(example) if is_later_turn(example) else [] for example in examples]
    wordings = defaultdict[str, set[frozenset[str]]](set)
    for example in (e for e, values in zip(examples, unsaid, strict=True) if not values):
        values, words = values_in(example.logical_form), frozenset(words_in(example.sentence))
        implied = unsaid_values(example)
        wording = words.difference(*(words_in(value) for value in values if value not in implied))
        for value in implied if wording else ():
            wordings[value].add(wording)

    def stands_alone(example: Example, values: list[str]) -> bool:
        words = set(words_in(example.sentence))
        return all(any(map(words.issuperset, wordings[value])) for value in values)

    return [e for e, values in zip(examples, unsaid, strict=True) if stands_alone(e, values)]


def warn_of_left_out(examples: Sequence[Example], kept: Sequence[Example]) -> None:
    if len(kept) < len(examples):
        places = {(example.sentence, example.place) for example in kept}
        first = next((e for e in examples if (e.sentence, e.place) not in places), examples[0])
        count = f"{len(examples) - len(kept)} of {len(examples)}"
        message = f'left out of training: {count} pairs, such as "{first.sentence[:80]}", '
        message += "whose forms depend on earlier turns"
        hint = 'give each the frame so far as "previous", or give pairs that say the whole request'
        if not kept:
            raise error(message, first.place, hint)
        warn(message, first.place, hint)
