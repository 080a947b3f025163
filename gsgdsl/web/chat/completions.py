"""The routes under /v1, and who answers each request to them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING
from urllib.parse import quote

from gsgdsl.web.chat import replies
from gsgdsl.web.chat.deciding import Decision, decide
from gsgdsl.web.chat.pair_log import PairLog
from gsgdsl.web.chat.requests import optional, read_chat
from gsgdsl.web.exchange import Exchange, Refusal
from gsgdsl.web.pool import Pool
from gsgdsl.web.views.reading import plain_reason
from gsgdsl.web.worker import WorkerFailed
from gsgrt.base import limits
from gsgrt.base.strict_json import to_json

if TYPE_CHECKING:
    from gsgdsl.web.chat.fallback import Fallback

ANSWERED_BY, REASON = b"x-answered-by", b"x-fallback-reason"
LONGEST_REASON = 200  # characters


@dataclass
class Completions:
    pool: Pool
    min_confidence: float | None
    timeout: float | None  # for each sentence
    fallback: Fallback | None
    log: PairLog | None

    async def __call__(self, exchange: Exchange) -> None:
        exchange.response_headers[ANSWERED_BY] = b"local"
        if (exchange.method, exchange.route) == ("POST", "/v1/chat/completions"):
            await self.complete(exchange)
        elif (exchange.method, exchange.route) != ("GET", "/v1/models"):
            raise Refusal(404, "GET /v1/models, or POST to /v1/chat/completions")
        elif self.fallback:  # whose names are the ones that a request must have
            exchange.response_headers[ANSWERED_BY] = b"fallback"
            await self.fallback.relay(exchange)
        else:
            await exchange.respond(200, to_json(replies.MODELS).encode())

    async def complete(self, exchange: Exchange) -> None:
        request = await exchange.read(limits.CHAT)
        chat = read_chat(request, bool(self.fallback))
        is_streamed = optional(request, "stream", bool, False)
        with_usage = bool(optional(request, "stream_options", dict, {}).get("include_usage"))
        decision = Decision(chat.obstacle)
        try:
            if not chat.obstacle:
                decision = await self.pool.call(decide, chat, self.min_confidence, self.timeout)
        except WorkerFailed as problem:
            if not self.fallback:
                raise
            decision = Decision(str(problem))

        if self.fallback and not decision.calls:
            reason = quote(decision.reason[:LONGEST_REASON], " ,:;()'\"", errors="replace").strip()
            exchange.response_headers |= {ANSWERED_BY: b"fallback", REASON: reason.encode()}
            keys = self.fallback.keys_for(exchange)
            note = partial(self.log.note, chat, decision, keys) if self.log else None
            return await self.fallback.relay(exchange, note)
        if decision.calls:
            message = replies.calling(list(decision.calls))
        else:
            message = replies.declining(plain_reason(decision.reason), decision.missing)
        if is_streamed:
            events = replies.stream(message, decision.confidence, with_usage)
            return await exchange.respond(200, events.encode(), replies.EVENTS)
        await exchange.respond(200, replies.completion(message, decision.confidence).encode())
