"""A language model behind the OpenAI chat protocol."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from time import sleep
from typing import Any, NamedTuple

import httpx

from gsgrt.base.errors import GsgError, error

KEYS = "GSG_TEACHER_KEY", "OPENAI_API_KEY"
TRIES, FIRST_WAIT, LONGEST_WAIT = 6, 0.5, 600.0  # the waits are in seconds
TIMEOUT = httpx.Timeout(1800, connect=10)  # a model on a CPU may write for many minutes
PASSING = 408, 409, 429, 500, 502, 503, 504, 529
# Servers differ in which of these they take, and some refuse a limit beyond their context.
LIMIT_FIELDS = "max_tokens", "max_completion_tokens", ""
CHARACTERS_A_TOKEN = 3  # for a server that does not count


class Completion(NamedTuple):
    text: str
    sent: int  # tokens
    received: int


def tokens_in(text: str) -> int:
    return -(-len(text) // CHARACTERS_A_TOKEN)


def chat_url(address: str) -> httpx.URL:
    """From a server's address, its base URL, or the whole route."""
    with suppress(httpx.InvalidURL):
        url = httpx.URL(address)
        if url.scheme in ("http", "https") and url.host:
            base = url.path.rstrip("/").removesuffix("/chat/completions") or "/v1"
            return url.copy_with(path=f"{base}/chat/completions")
    raise error("the teacher is no URL", hint="write it as http://localhost:11434/v1")


def asked_wait(response: httpx.Response) -> float | None:
    """`Retry-After` has seconds or a date."""
    text = response.headers.get("retry-after", "")
    with suppress(ValueError):
        return max(0.0, float(text))
    with suppress(ValueError, TypeError):
        return max(0.0, (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds())
    return None


def completion_in(response: httpx.Response, prompt: str) -> Completion | None:
    try:
        body = response.json()
        text, usage = body["choices"][0]["message"].get("content") or "", body.get("usage") or {}
        if isinstance(text, list):
            text = "".join(part.get("text", "") for part in text)
        text = text.encode(errors="replace").decode()
        sent, received = usage.get("prompt_tokens"), usage.get("completion_tokens")
        return Completion(text, int(sent or tokens_in(prompt)), int(received or tokens_in(text)))
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


class Endpoint:
    def __init__(self, address: str, model: str, say: Callable[[str], None]) -> None:
        self.url, self.model, self.say = chat_url(address), model, say
        self.name = str(self.url.copy_with(userinfo=b"", query=None))
        self._key = next(filter(None, map(os.environ.get, KEYS)), "").strip()
        if not (self._key.isascii() and self._key.isprintable()):
            raise error(f"the key in {' or '.join(KEYS)} has characters that no key has")
        self._limit_fields = list(LIMIT_FIELDS)

    def without_secrets(self, text: str) -> str:
        """A server may repeat what it was sent."""
        secrets = self._key, self.url.password, *self.url.params.values()
        for secret in (own for own in secrets if len(own) > 3):
            text = text.replace(secret, "***")
        return text

    def failure(self, cause: str, hint: str = "") -> GsgError:
        cause = " ".join(self.without_secrets(cause).split())[:400]
        again = "the same command goes on from here, and asks nothing twice"
        return error(f"the teacher at {self.name} {cause}", hint=hint or again)

    def refusal(self, response: httpx.Response) -> GsgError:
        hints = {
            401: f"put its key in {' or '.join(KEYS)}",
            404: "check --teacher-model, and that the URL is the base one, which often ends in /v1",
        }
        hint = "name the address that it moved to" * response.is_redirect
        cause = f"answered {response.status_code}: {response.text}"
        return self.failure(cause, hints.get(response.status_code, hint))

    def post(self, prompt: str, most_tokens: int) -> httpx.Response:
        body: dict[str, Any] = {
            "model": self.model,
            "messages": [{"role": "user", "content": prompt}],
        }
        headers = {"Authorization": f"Bearer {self._key}"} if self._key else {}
        while True:
            limit = {field: most_tokens} if (field := self._limit_fields[0]) else {}
            response = httpx.post(self.url, json=body | limit, headers=headers, timeout=TIMEOUT)
            if not (field and response.status_code in (400, 422) and "tokens" in response.text):
                return response
            del self._limit_fields[0]

    def complete(self, prompt: str, most_tokens: int) -> Completion:
        for attempt in range(1, TRIES + 1):
            wait = FIRST_WAIT * 2 ** (attempt - 1)
            try:
                response = self.post(prompt, most_tokens)
            except httpx.HTTPError as problem:
                failure = self.failure(f"did not answer: {problem or type(problem).__name__}")
                if isinstance(problem, httpx.ConnectError) and attempt > 1:
                    break
            else:
                if response.is_success and (completion := completion_in(response, prompt)):
                    return completion._replace(text=self.without_secrets(completion.text))
                failure = self.refusal(response)
                if not (response.is_success or response.status_code in PASSING):
                    break
                wait = wait if (asked := asked_wait(response)) is None else asked
                if wait > LONGEST_WAIT:
                    raise self.failure(f"asks to be left alone for {wait:.0f} s")
            if attempt < TRIES:
                self.say(f"{failure.diagnostics[0].message}; trying again in {wait:.1f} s")
                sleep(wait)
        raise failure
