"""What each route does, and who may use it."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from itertools import starmap
from typing import Any

from gsgdsl.resources import folder_of
from gsgdsl.web import answers
from gsgdsl.web.chat.completions import Completions
from gsgdsl.web.chat.replies import error_body
from gsgdsl.web.exchange import JSON, Exchange, Message, Receive, Refusal, Send
from gsgdsl.web.page_routes import PAGE_ROUTES, PRIVATE, READING, WRITING, PageRoutes
from gsgdsl.web.pool import Busy, Pool
from gsgdsl.web.views.describing import describe
from gsgdsl.web.workbench.watching import Workbench
from gsgdsl.web.worker import WorkerFailed
from gsgrt.base import limits
from gsgrt.base.errors import GsgError, error
from gsgrt.base.strict_json import to_json

STATIC = folder_of("gsgdsl.web") / "static"
FILES = {"/": "index.html"} | {f"/{file.name}": file.name for file in STATIC.iterdir()}
KINDS = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
PROXIED = (b"forwarded", b"x-forwarded-for")
ROUTES = "GET / or /health, or POST to /parse, /ask, /generate or /v1/chat/completions"


def is_chat(exchange: Exchange) -> bool:
    return exchange.route.startswith("/v1/")


@dataclass
class Routes:
    """An ASGI application."""

    pool: Pool
    bench: Workbench | None
    host: str
    url: str
    is_loopback: bool
    has_database: bool
    timeout: float | None  # for each sentence
    min_confidence: float | None
    completions: Completions
    page: PageRoutes
    description: dict[str, Any] | None = None  # of a model that has no project

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        exchange = Exchange(scope, receive, send)
        try:
            self.admit(exchange)
            return await self.route(exchange)
        except Refusal as refusal:
            status, message = refusal.status, str(refusal)
        except GsgError as problem:
            status, message = 400, problem.diagnostics[0].message
        except RecursionError:
            status, message = 400, "the request is nested too deeply"
        except (Busy, WorkerFailed) as problem:
            status, message = 503, str(problem)
        except asyncio.CancelledError:  # the client has left, or the server would wait no longer
            status, message = 503, "the server is closing down"
        body = error_body(status, message) if is_chat(exchange) else to_json({"error": message})
        if exchange.has_begun:
            return await exchange.break_off(f"\ndata: {body}\n\n".encode())
        if status == 503:
            exchange.response_headers[b"retry-after"] = b"1"
        await exchange.respond(status, body.encode())

    async def route(self, exchange: Exchange) -> None:
        if is_chat(exchange):
            with exchange.while_wanted():
                return await self.completions(exchange)
        kind = JSON
        if exchange.method == "POST":
            body = await self.post(exchange)
        elif exchange.method != "GET":
            raise Refusal(501, ROUTES)
        elif name := FILES.get(exchange.route):
            body = (STATIC / name).read_text(encoding="utf-8")
            kind = KINDS[name.partition(".")[2]]
        else:
            body = await self.get(exchange)
        await exchange.respond(200, body.encode(), kind)

    def shows_rows(self, exchange: Exchange) -> bool:
        """Or a database's values as they are now."""
        route = exchange.route
        return route == "/ask" or (route == "/project/reading" and self.has_database)

    def admit(self, exchange: Exchange) -> None:
        if self.bench:
            exchange.policy += b"; frame-ancestors 'none'"
            if not exchange.names_us(self.host):
                raise Refusal(403, f"the workbench is served only at {self.url}")
            is_link = (exchange.method, exchange.route) == ("GET", "/")
            if exchange.is_from_elsewhere and not is_link:
                raise Refusal(403, "the workbench takes no requests from other origins")
        elif self.shows_rows(exchange) and self.is_loopback and not exchange.names_us(self.host):
            raise Refusal(403, f"rows are served only at {self.url}")
        elif is_chat(exchange) and (fallback := self.completions.fallback):
            # Or any page could spend the server's key, and write pairs into its log.
            if exchange.is_from_elsewhere:
                raise Refusal(403, "the fallback takes no requests from other origins")
            is_guarded = self.is_loopback and (fallback.key or self.completions.log)
            if is_guarded and not exchange.names_us(self.host):
                raise Refusal(403, f"the fallback is served only at {self.url}")

    async def get(self, exchange: Exchange) -> str:
        if exchange.route == "/health":
            if self.pool.packed is None:
                raise Refusal(503, "the server has no model")
            fallback = self.completions.fallback
            relayed = {"at_fallback": fallback.in_flight} if fallback else {}
            return to_json({"status": "ok", **self.pool.report(), **relayed})
        if exchange.route != "/project":
            raise Refusal(404, ROUTES)
        if self.bench and exchange.query == f"known={self.bench.version}".encode():
            return "null"
        state = self.bench.state if self.bench else await self.model_state(exchange)
        return to_json({**state, "asks": self.has_database})

    def is_direct(self, exchange: Exchange) -> bool:
        """A model's grammar and training sentences may be private, so they stay on this machine."""
        is_proxied = any(map(exchange.header, PROXIED))
        return self.is_loopback and exchange.names_us(self.host) and not is_proxied

    async def model_state(self, exchange: Exchange) -> dict[str, Any]:
        if not self.is_direct(exchange):
            return {}
        self.description = self.description or await self.pool.call(describe)
        return self.description

    async def post(self, exchange: Exchange) -> str:
        route = exchange.route
        if route not in answers.TEXTS and route not in PAGE_ROUTES:
            raise Refusal(404, ROUTES)
        request = await exchange.read(limits.REQUEST)
        if route in answers.TEXTS:
            with exchange.while_wanted():
                return await self.answer(route, request)
        if route in WRITING:
            self.admit_writing(exchange)
            return to_json(await self.page(route, request))
        if not self.bench and (
            route in READING or (route in PRIVATE and not self.is_direct(exchange))
        ):
            raise Refusal(403, "this needs a project's folder")
        with exchange.while_wanted():
            return to_json(await self.page(route, request))

    def admit_writing(self, exchange: Exchange) -> None:
        if not (self.bench and self.bench.may_write):
            raise Refusal(403, "changing the pairs needs a project's folder, served with --write")
        # No page elsewhere can send this type without asking first.
        if exchange.header(b"content-type").partition(";")[0].strip().lower() != JSON:
            raise Refusal(415, f"the Content-Type must be {JSON}")

    async def answer(self, route: str, request: dict[str, Any]) -> str:
        if route == "/ask" and not self.has_database:
            raise error("the server has no database: start it with --database")
        task = answers.task_of(route, request, self.min_confidence, self.timeout)
        if (texts := answers.batch_of(route, request)) is None:
            text = answers.field(request, answers.TEXTS[route], str)
            return await self.pool.call(answers.answer, task, text)
        outcomes = await self.pool.make([(answers.answer, (task, text)) for text in texts])
        return '{"results": [' + ", ".join(starmap(answers.in_place, outcomes)) + "]}"
