"""What a grammar says about how its language is typed."""

from __future__ import annotations

from dataclasses import dataclass, field

# What a phrase can do in a dialogue. docs/context.md says what each means.
TURNS = ("instead", "also", "remove", "any", "yes", "it", "correction", "and")
# And what a word can show that a request does.
ACTS = ASK, UNDO, ALTER, LOOK = "ask", "undo", "alter", "look"
CUES = (*TURNS, *ACTS)


@dataclass
class Usage:
    negations: list[str] = field(default_factory=list)  # words that are never filler
    courtesies: list[str] = field(default_factory=list)  # that may open or close any sentence
    readings: list[tuple[str, str]] = field(default_factory=list)  # as typed, and as meant
    disjunctions: list[str] = field(default_factory=list)  # past which a negation goes on
    stopwords: list[str] = field(default_factory=list)  # that never name a value
    cues: dict[str, list[str]] = field(default_factory=dict)  # the phrases of each of CUES
