"""One request and its response, over ASGI."""

from __future__ import annotations

import asyncio
import json
import re
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from gsgdsl.web import connection
from gsgrt.base.limits import Limit

JSON = "application/json"
MOST_DRAINED = 2**26
POLICY = b"default-src 'self'; img-src data:"

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]

# For an OpenAI client that was given the server's address as it is printed.
ALIASES = {route: f"/v1{route}" for route in ("/chat/completions", "/models")}


class Refusal(Exception):
    def __init__(self, status: int, message: str) -> None:
        super().__init__(message)
        self.status = status


class Exchange:
    def __init__(self, scope: Message, receive: Receive, send: Send) -> None:
        self.receive, self.send = receive, send
        self.method = "GET" if scope["method"] == "HEAD" else scope["method"]
        self.route: str = ALIASES.get(scope["path"]) or scope["path"]
        self.query: bytes = scope["query_string"]
        self.headers: dict[bytes, bytes] = dict(scope["headers"])
        self.is_unread, self.policy = self.method == "POST", POLICY
        self.gone: asyncio.Future[None] = scope[connection.GONE]
        self.body, self.has_begun = b"", False
        self.response_headers: dict[bytes, bytes] = {}

    @contextmanager
    def while_wanted(self) -> Iterator[None]:
        """Cancels the task if the client leaves."""
        task, is_inside = asyncio.current_task(), True

        def cancel(_: object) -> None:
            if task and is_inside:
                task.cancel()

        self.gone.add_done_callback(cancel)
        try:
            yield
        finally:
            is_inside = False  # the callback may be on its way already
            self.gone.remove_done_callback(cancel)

    def header(self, name: bytes) -> str:
        return self.headers.get(name, b"").decode("latin-1")

    def names_us(self, host: str) -> bool:
        """A page elsewhere can have its own name resolved to this machine, and so read answers."""
        named = re.sub(r":\d+$", "", self.header(b"host")).lower()
        return named in ("localhost", host.lower()) or bool(re.fullmatch(r"[\d.]*|\[.*\]", named))

    @property
    def is_from_elsewhere(self) -> bool:
        """Whether a browser says that another origin's page sent it."""
        is_own = self.header(b"origin") in ("", f"http://{self.header(b'host')}")
        return not is_own or self.header(b"sec-fetch-site") in ("cross-site", "same-site")

    async def read(self, limit: Limit) -> dict[str, Any]:
        chunks, size, most_bytes, seconds = [], 0, limit.value, connection.SECONDS_TO_SEND
        stated = int(self.headers.get(b"content-length", 0))  # which the server has checked
        try:
            async with asyncio.timeout(seconds):
                while self.is_unread and max(size, stated) <= most_bytes:
                    chunks.append(await self._chunk())
                    size += len(chunks[-1])
        except TimeoutError:
            self.response_headers[b"connection"] = b"close"
            raise Refusal(408, f"the request took over {seconds} s to arrive") from None
        if max(size, stated) > most_bytes:
            raise Refusal(413, limit.refusal("the request"))
        self.body = b"".join(chunks)
        try:
            request = json.loads(self.body)
        except (ValueError, RecursionError):
            request = None
        if not isinstance(request, dict):
            raise Refusal(400, "the request must be a JSON object")
        return request

    async def _chunk(self) -> bytes:
        message = await self.receive()
        self.is_unread = message.get("more_body", False)
        chunk: bytes = message.get("body", b"")
        return chunk

    async def begin(self, status: int, kind: str) -> None:
        headers = self.response_headers | {
            b"content-type": f"{kind}; charset=utf-8".encode(),
            b"content-security-policy": self.policy,
            b"x-content-type-options": b"nosniff",
        }
        self.has_begun = True
        start = {"type": "http.response.start", "status": status, "headers": [*headers.items()]}
        await self.send(start)

    async def write(self, data: bytes, is_last: bool = False) -> None:
        await self.send({"type": "http.response.body", "body": data, "more_body": not is_last})

    async def break_off(self, event: bytes) -> None:
        """Ends a response that has begun. Only a stream has room for a last word."""
        await self.write(b"" if b"content-length" in self.response_headers else event, is_last=True)

    async def respond(self, status: int, body: bytes, kind: str = JSON) -> None:
        self.response_headers[b"content-length"] = b"%d" % len(body)
        await self.begin(status, kind)
        await self.write(body, is_last=not self.is_unread)
        if self.is_unread:
            await self._drain()
            await self.write(b"", is_last=True)

    async def _drain(self) -> None:
        """Closing on unread bytes would reset the connection before a refusal is read."""
        size = 0
        with suppress(TimeoutError):
            async with asyncio.timeout(connection.SECONDS_TO_SEND):
                while self.is_unread and size < MOST_DRAINED:
                    size += len(await asyncio.wait_for(self._chunk(), 1))
