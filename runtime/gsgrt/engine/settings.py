"""What a user can ask of training. `plan.py` resolves it."""

from __future__ import annotations

from dataclasses import dataclass

from gsgrt.base.errors import error, near_match

# What the default model adds to the paper's. docs/accuracy.md measures each.
MECHANISMS = (
    *("averaging", "alignment", "anchors", "senses", "spelling", "stems", "skipping"),
    *("sorts", "corrections", "guards", "text", "spans", "calibration", "compounds"),
    *("classes", "lending", "endings", "variations", "implications"),
)
# The ranker's features, which are turned off in the same way.
PROVIDERS = (
    *("expectations", "translations", "paraphrases", "agreement", "queries", "rows"),
    *("precedents", "likeness"),
)
RETIRED = (
    "lexemes",
    "templates",
    "arguments",
    "conjuncts",
    "context",
    "governors",
)  # off in new models
IN_USE = (*MECHANISMS, *PROVIDERS)
REFINEMENTS = (*IN_USE, *RETIRED)
SCORINGS = ("generative", "loglinear", "frequencies")  # the last is now the same as the second


@dataclass(frozen=True)
class Settings:
    iterations: int = 20
    chains: int | None = None
    seed: int = 0
    without: tuple[str, ...] = ()
    scoring: str | None = None  # by default, the grammar's

    def __post_init__(self) -> None:
        for option in ("iterations", "chains"):
            if (count := getattr(self, option)) is not None and count < 1:
                raise error(f"{option} must be at least 1")
        if self.scoring not in (None, *SCORINGS):
            raise error(
                f"there is no scoring {self.scoring}", hint=f"choose from {', '.join(SCORINGS)}"
            )
        for name in self.without:
            if name not in (*REFINEMENTS, "all"):
                hint = near_match(name, IN_USE) or f"choose from all, {', '.join(IN_USE)}"
                raise error(f"there is no refinement {name}", hint=hint)
