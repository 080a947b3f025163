"""The options of training."""

from __future__ import annotations

from dataclasses import dataclass

from gsgrt.errors import error, near_match

# What the default model adds to the paper's. docs/accuracy.md measures each.
REFINEMENTS = ("senses",)


@dataclass(frozen=True)
class Settings:
    iterations: int = 10
    chains: int = 1
    seed: int = 0
    without: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for option in ("iterations", "chains"):
            if getattr(self, option) < 1:
                raise error(f"{option} must be at least 1")
        for name in self.without:
            if name not in (*REFINEMENTS, "all"):
                hint = near_match(name, REFINEMENTS) or f"choose from all, {', '.join(REFINEMENTS)}"
                raise error(f"there is no refinement {name}", hint=hint)

    @property
    def refinements(self) -> list[str]:
        return [name for name in REFINEMENTS if not {name, "all"}.intersection(self.without)]
