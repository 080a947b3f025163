"""Sends a request on to a language model as it came, and its response back as it comes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import aclosing

import httpx

from gsgdsl.web.chat.replies import EVENTS
from gsgdsl.web.exchange import JSON, Exchange, Refusal
from gsgrt.base import limits
from gsgrt.base.errors import error

KEY = "GSG_FALLBACK_KEY"
KEY_HEADERS = (b"authorization", b"api-key", b"x-api-key")
SHORTEST_KEY = 8  # a shorter one only stands in for a key, and could be any word
TIMEOUT = httpx.Timeout(600, connect=10)
NOT_SENT_ON = re.compile(
    rb"host|connection|keep-alive|te|trailer|upgrade|expect|transfer-encoding|accept-encoding"
    rb"|content-length|content-type|cookie|origin|referer|forwarded|(x-forwarded|proxy|sec)-.*"
)
SENT_BACK = re.compile(rb"cache-control|retry-after.*|(x|openai)-.*")
LAST_EVENT = re.compile(rb"^data: ?\[DONE\]", re.MULTILINE)


def failure_of(problem: httpx.HTTPError) -> Refusal:
    """The library's own words may have the address or a header."""
    if isinstance(problem, httpx.ConnectError | httpx.ConnectTimeout):
        return Refusal(502, "the fallback cannot be reached")
    if isinstance(problem, httpx.TimeoutException):
        return Refusal(504, "the fallback took too long to answer")
    return Refusal(502, f"the fallback's answer broke off ({type(problem).__name__})")


class Fallback:
    def __init__(self, url: str) -> None:
        try:
            self.url = httpx.URL(url)
        except httpx.InvalidURL:
            self.url = httpx.URL()
        is_port = 0 < (self.url.port or 1) < 2**16
        if not (self.url.scheme in ("http", "https") and self.url.host and is_port):
            hint = "give the base URL that a client would have, such as http://localhost:8080/v1"
            raise error("--fallback is not an HTTP address", hint=hint)
        self.key = os.environ.get(KEY, "").strip()
        if not re.fullmatch(r"[!-~]*", self.key):
            raise error(f"{KEY} has a character that no key has")
        is_local = re.fullmatch(r"localhost|127(\.\d+){3}|::1", self.url.host)  # and needs no proxy
        self.client = httpx.AsyncClient(
            follow_redirects=False,
            trust_env=not is_local,
            limits=httpx.Limits(max_keepalive_connections=32),
        )
        self.in_flight, self.most_in_flight = 0, limits.QUEUE.value

    def keys_for(self, exchange: Exchange) -> list[bytes]:
        given = (exchange.headers.get(name, b"").rpartition(b" ")[2] for name in KEY_HEADERS)
        return [key for key in (self.key.encode(), *given) if len(key) >= SHORTEST_KEY]

    def request_for(self, exchange: Exchange) -> httpx.Request:
        """Built apart from the client, which would add the cookies of other people's responses."""
        headers = {k: v for k, v in exchange.headers.items() if not NOT_SENT_ON.fullmatch(k)}
        headers[b"content-type"] = JSON.encode()
        if self.key:
            headers = {name: value for name, value in headers.items() if name not in KEY_HEADERS}
            headers[b"authorization"] = f"Bearer {self.key}".encode()
        base = self.url.path.rstrip("/").removesuffix("/chat/completions") or "/v1"
        return httpx.Request(
            exchange.method,
            self.url.copy_with(path=base + exchange.route.removeprefix("/v1")),
            headers=headers,
            content=exchange.body,
            extensions={"timeout": TIMEOUT.as_dict()},
        )

    async def relay(self, exchange: Exchange, note: Callable[[bytes], None] | None = None) -> None:
        """`note` is given the body of a good response, before the client has all of it."""
        if self.in_flight >= self.most_in_flight:
            raise Refusal(503, limits.QUEUE.refusal("the fallback's queue"))
        self.in_flight += 1
        try:
            sending = self.client.send(self.request_for(exchange), stream=True)
            async with aclosing(await sending) as response:
                await self.respond(exchange, response, note)
        except httpx.HTTPError as problem:
            raise failure_of(problem) from None
        finally:
            self.in_flight -= 1

    async def respond(
        self, exchange: Exchange, response: httpx.Response, note: Callable[[bytes], None] | None
    ) -> None:
        if 300 <= (status := response.status_code) < 400:  # which the client would follow
            message = f"the fallback redirects ({status}): give --fallback its final address"
            raise Refusal(502, message)
        keys = self.keys_for(exchange)

        def masked(data: bytes) -> bytes:
            for key in keys:
                data = data.replace(key, b"***")
            return data

        for name, value in response.headers.raw:
            if SENT_BACK.fullmatch(name.lower()):
                exchange.response_headers.setdefault(name.lower(), masked(value))
        kind = response.headers.get("content-type", JSON).partition(";")[0].strip()
        if not (kind == EVENTS and response.is_success):
            body = await response.aread()
            if note and response.is_success:
                note(body)
            return await exchange.respond(
                status, body if response.is_success else masked(body), kind
            )

        await exchange.begin(status, kind)
        seen, rest = bytearray(), b""
        async for chunk in response.aiter_bytes():
            # Only whole lines go on, so that an error can follow them.
            lines, end, rest = (rest + chunk).rpartition(b"\n")
            if note:
                seen += chunk
                if LAST_EVENT.search(lines):  # at which the client may leave
                    note(bytes(seen))
                    note = None
            await exchange.write((masked(lines) if b'"error"' in lines else lines) + end)
        if note:
            note(bytes(seen))
        await exchange.write(masked(rest), is_last=True)
