"""The loop of teaching: plan a round, get its replies, check them, train, and plan again."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gsgdsl.teaching import Taught
from gsgdsl.teaching.checks import Checker
from gsgdsl.teaching.endpoint import Endpoint, tokens_in
from gsgdsl.teaching.ledger import LABEL, Ledger, Prompt
from gsgdsl.teaching.rounds import Planner
from gsgdsl.teaching.subjects import Subject
from gsgrt.base.errors import GsgWarning, Place, error
from gsgrt.base.files import read_text
from gsgrt.base.progress import Progress
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example, form_of, read_pairs
from gsgrt.knowledge.lexicon import Entry
from gsgrt.knowledge.taught import sentence_key
from gsgrt.model import Model

MILESTONES = 0.55, 0.8, 1.0  # shares of the pairs, after each round
NEAR_ENOUGH = 0.1  # a share that is not worth a round of its own
LEAST_PAIRS = 10  # to train on
LEAST_YIELD = 0.1  # of a round, below which the teacher is of no use
TOKENS_A_PAIR, TOKENS_OF_THOUGHT = 120, 6000  # the most that a reply may take


@dataclass
class Course:
    subject: Subject
    grammar: Grammar
    options: dict[str, Any]  # of training
    real: Sequence[Example]
    lexicon: Sequence[Entry]
    tests: Sequence[str]
    unlabelled: Sequence[str]
    ledger: Ledger
    endpoint: Endpoint | None
    pairs: int
    tokens: int | None
    now: str
    about: str
    say: Callable[[str], None]
    progress: Progress
    has_told: bool = False

    def taught(self) -> list[Example]:
        """As the file has them now, since a person may have edited it."""
        output = self.ledger.output
        pairs = read_pairs([output]) if output.exists() and read_text(output).strip() else []
        if pairs and not (self.ledger.prompts or any(pair._is_taught for pair in pairs)):
            raise error(
                "the file has pairs that no model wrote", Place(str(output)), "name another"
            )
        for pair in (pair for pair in pairs if not pair._is_null):
            form_of(pair, self.subject.notation)
        return [replace(pair, _is_taught=True) for pair in pairs]

    def train(self, pairs: Sequence[Example], **options: Any) -> Model:
        """All the pairs count as real, so that any may be held out."""
        plain = [replace(pair, _is_taught=False) for pair in pairs if not pair._is_null]
        nulls = [pair.sentence for pair in pairs if pair._is_null]
        with warnings.catch_warnings(action="ignore", category=GsgWarning):
            return self.grammar.train(plain, off_topic=nulls, **self.options | options)

    def underivable(self, pairs: list[Example]) -> set[str]:
        if not (pairs and self.subject.tables):
            return set()
        model = self.train([*self.real, *pairs], iterations=1, chains=1, without=("all",))
        return {pair.sentence for pair in model.underivable}

    def plan(self, taught: Sequence[Example], number: int) -> None:
        """Adds a round's prompts, unless the pairs are enough."""
        goals = (round(share * self.pairs) for share in MILESTONES)
        least = len(taught) + NEAR_ENOUGH * self.pairs
        if not (goal := next((goal for goal in goals if goal > least), 0)):
            return
        pairs, model = [*self.real, *taught], None
        if sum(not pair._is_null for pair in pairs) >= LEAST_PAIRS:
            model = self.train(pairs, iterations=10, chains=2, progress=self.progress)
            if tried := (trial := model._learned.calibration).held_out:
                self.say(f"with {len(pairs)} pairs, {trial.right} of {tried} held out are right")
        done = {sentence_key(s) for p in self.ledger.prompts if p.kind == LABEL for s, _ in p.items}
        done.update(map(sentence_key, (*self.tests, *(pair.sentence for pair in pairs))))
        left = [sentence for sentence in self.unlabelled if sentence_key(sentence) not in done]
        planner = Planner(self.subject, pairs, model, number, self.now, self.about)
        self.ledger.add_round(planner.prompts(goal - len(taught), left))

    def tell(self) -> None:
        """What leaves the machine, before any of it does."""
        sent = [*self.subject.disclosure, *["your description of the users"] * bool(self.about)]
        sent += [f"up to {len(self.real)} of your pairs"] * bool(self.real)
        sent += [f"up to {len(self.unlabelled)} unlabelled sentences"] * bool(self.unlabelled)
        where = "the prompts have"
        if self.endpoint:
            where = f"sending to {self.endpoint.name}, for {self.endpoint.model}:"
        if not self.has_told:
            self.say(f"{where} {', '.join(sent)}. Each prompt is kept in {self.ledger.folder}")
        self.has_told = True

    def ask(self, prompt: Prompt) -> bool:
        """False if it has to wait for a person, or for more tokens."""
        self.tell()
        if not self.endpoint:
            return False
        text = read_text(self.ledger.prompt_file(prompt))
        most = TOKENS_OF_THOUGHT + TOKENS_A_PAIR * prompt.wanted
        if self.tokens is not None:
            most = min(most, self.tokens - self.ledger.tokens - tokens_in(text))
            if most < TOKENS_A_PAIR:
                self.say(f"the budget of {self.tokens} tokens is spent")
                return False
        self.ledger.keep_reply(prompt, *self.endpoint.complete(text, most))
        return True

    def read_replies(self) -> tuple[int, list[Path]]:
        """How many pairs they added, and the prompts that have no reply."""
        checker, added, waiting = None, 0, list[Path]()
        for prompt in (prompt for prompt in self.ledger.prompts if not prompt.is_read):
            taught = self.taught()
            self.progress("Teaching", len(taught), self.pairs)
            if not (self.ledger.reply(prompt) or (not waiting and self.ask(prompt))):
                waiting.append(self.ledger.prompt_file(prompt))
                continue
            checker = checker or Checker(self.subject, self.tests, self.lexicon, self.underivable)
            had, room = [*self.real, *taught], self.pairs - len(taught)
            rows, rejects = checker.read(prompt, self.ledger.reply(prompt), had, room)
            self.ledger.settle(prompt, rows, rejects)
            added += len(rows)
        return added, waiting

    def run(self) -> Taught:
        prompts = self.ledger.prompts
        while True:
            wanted = sum(prompt.wanted for prompt in prompts if not prompt.is_read)
            is_whole = all(not p.is_read for p in prompts if p.round == prompts[-1].round)
            added, waiting = self.read_replies()
            taught, planned = self.taught(), len(prompts)
            if not waiting and is_whole and added < LEAST_YIELD * wanted:
                self.say(f"stopping, since only {added} of a round's {wanted} pairs were sound")
            elif not waiting:
                self.plan(taught, prompts[-1].round + 1 if prompts else 1)
            if len(prompts) == planned:
                return Taught(len(taught), self.ledger.rejects, self.ledger.tokens, tuple(waiting))
