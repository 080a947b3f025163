"""Checks a request to parse, ask or generate, and in a worker, answers it."""

from __future__ import annotations

from dataclasses import asdict
from typing import Any, NamedTuple

from gsgdsl.web.views.drawing import drawn_parse
from gsgdsl.web.worker import Desk
from gsgrt.base.errors import GsgError, error
from gsgrt.base.strict_json import to_json
from gsgrt.inputs.context import Context, read_context
from gsgrt.model import Model
from gsgrt.parsing.results import ParseResult

MAX_K = 100
# The field that has each route's text. Its plural has a batch of them.
TEXTS = {"/parse": "sentence", "/ask": "sentence", "/generate": "logical_form"}


class Task(NamedTuple):
    route: str
    k: int = 1
    explain: bool = False
    min_confidence: float | None = None
    timeout: float | None = None
    context: Context | None = None


def field(request: dict[str, Any], name: str, kind: type, default: Any = None) -> Any:
    value = request.get(name, default)
    if type(value) is not kind:
        kinds = {str: "a string", int: "a whole number", bool: "true or false"}
        raise error(f'"{name}" must be {kinds[kind]}')
    return value


def task_of(
    route: str, request: dict[str, Any], least: float | None, timeout: float | None
) -> Task:
    if not 1 <= (k := field(request, "k", int, 1)) <= MAX_K:
        raise error(f'"k" must be from 1 to {MAX_K}')
    if request.get("min_confidence") is not None:
        least = request["min_confidence"]
    if least is not None and not (type(least) in (int, float) and 0 <= least <= 1):
        raise error('"min_confidence" must be a number from 0 to 1')
    context = read_context(request.get("context"))
    return Task(route, k, field(request, "explain", bool, False), least, timeout, context)


def batch_of(route: str, request: dict[str, Any]) -> list[str] | None:
    """Nothing, if the request has a single text."""
    one = TEXTS[route]
    if one in request or f"{one}s" not in request:
        return None
    texts = request[f"{one}s"]
    if type(texts) is not list or any(type(text) is not str for text in texts):
        raise error(f'"{one}s" must be a list of strings')
    return texts


def explained(model: Model, result: ParseResult, response: dict[str, Any]) -> dict[str, Any]:
    for found, fields in zip(result, response["parses"], strict=True):
        fields |= drawn_parse(model, found)
        try:
            fields["generated"] = next(
                (g.sentence for g in model.generate(found.logical_form)), None
            )
        except GsgError:  # the rules built a form that the notation cannot read back
            fields["generated"] = None
    return response


def answer(desk: Desk, task: Task, text: str) -> str:
    model, least = desk.model, task.min_confidence
    if task.route == "/generate":
        said = model.generate(text, task.k)
        return to_json({"logical_form": text, "sentences": list(map(asdict, said))})
    if task.route == "/parse":
        result = model.parse(
            text, task.k, context=task.context, min_confidence=least, timeout=task.timeout
        )
        response = result.as_dict()
    else:
        assert desk.database
        rows = model.ask(text, desk.database, task.k, min_confidence=least, timeout=task.timeout)
        result, response = rows.result, rows.as_dict()
    return to_json(explained(model, result, response) if task.explain else response)


def in_place(result: str, problem: Exception | None) -> str:
    """In a batch, a bad text has its error in its place."""
    return (
        to_json({"error": problem.diagnostics[0].message})
        if isinstance(problem, GsgError)
        else result
    )
