"""All that decides a model."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gsgrt.databases.database import Database
from gsgrt.engine.counts import Hdp
from gsgrt.engine.plan import LEAST_SENTENCES, Plan, resolve
from gsgrt.engine.settings import Settings
from gsgrt.engine.tables import Tables
from gsgrt.inputs.corpus import Example
from gsgrt.inputs.follow_ups import is_later_turn
from gsgrt.knowledge.frames import Frames
from gsgrt.knowledge.given import Knowledge


@dataclass
class Training:
    tables: Tables
    examples: Sequence[Example]
    knowledge: Knowledge
    settings: Settings
    earlier: dict[str, Hdp] | None = None  # chains start from what these counts favour
    database: Database | None = None
    second: Tables | None = None  # a grammar that learns from the same pairs, to vote
    frames: Frames | None = None  # once the examples are turns
    long_entries: bool = True  # which a model of format 1 goes on without

    def plan(self) -> Plan:
        has_trees, has_database = bool(self.knowledge.trees), bool(self.database)
        real = [example for example in self.examples if not example._is_taught]
        trusts_teacher = len(real) < min(LEAST_SENTENCES, len(self.examples))
        trusted = self.examples if trusts_teacher else real
        turns = sum(map(is_later_turn, trusted)) if self.frames else 0
        given = has_trees, has_database, turns, bool(self.frames), bool(self.knowledge.encoder)
        plan = resolve(self.settings, self.tables, len(self.examples), *given, trusts_teacher)
        return replace(plan, long_entries=self.long_entries)

    def fingerprint(self) -> bytes:
        given = self.tables.fingerprint, self.examples, self.knowledge, self.plan(), self.earlier
        marks = [(e.marks, e.context, e._is_taught) for e in self.examples]
        return hashlib.sha256(ascii((given, marks)).encode()).digest()
