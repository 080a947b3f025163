"""Draws a score's precision against its recall."""

from __future__ import annotations

import io
from collections.abc import Callable
from pathlib import Path

from gsgrt.base.errors import Place, error
from gsgrt.base.files import write_atomically
from gsgrt.scoring.scores import Score

FORMATS = ("png", "svg", "pdf")


def curve_drawer(path: Path) -> Callable[[Score], None]:
    """Fails at once, and not after the long work that gives the score."""
    if (kind := path.suffix[1:].lower()) not in FORMATS:
        raise error(f"a picture's name must end in .{', .'.join(FORMATS)}", Place(str(path)))
    try:
        from matplotlib.figure import Figure
    except ImportError:
        hint = "in gsgdsl's folder, run: pip install '.[plot]'"
        raise error("--curve needs Matplotlib", hint=hint) from None

    def draw(score: Score) -> None:
        points = score.curve or [(0, 0)]
        axes = (figure := Figure(figsize=(5, 4), layout="tight")).subplots()
        axes.step([0, *(x for x, _ in points)], [points[0][1], *(y for _, y in points)])
        axes.set(xlim=(0, 100), ylim=(0, 102), xlabel="Recall (%)", ylabel="Precision (%)")
        axes.set_title(f"{score.total} sentences, area {score.area:.1f}")
        axes.grid(alpha=0.3)
        figure.savefig(picture := io.BytesIO(), format=kind, dpi=150)
        write_atomically(path, picture.getvalue())

    return draw
