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
def explain(model: gsgdsl.Model, sentence: str, form: str | None) -> None:
    """Draw a sentence's derivation, or say where it gets stuck.

    FORM is the right form, to set beside the best.
    """
    print(model.explain(sentence, form))


@click.command()
@options.model
@click.argument("category", required=False)
@options.as_json
def show(model: gsgdsl.Model, category: str | None, as_json: bool) -> None:
    """List the words and rule probabilities that a model has learned."""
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
        print(f"\n{name}" + f" given {', '.join(features)}" * bool(features))
        for lesson in group:
            print(f"{lesson.probability:11.3f} {lesson.count:8.1f}  {lesson.choice}")
