"""The folder beside the output, which has each prompt, its reply, and what came of it.

A reply is on disk before it is read, so no run pays for it again. The output is only ever added
to, so a person's edits stay.
"""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from gsgrt.base.errors import Place, error
from gsgrt.base.files import (
    PathLike,
    check_writable,
    read_bytes,
    read_text,
    unwritable,
    write_atomically,
)

WRITE, LABEL, REWORD = "write", "label", "reword"


@dataclass
class Prompt:
    number: int
    round: int
    kind: str
    now: str
    wanted: int  # pairs
    items: list[list[str]]  # the sentence and any form that each numbered line stands for
    sent: int = 0  # tokens
    received: int = 0
    is_read: bool = False
    rejects: dict[str, int] = field(default_factory=dict)


def append(path: Path, rows: Iterable[dict[str, Any]]) -> None:
    if text := "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows):
        before = read_text(path) if path.exists() else ""
        write_atomically(path, (before + text).encode())


class Ledger:
    def __init__(self, output: PathLike) -> None:
        check_writable(output)
        self.output, self.folder = Path(output), Path(f"{os.fspath(output)}.teaching")
        self.file, self.rejected = self.folder / "ledger.json", self.folder / "rejects.jsonl"
        try:
            rows = json.loads(read_bytes(self.file)) if self.file.exists() else []
            self.prompts = [Prompt(**row) for row in rows]
        except (ValueError, TypeError) as problem:
            hint = "move its folder away to start afresh; the pairs so far are kept"
            raise error(f"the file is damaged ({problem})", Place(str(self.file)), hint) from None
        if not self.output.exists():  # so the replies make it again, for nothing
            self.rejected.unlink(missing_ok=True)
            for prompt in self.prompts:
                prompt.is_read = False

    def prompt_file(self, prompt: Prompt) -> Path:
        return self.folder / f"{prompt.number:02}.prompt.txt"

    def reply_file(self, prompt: Prompt) -> Path:
        return self.folder / f"{prompt.number:02}.reply.txt"

    def reply(self, prompt: Prompt) -> str:
        return read_text(path).strip() if (path := self.reply_file(prompt)).exists() else ""

    @property
    def tokens(self) -> int:
        return sum(prompt.sent + prompt.received for prompt in self.prompts)

    @property
    def rejects(self) -> dict[str, int]:
        counts = sum((Counter(prompt.rejects) for prompt in self.prompts), Counter[str]())
        return dict(counts.most_common())

    def save(self) -> None:
        rows = json.dumps(list(map(asdict, self.prompts)), ensure_ascii=False, indent=1)
        write_atomically(self.file, rows.encode())

    def add_round(self, prompts: Iterable[tuple[Prompt, str]]) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as problem:
            raise unwritable(self.folder, problem) from None
        for prompt, text in prompts:
            prompt.number = len(self.prompts) + 1
            write_atomically(self.prompt_file(prompt), text.encode())
            if not self.reply_file(prompt).exists():
                write_atomically(self.reply_file(prompt), b"")
            self.prompts.append(prompt)
        self.save()

    def keep_reply(self, prompt: Prompt, text: str, sent: int, received: int) -> None:
        write_atomically(self.reply_file(prompt), (text.strip() or "(nothing)").encode() + b"\n")
        prompt.sent, prompt.received = prompt.sent + sent, prompt.received + received
        self.save()

    def settle(
        self, prompt: Prompt, pairs: list[dict[str, Any]], rejects: list[dict[str, Any]]
    ) -> None:
        append(self.output, pairs)
        append(self.rejected, rejects)
        prompt.is_read, prompt.rejects = True, dict(Counter(row["cause"] for row in rejects))
        self.save()
