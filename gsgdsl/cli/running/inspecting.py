"""Commands that show what a model does and knows."""

import itertools
from dataclasses import asdict

import click

import gsgdsl
from gsgdsl.cli.base import options
from gsgrt.base.errors import error, near_match
from gsgrt.base.strict_json import to_json


@click.command()
@options.model
@click.argument("sentence")
@click.argument("form", required=False)
@options.now
def explain(model: gsgdsl.Model, sentence: str, form: str | None, now: str | None) -> None:
    """Draw a sentence's derivation, or say where it gets stuck.

    FORM is the right form, to set beside the best.
    """
    print(model.explain(sentence, form, now=now))


@click.command()
@options.model
@click.argument("category", required=False)
@click.option("--plan", "only_plan", is_flag=True, help="Only the plan that it was trained by.")
@options.as_json
def show(model: gsgdsl.Model, category: str | None, only_plan: bool, as_json: bool) -> None:
    """List a model's plan, and the words and rule probabilities that it has learned."""
    plan = model._learned.plan
    if only_plan:
        print(to_json(asdict(plan)) if as_json else plan)
        return
    lessons = model.lessons()
    if category and category not in (names := {lesson.category for lesson in lessons}):
        raise error(
            f"the model has learned nothing for {category}", hint=near_match(category, names)
        )
    chosen = (lesson for lesson in lessons if category in (None, lesson.category))
    if as_json:
        print(*(to_json(asdict(lesson)) for lesson in chosen), sep="\n")
        return
    print("probability    count")
    for (name, features), group in itertools.groupby(chosen, lambda x: (x.category, x.features)):
        print(f"\n{name} given {', '.join(features)}" if features else f"\n{name}")
        for lesson in group:
            print(f"{lesson.probability:11.3f} {lesson.count:8.1f}  {lesson.choice}")
    if not category:
        print(f"\nplan\n{plan}")
