"""A JSON endpoint for a model, and a page that uses it."""

from __future__ import annotations

import errno
import ipaddress
import json
import re
import socket
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict
from functools import partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from gsgdsl.resources import folder_of
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, error
from gsgrt.base.interrupts import Stopped, stop_when
from gsgrt.base.stacks import large_stacks, with_room
from gsgrt.base.strict_json import to_json
from gsgrt.databases.database import Database
from gsgrt.model import Model
from gsgrt.parsing.results import ParseResult

MAX_K = 100
WORKERS = 4
MOST_DRAINED = 2**26
AS_ASKING = b'<button value="parse">Parse', b'<button value="ask">Ask'
FILES = {
    "/": ("index.html", "text/html"),
    "/page.js": ("page.js", "text/javascript"),
    "/page.css": ("page.css", "text/css"),
}


def field(request: dict[str, Any], name: str, kind: type, default: Any = None) -> Any:
    value = request.get(name, default)
    if type(value) is not kind:
        kinds = {str: "a string", int: "a whole number", bool: "true or false"}
        raise error(f'"{name}" must be {kinds[kind]}')
    return value


def k_of(request: dict[str, Any]) -> int:
    if not 1 <= (k := int(field(request, "k", int, 1))) <= MAX_K:
        raise error(f'"k" must be from 1 to {MAX_K}')
    return k


def explained(model: Model, result: ParseResult, response: dict[str, Any]) -> dict[str, Any]:
    for found, fields in zip(result, response["parses"], strict=True):
        fields["derivation"] = found.derivation and asdict(found.derivation)
        try:
            fields["generated"] = next(
                (g.sentence for g in model.generate(found.logical_form)), None
            )
        except GsgError:  # the rules built a form that the notation cannot read back
            fields["generated"] = None
    return response


def parse(model: Model, request: dict[str, Any], timeout: float | None) -> dict[str, Any]:
    detailed = field(request, "explain", bool, False)
    result = model.parse(field(request, "sentence", str), k_of(request), timeout=timeout)
    return explained(model, result, result.as_dict()) if detailed else result.as_dict()


def ask(
    model: Model, request: dict[str, Any], database: Database | None, timeout: float | None
) -> dict[str, Any]:
    if database is None:
        raise error("the server has no database: start it with --database")
    detailed = field(request, "explain", bool, False)
    answer = model.ask(field(request, "sentence", str), database, k_of(request), timeout=timeout)
    return explained(model, answer.result, answer.as_dict()) if detailed else answer.as_dict()


def generate(model: Model, request: dict[str, Any]) -> dict[str, Any]:
    form = field(request, "logical_form", str)
    return {
        "logical_form": form,
        "sentences": list(map(asdict, model.generate(form, k_of(request)))),
    }


def is_own_name(header: str, host: str) -> bool:
    """A page elsewhere can have its own name resolved to this machine, and so read the rows."""
    named = re.sub(r":\d+$", "", header).lower()
    return named in ("localhost", host.lower()) or bool(re.fullmatch(r"[\d.]*|\[.*\]", named))


