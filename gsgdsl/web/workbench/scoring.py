"""In a worker: scores a project's model on its test file, and compares that with the last score."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from gsgdsl.web.views.layout import differences
from gsgdsl.web.views.reading import intent_first, plain_reason
from gsgdsl.web.views.slots import Slot, frames_in, intent_of, slots_of
from gsgdsl.web.workbench.pairs import meaning_of, request_of
from gsgdsl.web.workbench.project import Project
from gsgdsl.web.workbench.training import collected_warnings
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import Diagnostic
from gsgrt.forms.terms import Term
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.scoring.scores import Outcome

MOST_ERRORS, MOST_LISTED = 1000, 50

Verdicts = dict[tuple[str, str], bool]  # by sentence and form, whether it was right


def labels_in(model: Model, written: str | None) -> tuple[str, Counter[Slot]]:
    """A form's intent and slots. Only frames have any."""
    form, frames = written and meaning_of(model, Example("", written)), model._learned.frames
    if not (frames and isinstance(form, Term)):
        return "", Counter()
    intents = dict.fromkeys(intent_of(frames, frame) for frame in frames_in(form))
    slots = (slot for frame in frames_in(form) for slot in slots_of(frames, frame))
    return " + ".join(intents), Counter(slots)


def compared(model: Model, outcome: Outcome) -> tuple[str, Counter[Slot], Counter[Slot]]:
    """The true intent, the true slots, and those that were given."""
    intent, wanted = labels_in(model, outcome.expected)
    return intent, wanted, labels_in(model, outcome.result._form_so_far)[1]


def mistake(model: Model, outcome: Outcome) -> dict[str, Any]:
    forms = outcome.expected, outcome.result._form_so_far or outcome.expected
    expected, answer = differences(*(intent_first(model, form) for form in forms))
    intent, wanted, given = compared(model, outcome)
    return {
        "kind": outcome.mistake,
        "line": outcome.example.place.line,
        "sentence": outcome.example.sentence,
        "context": outcome.example.context,
        "expected": expected,
        "given": answer if outcome.result else None,
        "reason": plain_reason(outcome.result.reason),
        "intent": intent,
        "slots": sorted({slot.name for slot in (wanted - given) + (given - wanted)}),
    }


def by_label(model: Model, outcomes: Iterable[Outcome]) -> dict[str, Any]:
    """`pairs` counts those of training. A slot is `extra` where it was given wrongly."""
    intents, slots = (defaultdict[str, Counter[str]](Counter) for _ in range(2))
    for outcome in outcomes:
        intent, wanted, given = compared(model, outcome)
        intents[intent].update(total=1, right=int(outcome.correct))
        for count, own in (("total", wanted), ("right", wanted & given), ("extra", given - wanted)):
            for slot in own.elements():
                slots[slot.name][count] += 1
    for example in model.examples:
        intent, wanted = labels_in(model, example.logical_form)
        intents[intent]["pairs"] += 1
        for name in {slot.name for slot in wanted}:
            slots[name]["pairs"] += 1

    def rows(table: Mapping[str, Counter[str]]) -> list[dict[str, Any]]:
        tested = ((n, own) for n, own in table.items() if n and (own["total"] or own["extra"]))
        zeros = dict.fromkeys(("total", "right", "extra", "pairs"), 0)
        return [{"name": name, **zeros, **own} for name, own in tested]

    return {"intents": rows(intents), "slots": rows(slots)}


def test(desk: Desk, project: Project) -> tuple[dict[str, Any], Verdicts, list[Diagnostic]]:
    """A test sentence that has been added to the training pairs no longer counts.

    `correct` is what `gsgc eval` gives. All else judges the best guess, however unsure, but for a
    sentence that should get no answer, which has to be declined.
    """
    assert project.test
    model = desk.model
    seen = {request_of(model, example) for example in model.examples}
    with collected_warnings() as found:
        examples = model.read_examples(project.test)
        unseen = [example for example in examples if request_of(model, example) not in seen]
        score = model.evaluate(unseen, database=desk.database)
        declined = [outcome.example for outcome in score.outcomes if not outcome.result]
        again = iter(model.evaluate(declined, min_confidence=0, database=desk.database).outcomes)
    guesses = [outcome if outcome.result else next(again) for outcome in score.outcomes]
    pairs = zip(score.outcomes, guesses, strict=True)
    judged = [given if given.example._is_null else guess for given, guess in pairs]
    wrong = [outcome for outcome in judged if outcome.mistake]
    report = {
        "total": score.total,
        "correct": score.correct,
        "answered": score.answered,
        "right": len(judged) - len(wrong),
        "seen": len(examples) - len(unseen),
        "errors": [mistake(model, outcome) for outcome in wrong[:MOST_ERRORS]],
        "answers": [(own.result[0].confidence, own.correct) for own in guesses if own.result],
    }
    verdicts = {(own.example.sentence, own.expected): own.correct for own in judged}
    return report | by_label(model, judged), verdicts, list(dict.fromkeys(found))


def fixed_and_broken(before: Verdicts, after: Verdicts) -> dict[str, Any]:
    """Of the pairs that both have."""
    turned = [key for key in after if before.get(key, after[key]) != after[key]]
    sides = {"fixed": True, "broken": False}
    sentences = {name: [k[0] for k in turned if after[k] == side] for name, side in sides.items()}
    return {
        name: {"count": len(own), "sentences": own[:MOST_LISTED]} for name, own in sentences.items()
    }
