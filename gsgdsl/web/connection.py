"""One client's connection: when it is closed, and whether the client is still there.

A client that has left and one that has only finished sending look alike until something is
written, which the first answers with a reset. All responses begin with the same bytes, so those
are sent ahead, one at a time.
"""

from __future__ import annotations

import asyncio
import socket
from typing import Any, cast

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

SECONDS_TO_SEND = 30  # for a request's head, and again for its body
IDLE_SECONDS = 75  # longer than proxies keep a connection, so that they are the ones to close it
PROBE_SECONDS = 0.1
OPENING = b"HTTP/1.1 "
GONE = "gsgdsl.gone"  # in a request's scope: a future that is done once its client has left


class ProbingTransport:
    """A transport that can send the opening of the next response ahead of the rest."""

    def __init__(self, transport: asyncio.Transport) -> None:
        self.transport, self.sent_ahead, self.is_responding = transport, 0, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self.transport, name)

    def write(self, data: bytes) -> None:
        self.transport.write(data[self.sent_ahead :])
        self.sent_ahead = 0
        self.is_responding = self.is_responding or not data.startswith(OPENING + b"100")

    def probe(self) -> None:
        if not self.is_responding and (byte := OPENING[self.sent_ahead :][:1]):
            self.transport.write(byte)
            self.sent_ahead += 1

    def was_reset(self) -> bool:
        stream = self.transport.get_extra_info("socket")
        return bool(stream.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR))


class Connection(HttpToolsProtocol):
    """Uvicorn's own waits for a request without end, and closes when the client stops sending."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        self.wire = ProbingTransport(transport)
        super().connection_made(cast(asyncio.Transport, self.wire))
        self.gone: asyncio.Future[None] = self.loop.create_future()
        self.timer: asyncio.TimerHandle | None = None
        self.unanswered = 0
        self.is_in_body = self.is_half_closed = False
        self.close_after(SECONDS_TO_SEND)

    def close_after(self, seconds: float | None) -> None:
        if self.timer:
            self.timer.cancel()
        self.timer = self.loop.call_later(seconds, self.wire.abort) if seconds else None

    def connection_lost(self, exc: Exception | None) -> None:
        super().connection_lost(exc)
        self.close_after(None)
        self.gone.set_result(None)

    def on_message_begin(self) -> None:
        super().on_message_begin()
        cast(dict[str, Any], self.scope)[GONE] = self.gone
        if not self.unanswered:
            self.close_after(SECONDS_TO_SEND)

    def on_headers_complete(self) -> None:
        super().on_headers_complete()
        self.unanswered, self.is_in_body = self.unanswered + 1, True
        self.close_after(None)

    def on_message_complete(self) -> None:
        super().on_message_complete()
        self.is_in_body = False

    def on_response_complete(self) -> None:
        super().on_response_complete()
        self.unanswered, self.wire.is_responding = self.unanswered - 1, False
        if not self.unanswered:
            self.close_after(IDLE_SECONDS)
        if self.is_half_closed and not self.owes_answer:
            self.transport.close()

    def pause_writing(self) -> None:
        super().pause_writing()
        self.close_after(IDLE_SECONDS)

    def resume_writing(self) -> None:
        super().resume_writing()
        self.close_after(None if self.unanswered else IDLE_SECONDS)

    @property
    def owes_answer(self) -> bool:
        """To a request that has come whole."""
        return self.unanswered > self.is_in_body

    def eof_received(self) -> bool:  # type: ignore[override]
        """Whether to stay open."""
        if self.owes_answer and not self.is_half_closed:
            self.is_half_closed = True
            self.watch(0)
        return self.owes_answer

    def watch(self, count: int) -> None:
        """There are few bytes to probe with, so the time between them doubles."""
        if self.transport.is_closing():
            return
        if count.bit_count() <= 1:
            self.wire.probe()
        if self.wire.was_reset():
            self.wire.abort()
        else:
            self.loop.call_later(PROBE_SECONDS, self.watch, count + 1)
