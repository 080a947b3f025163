"""The options of training."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from gsgrt.base.errors import error, near_match

# What the default model adds to the paper's. docs/accuracy.md lists them.
GENERATIVE = (
    *("averaging", "alignment", "anchors", "senses", "spelling", "stems", "skipping"),
    *("sorts", "corrections", "guards", "text", "spans", "calibration", "compounds"),
)
# The kinds of feature of a log-linear model, which are turned off in the same way.
FEATURES = (
    "lexemes",
    "templates",
    "arguments",
    "conjuncts",
    "context",
    "agreement",
    "governors",
    "paraphrases",
    "expectations",
    "queries",
    "rows",
)
REFINEMENTS = (*GENERATIVE, *FEATURES)
SCORINGS = ("generative", "loglinear", "frequencies")
OF_FORMAT_1 = {
    *("averaging", "alignment", "anchors", "senses", "spelling", "stems", "skipping"),
    *("lexemes", "templates", "arguments", "conjuncts", "context", "agreement", "governors"),
}


def reads_long_entries(refinements: Collection[str]) -> bool:
    """Whether a lexicon entry may have more words than its preterminal allows.

    Spelling makes an entry of every copied text. A model of format 1 has nothing but that limit to
    keep those out of other slots, and is known by its refinements, which saving and training keep.
    """
    return not ("spelling" in refinements and OF_FORMAT_1.issuperset(refinements))


def usual_chains(pairs: int) -> int:
    """Averaging steadies rare counts, which matter less in a large corpus."""
    return 8 if pairs < 2000 else 4 if pairs < 4000 else 2


@dataclass(frozen=True)
class Settings:
    iterations: int = 20
    chains: int = 8
    seed: int = 0
    without: tuple[str, ...] = ()
    scoring: str = SCORINGS[0]

    def __post_init__(self) -> None:
        for option in ("iterations", "chains"):
            if getattr(self, option) < 1:
                raise error(f"{option} must be at least 1")
        if self.scoring not in SCORINGS:
            raise error(
                f"there is no scoring {self.scoring}", hint=f"choose from {', '.join(SCORINGS)}"
            )
        for name in self.without:
            if name not in (*REFINEMENTS, "all"):
                hint = near_match(name, REFINEMENTS) or f"choose from all, {', '.join(REFINEMENTS)}"
                raise error(f"there is no refinement {name}", hint=hint)

    @property
    def refinements(self) -> list[str]:
        return [name for name in REFINEMENTS if not {name, "all"}.intersection(self.without)]

    @property
    def samples(self) -> int:
        """How many of a chain's last passes are averaged."""
        return (self.iterations + 1) // 2 if "averaging" in self.refinements else 1