def address_for(host: str, port: int) -> tuple[socket.AddressFamily, Any]:
    """A name with both kinds of address, such as localhost, gets its IPv4 one."""
    found = socket.getaddrinfo(host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    family, *_, address = min(found, key=lambda choice: choice[0] != socket.AF_INET)
    return family, address


class Server(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(
        self,
        model: Model,
        host: str,
        port: int,
        database: Database | None = None,
        timeout: float | None = None,
    ) -> None:
        if database:
            model._with_database(database)  # so that it fails, or reads the values, at once
        self.has_database = bool(database)
        self.routes: dict[str, Callable[[Model, dict[str, Any]], dict[str, Any]]] = {
            "/parse": partial(parse, timeout=timeout),
            "/generate": generate,
            "/ask": partial(ask, database=database, timeout=timeout),
        }
        # Each thread that parses has its own engine, so a few lasting ones do all the work.
        self.model, self.closing = model, threading.Event()
        self.workers = ThreadPoolExecutor(WORKERS, initializer=stop_when, initargs=(self.closing,))
        self.most_bytes = limits.REQUEST.value
        host = host.removeprefix("[").removesuffix("]")
        self.host = f"[{host}]" if ":" in host else host
        try:
            self.address_family, address = address_for(host, port)
            super().__init__(address, Handler)
        except (OSError, UnicodeError) as problem:
            hint = "--host takes a name or an address of this machine, with no port"
            if getattr(problem, "errno", None) in (errno.EADDRINUSE, errno.EACCES):
                hint = "choose another with --port, or 0 for any that is free"
            cause = getattr(problem, "strerror", "it is not a host's name")
            raise error(f"cannot listen on {self.host}:{port}: {cause}", hint=hint) from None

    @property
    def url(self) -> str:
        return f"http://{self.host}:{self.server_port}/"

    def answers_to(self, header: str) -> bool:
        is_private = ipaddress.ip_address(str(self.server_address[0])).is_loopback
        return not is_private or is_own_name(header, self.host)

    def server_close(self) -> None:
        super().server_close()
        self.closing.set()
        self.workers.shutdown(cancel_futures=True)

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not (isinstance(sys.exception(), OSError) or self.closing.is_set()):  # a client left
            super().handle_error(request, client_address)


class Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 30

    @property
    def route(self) -> str:
        return self.path.partition("?")[0]

    def send(self, status: int, content_type: str, body: bytes) -> None:
        self.send_response(status)
        self.send_header("Content-Type", f"{content_type}; charset=utf-8")
        self.send_header("Content-Length", str(len(body)))
        self.send_header("Content-Security-Policy", "default-src 'self'; img-src data:")
        self.send_header("X-Content-Type-Options", "nosniff")
        self.end_headers()
        self.wfile.write(body)

    def refuse(self, status: int, message: str) -> None:
        self.send(status, "application/json", to_json({"error": message}).encode())

    def send_error(self, code: int, message: str | None = None, explain: str | None = None) -> None:
        self.refuse(code, message or HTTPStatus(code).phrase)

    def drain(self, length: int) -> None:
        """Closing on unread bytes would reset the connection before the refusal is read."""
        self.connection.settimeout(1)
        while length > 0 and (chunk := self.rfile.read(min(length, 2**16))):
            length -= len(chunk)

    def do_GET(self) -> None:
        if not (file := FILES.get(self.route)):
            return self.refuse(HTTPStatus.NOT_FOUND, "GET /, or POST to /parse, /ask or /generate")
        body = (folder_of("gsgdsl.web") / "static" / file[0]).read_bytes()
        self.send(
            HTTPStatus.OK, file[1], body.replace(*AS_ASKING) if self.server.has_database else body
        )

    @with_room
    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not (length.isascii() and length.isdigit()):
            return self.refuse(HTTPStatus.LENGTH_REQUIRED, "the request needs a Content-Length")
        if (size := int(length[:20])) > self.server.most_bytes:
            self.refuse(413, limits.REQUEST.refusal("the request"))
            return self.drain(min(size, MOST_DRAINED))
        body = self.rfile.read(size)
        if self.route not in self.server.routes:
            return self.refuse(HTTPStatus.NOT_FOUND, "POST to /parse, /ask or /generate")
        if self.route == "/ask" and not self.server.answers_to(self.headers.get("Host", "")):
            return self.refuse(HTTPStatus.FORBIDDEN, f"rows are served only at {self.server.url}")
        try:
            request = json.loads(body)
        except (ValueError, RecursionError):
            request = None
        if not isinstance(request, dict):
            return self.refuse(HTTPStatus.BAD_REQUEST, "the request must be a JSON object")
        try:
            with large_stacks():
                future = self.server.workers.submit(
                    with_room(self.server.routes[self.route]), self.server.model, request
                )
            response = future.result()
        except GsgError as problem:
            return self.refuse(HTTPStatus.BAD_REQUEST, problem.diagnostics[0].message)
        except (MemoryError, Stopped):
            return self.refuse(HTTPStatus.SERVICE_UNAVAILABLE, "out of memory, or closing down")
        self.send(HTTPStatus.OK, "application/json", to_json(response).encode())

    def log_message(self, format: str, *args: Any) -> None:
        """Sentences may be private, so requests are not logged."""
