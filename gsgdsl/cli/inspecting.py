"""Commands that show what a model does and knows."""

import itertools
import json
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option

import gsgdsl
from gsgdsl.cli import options
from gsgrt.errors import error, near_match


def explain(
    model: options.ModelFile,
    sentence: str,
    form: Annotated[str | None, Argument(help="The right form, to set beside the best.")] = None,
) -> None:
    """Draw a sentence's derivation, or say where it gets stuck."""
    print(gsgdsl.load(model).explain(sentence, form))


def show(
    model: options.ModelFile,
    category: Annotated[str | None, Argument(help="Only this category.")] = None,
    as_json: options.AsJson = False,
) -> None:
    """List the words and rule probabilities that a model has learned."""
    lessons = gsgdsl.load(model).lessons()
    if category and category not in (names := {lesson.category for lesson in lessons}):
        raise error(
            f"the model has learned nothing for {category}", hint=near_match(category, names)
        )
    chosen = (lesson for lesson in lessons if category in (None, lesson.category))
    if as_json:
        print(*(json.dumps(asdict(lesson)) for lesson in chosen), sep="\n")
        return
    print("probability    count")
    for (name, features), group in itertools.groupby(chosen, lambda x: (x.category, x.features)):
        print(f"\n{name}" + f" given {', '.join(features)}" * bool(features))
        for lesson in group:
            print(f"{lesson.probability:11.3f} {lesson.count:8.1f}  {lesson.choice}")


def serve(
    model: options.ModelFile,
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[str, Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Serve a model as JSON, and as a page to try it on."""
    from gsgdsl.serve import Server

    with Server(gsgdsl.load(model), host, port) as server:
        print(f"http://{host}:{server.server_port}/", flush=True)
        server.serve_forever()
