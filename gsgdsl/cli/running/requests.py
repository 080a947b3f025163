"""Reads the lines of `parse --requests` and `parse --conversation`."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import gsgdsl
from gsgdsl.cli.base.terminal import note
from gsgrt.base.errors import Place, error, located
from gsgrt.base.workers import Workers
from gsgrt.inputs.context import Context, Request, read_context

EMPTY = Request("", {})


def read_request(line: str, place: Place) -> Request:
    try:
        fields = json.loads(line)
    except (ValueError, RecursionError):
        fields = None
    if not (isinstance(fields, dict) and isinstance(fields.get("sentence"), str)):
        hint = 'write {"sentence": "make that 4", "context": {"previous": {"people": 2}}}'
        raise error('a request is a JSON object with a "sentence"', place, hint)
    return Request(fields["sentence"], read_context(fields.get("context"), place) or {})


class RequestReader:
    """A bad line is reported, and has a result that says why, so that the output lines up."""

    def __init__(
        self,
        model: gsgdsl.Model | gsgdsl.Committee,
        file: str,
        context: Context,
        bad: list[gsgdsl.GsgError],
    ) -> None:
        self.model, self.file, self.context, self.bad = model, file, context, bad
        self.faults = deque[str]()  # one for each request whose result is still to come

    def requests(self, lines: Iterable[str], are_json: bool) -> Iterator[Request]:
        for number, line in enumerate(lines, 1):
            place, request, fault = Place(self.file, number), Request(line, {}), ""
            try:
                if are_json and line.strip():
                    request = read_request(line, place)
                    with located(place):
                        self.model._check(request.context)
            except gsgdsl.GsgError as problem:
                note(problem)
                self.bad[:], request, fault = [problem], EMPTY, problem.diagnostics[0].message
            self.faults.append(fault)
            yield request._replace(context=self.context | request.context)

    def conversation(
        self, requests: Iterable[Request], options: dict[str, Any]
    ) -> Iterator[gsgdsl.ParseResult]:
        previous = None
        for sentence, context in requests:
            if not (sentence.strip() or self.faults[0]):
                previous = None
            result = self.model.parse(
                sentence, context={"previous": previous, **context}, **options
            )
            previous = result._form_so_far or previous
            yield result

    def results(
        self,
        lines: Iterable[str],
        are_json: bool,
        are_turns: bool,
        jobs: int,
        client: Any,
        **options: Any,
    ) -> Iterator[gsgdsl.ParseResult]:
        requests = self.requests(lines, are_json)
        if are_turns:
            results = self.conversation(requests, options)
        else:
            dialogues = ([request] for request in requests)
            results = self.model._parse_dialogues(dialogues, options, Workers(jobs, client))
        for result in results:
            fault = self.faults.popleft()
            yield replace(result, parses=(), reason=fault) if fault else result
