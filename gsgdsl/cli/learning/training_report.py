"""What `train` says about the pairs that it could not use as they were."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

import gsgdsl
from gsgdsl.cli.base.terminal import note
from gsgrt.base.errors import GsgError, error
from gsgrt.databases.stored import NONE
from gsgrt.engine.plan import LEAST_SENTENCES
from gsgrt.training.causes import Cause, blamed_symbols, why_underivable

MOST_LISTED = 5
# Finding a cause takes about as long as a parse.
MOST_SAMPLED = 20
MOST_TYPED = 500
POOR, GOOD = 0.7, 0.93  # expected accuracies: one that calls for advice, and one that needs none
FEW_PAIRS = 3000
# What to say of the pairs with each cause, and what to try.
ADVICE = {
    Cause.NO_WORDS: ("no words", "see what the grammar's `ignore` line drops"),
    Cause.UNSPACED: (
        "no spaces between the words",
        "put spaces in, or add the line `characters` to the grammar and raise its `up to` limits",
    ),
    Cause.FORM: (
        "a form of a shape that the rules cannot say",
        "choose a grammar for this kind of form, add a rule, or learn rules with `gsgc induce`",
    ),
    Cause.PART: (
        "a part that no rule can say",
        "add a rule for the part, or learn rules with `gsgc induce`",
    ),
    Cause.WORDS: (
        "words that the rules do not take in",
        "check that its words say its values; or add rules for such phrases, raise an `up to` "
        "limit, or learn rules with `gsgc induce`",
    ),
    Cause.NEGATION: (
        "a negation that no rule can take",
        "a negation is never filler, so add a rule that has the word, or train `--without guards`",
    ),
    Cause.MARKS: ("marked phrases that no derivation has", "correct the marks, or remove some"),
    Cause.TOO_HARD: (
        "too many derivations to list",
        "shorten the sentences, or make the rules less ambiguous",
    ),
}


def where(example: gsgdsl.Example) -> str:
    return str(example.place) or "from the earlier model"


def shortened(text: str, most: int = 200) -> str:
    return text if len(text) <= most else text[: most - 3] + "..."


def spread(examples: Sequence[gsgdsl.Example], most: int) -> list[gsgdsl.Example]:
    count = min(most, len(examples))
    return [examples[n * len(examples) // count] for n in range(count)]


def counter(sample: Sequence[object], whole: Sequence[object]) -> Callable[[int], str]:
    of = "" if len(sample) == len(whole) else f" of {len(sample)} sampled"
    return lambda count: f"{count}{of}"


def underivable_causes(model: gsgdsl.Model) -> Iterator[str]:
    """For each cause: how many pairs have it, the shortest of them, and what to try."""
    sample = spread(model.underivable, MOST_SAMPLED)
    counted = counter(sample, model.underivable)
    found: dict[Cause, list[tuple[gsgdsl.Example, str]]] = {}
    for example in sample:
        cause, detail = why_underivable(model._searcher, example)
        found.setdefault(cause, []).append((example, detail))
    for cause in sorted(found, key=lambda cause: -len(found[cause])):
        example, detail = min(found[cause], key=lambda pair: len(pair[0].sentence))
        yield f"  {counted(len(found[cause]))} with {ADVICE[cause][0]}"
        yield f"    {where(example)}: {shortened(detail or example.sentence)}"
        yield f"    hint: {ADVICE[cause][1]}"


def ill_typed_causes(model: gsgdsl.Model) -> Iterator[str]:
    """Each pair counts for the one of its symbols that the most pairs blame."""
    sample = spread(model.ill_typed, MOST_TYPED)
    counted = counter(sample, model.ill_typed)
    blamed = [blamed_symbols(model._searcher, example) for example in sample]
    if mended := blamed.count(None):
        yield f"  {counted(mended)} that the added signatures allow"
    left = [symbols for symbols in blamed if symbols is not None]
    for _ in range(MOST_LISTED):
        for symbol, count in Counter(s for symbols in left for s in symbols).most_common(1):
            yield f"  {counted(count)} where `{symbol}` does not fit its signature"
            left = [symbols for symbols in left if symbol not in symbols]
    if left:
        yield f"  {counted(len(left))} with other causes"


def nothing_derived(model: gsgdsl.Model) -> GsgError:
    total = len(model.examples)
    summary = f"0 of {total} pairs have a derivation, so no model was written"
    return error("\n".join([summary, *underivable_causes(model)]))


def report_slowness(model: gsgdsl.Model) -> None:
    if (load := model._learned.workload) and load.slow:
        from gsgdsl.checking.slow_rules import slow_search  # Lark and Jinja are slow to import

        if warning := slow_search(model._tables.sources, load):
            note(warning)


def report_values(model: gsgdsl.Model) -> None:
    if not (stored := model._learned.knowledge.stored):
        return
    choices = stored.choices or {}
    held = {c: count for c, count in model.stored_columns.items() if choices.get(c) != NONE}
    if held:
        listed = ", ".join(f"{column} ({count})" for column, count in held.items())
        note(f"the model file holds values of {listed}")
    if others := ", ".join(column for column in stored.columns if column not in held):
        note(f"beyond its pairs, it holds no values of {others}; `ask` reads them as it runs")


def report_questions(model: gsgdsl.Model) -> None:
    from gsgrt.questions.reading.words import LISTING  # few models need them
    from gsgrt.questions.taught import Taught

    taught = Taught.loaded(model._learned.questions)
    note(f"the grammar sql, on the tables {', '.join(taught.schema.tables)}")
    if words := ", ".join(dict.fromkeys(e.phrase for e in taught.entries if e.category != LISTING)):
        note(f"the pairs and the lexicon taught it these words, as `gsgc show` explains: {words}")
    for shape in taught.shapes[:MOST_LISTED]:
        note(f"the rules do not give this pair's rows, so it is kept whole: {shape.sentence}")
    if (more := len(taught.shapes) - MOST_LISTED) > 0:
        note(f"and so are {more} more")


def report_training(model: gsgdsl.Model) -> None:
    ill_typed, underivable, total = model.ill_typed, model.underivable, len(model.examples)
    for example in ill_typed[:MOST_LISTED]:
        note(f"{where(example)}: ill-typed, but kept: {example.logical_form}")
    if (more := len(ill_typed) - MOST_LISTED) > 0:
        note(f"and {more} more. Of the {len(ill_typed)} ill-typed pairs:")
        note("\n".join(ill_typed_causes(model)))
    for overload in model.overloads:
        note(f"added the signature `{overload}`, which several training forms need")
    for example in underivable[:MOST_LISTED]:
        note(f"{where(example)}: no derivation: {example.sentence}\t{example.logical_form}")
    if (more := len(underivable) - MOST_LISTED) > 0:
        note(f"and {more} more. Of the {len(underivable)} pairs with no derivation:")
    if underivable:
        note("\n".join(underivable_causes(model)))
    if model._tables.reads_questions:
        report_questions(model)
    else:
        note(f"{total - len(underivable)} of {total} pairs have a derivation")
    if declined := len(model._learned.knowledge.off_topic):
        note(f"and {declined} sentences show what should get no answer")
    report_values(model)
    report_slowness(model)
    report_trial(model)


def report_trial(model: gsgdsl.Model) -> None:
    if not model._learned.plan.judges:
        return
    if not (trial := model._learned.calibration).held_out:
        note("too few pairs to estimate the accuracy, so the confidences are only rough")
        return
    share = min(trial.right / trial.held_out, trial.held_out / (trial.held_out + 1))
    margin = 2 * math.sqrt((share * (1 - share) + 1 / trial.held_out) / trial.held_out)
    is_taught = model._learned.plan.trusts_teacher
    like = "the teacher's own" if is_taught else "these"
    note(
        f"expect about {share:.0%} right, give or take {100 * margin:.0f}, on sentences like "
        f"{like}: the best guess was right for {trial.right} of {trial.held_out} held-out pairs"
    )
    if is_taught:
        note(f"  hint: real requests will differ; {LEAST_SENTENCES} or more as DATA would show how")
    known, is_few = model._learned.knowledge, len(model.examples) < FEW_PAIRS
    if model._learned.frames and is_few and share < GOOD and not known.encoder:
        note("  hint: with so few pairs, `--vectors auto` usually gets several more in 100 right")
    if share < POOR:
        aids = ["more pairs"] + ["synonyms in a --lexicon"] * (not known.lexicon)
        aids += ["--vectors auto"] * (not known.encoder)
        note(f"  hint: `gsgc crossval --errors` shows the misses. Try {', or '.join(aids)}")
