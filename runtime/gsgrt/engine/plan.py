"""Every choice that training makes before it starts. A model stores it, and `gsgc show` prints it.

Nothing later infers a mode from the size of the corpus, from the notation or from a weight.
"""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import TypeVar

from gsgrt.engine.settings import MECHANISMS, PROVIDERS, SCORINGS, Settings
from gsgrt.engine.tables import Tables

T = TypeVar("T")
NEAR_MISSES = 0.4  # the confidence below which four near misses in five are, in the shipped tasks
UNCHECKED = 0.6  # the same where no real pair has checked the judge, for 97 right answers in 100
LEAST_SENTENCES = 20  # with fewer, a judge is better left as it was shipped
LEAST_TURNS = 20  # with fewer, edits are better left to the rules of thumb
WITH_ONE_WEIGHT = {"expectations", "translations", "agreement"}  # so a few hundred lists fit them


def setting(default: T, reason: str) -> T:
    return field(default=default, metadata={"reason": reason})


@dataclass(frozen=True)
class Plan:
    without: tuple[str, ...] = setting((), "what was turned off; further training keeps it so")
    mechanisms: tuple[str, ...] = setting(MECHANISMS, "what is added to the paper's model")
    long_entries: bool = setting(True, "a lexicon's phrase may be longer than `up to` allows")

    seed: int = setting(Settings.seed, "one seed gives one model")
    iterations: int = setting(Settings.iterations, "passes over the pairs in each chain")
    chains: int = setting(8, "averaging steadies rare counts, so more pairs need fewer")
    span_passes: int = setting(8, "over the pairs, for the span scores; fewer if they are many")
    variations: int = setting(0, "times that each pair's texts are swapped, if the pairs are few")

    guesses: int = setting(40, "the most symbols that a rare word is guessed among; pairs lower it")
    beam: int = setting(0, "the most sets of one symbol on one span, or 0 for no limit")
    exact_steps: int = setting(25_000, "an exact search gets this long before the beam or pruning")
    listed: int = setting(
        1, "the fewest forms that are sought; a search with no span scores needs many"
    )
    rivals: int = setting(10, "the most forms that are listed besides those asked for")
    margin: float = setting(2.0, "in log probability: a rival is at most this far below the best")

    reranks: bool = setting(False, "the ranker's weights are fitted; or else the search decides")
    providers: tuple[str, ...] = setting((), "the ranker's features, besides the search's scores")
    ranker_precision: float = setting(1.5, "of the Gaussian prior on each of the ranker's weights")

    follows: bool = setting(False, "the pairs have dialogues, so the weights of edits are fitted")

    judges: bool = setting(True, "the confidence is the judge's; or else it is the form's share")
    judge_precision: float = setting(20.0, "of the prior that keeps the judge as it was shipped")
    abstain: float = setting(0.0, "the threshold of confidence, or 0 if it is fitted")
    declined: float = setting(0.015, "the share of right answers that a fitted threshold may cost")

    trusts_teacher: bool = setting(False, "taught pairs are held out, since real ones are too few")
    folds: int = setting(4, "each is parsed by a quick model of the others")
    held_out: int = setting(120, "no further fold is parsed once this many pairs have been")

    def __str__(self) -> str:
        lines = []
        for entry in fields(self):
            value = getattr(self, entry.name)
            shown = (", ".join(value) or "none") if isinstance(value, tuple) else str(value).lower()
            lines.append(f"  {entry.name + ' = ' + shown:26}  # {entry.metadata['reason']}")
        return "\n".join(lines)

    def has(self, mechanism: str) -> bool:
        return mechanism in self.mechanisms

    def lends(self, tables: Tables) -> bool:
        """Only between classes of words. Without any, a rare word's meaning is too often wrong."""
        return self.has("lending") and any(family.paradigm for family in tables.families)

    @property
    def evidence(self) -> str:
        """Names the shipped weights that suit its providers."""
        return next((own for own in ("likeness", "precedents") if own in self.providers), "search")

    @property
    def settings(self) -> Settings:
        """Those that resolve to this plan."""
        scoring = SCORINGS[self.reranks]
        return Settings(self.iterations, self.chains, self.seed, self.without, scoring)

    @property
    def samples(self) -> int:
        """How many of a chain's last passes are averaged."""
        return (self.iterations + 1) // 2 if self.has("averaging") else 1

    def quick(self) -> Plan:
        """For the model of one fold."""
        return replace(
            self,
            chains=min(self.chains, 2),
            iterations=min(self.iterations, 10),
            span_passes=min(max(self.span_passes, 3), 5),
            variations=0,
        )


def resolve(
    settings: Settings,
    tables: Tables,
    pairs: int,
    has_trees: bool,
    has_database: bool,
    later_turns: int = 0,
    has_frames: bool = False,
    has_vectors: bool = False,
    trusts_teacher: bool = False,
) -> Plan:
    def is_on(name: str) -> bool:
        return {name, "all"}.isdisjoint([*settings.without, *tables.without])

    def within_budget(visits: int, least: int, most: int) -> int:
        return min(max(round(visits / max(pairs, 1)), least), most)

    span_budget = (17_000, 4) if has_vectors else (11_000, 2)  # a network learns more slowly
    plan = Plan(
        settings.without,
        tuple(filter(is_on, MECHANISMS)),
        seed=settings.seed,
        iterations=settings.iterations,
        chains=settings.chains or within_budget(5_000, 2, Plan.chains),
        span_passes=within_budget(*span_budget, min(max(settings.iterations // 2, 4), 8)),
        guesses=0 if tables.weights else within_budget(40_000, 0, Plan.guesses),
        beam=tables.beam,
        judges=is_on("calibration"),
        trusts_teacher=trusts_teacher,
    )
    if later_turns >= LEAST_TURNS and plan.judges:
        plan = replace(plan, follows=True, margin=6.0, held_out=2000)
    if (settings.scoring or tables.scoring) == SCORINGS[0]:
        return plan
    if has_frames and not (tables.weights or tables.beam or has_trees):
        if not is_on("precedents"):
            return plan
        # Their weights arrive trained, so the held-out pairs need only adjust them.
        providers = list(filter(is_on, ["precedents", *["likeness"] * has_vectors]))
        return replace(
            plan,
            variations=within_budget(500, 0, 2) * plan.has("variations"),
            exact_steps=60_000,
            rivals=20,
            margin=9.0,
            reranks=True,
            providers=tuple(providers),
            ranker_precision=10.0,
            abstain=float(tables.abstain)
            or (UNCHECKED if trusts_teacher else NEAR_MISSES) * plan.judges,
            held_out=max(plan.held_out, 400),
        )
    can_serve = {
        "expectations": not tables.weights,
        "translations": not tables.weights and not tables.has_flat_prior,
        "paraphrases": tables.has_flat_prior,
        "agreement": has_trees,
        "rows": has_database,
    }
    offered = {*tables.notation.providers, "agreement", "rows"}
    providers = [p for p in PROVIDERS if p in offered and can_serve.get(p, True) and is_on(p)]
    # A list that is ranked again gains little from being exact, and more from being long.
    return replace(
        plan,
        beam=tables.beam or 30,
        exact_steps=0 if tables.beam else plan.exact_steps,
        listed=30 if tables.beam and not plan.has("spans") else 1,
        rivals=30 if tables.beam else plan.rivals,
        margin=14.0 if tables.beam else 8.0,
        reranks=True,
        providers=tuple(providers),
        judges=True,
        abstain=float(tables.abstain),
        held_out=2000 if plan.follows or not WITH_ONE_WEIGHT.issuperset(providers) else 400,
    )
