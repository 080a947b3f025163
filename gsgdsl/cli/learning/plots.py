"""Draws a score's precision against its recall, and its accuracy against its confidence."""

from __future__ import annotations

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

from gsgrt.base.errors import Place, error
from gsgrt.base.files import write_atomically
from gsgrt.scoring.scores import Score

FORMATS = ("png", "svg", "pdf")


def draw_precision(axes: Any, score: Score) -> None:
    points = score.curve or [(0, 0)]
    axes.step([0, *(x for x, _ in points)], [points[0][1], *(y for _, y in points)])
    axes.set(xlim=(0, 100), ylim=(0, 102), xlabel="Recall (%)", ylabel="Precision (%)")
    axes.set_title(f"{score.total} sentences, area {score.area:.1f}")
    axes.grid(alpha=0.3)


def draw_reliability(axes: Any, score: Score) -> None:
    """Each bin is a point, labelled with its number of answers. The diagonal is the ideal."""
    bins = score.reliability
    xs, ys = [one.confidence for one in bins], [100 * one.accuracy for one in bins]
    axes.plot([0, 1], [0, 100], linestyle="--", color="grey", linewidth=1)
    axes.plot(xs, ys, marker="o", clip_on=False)
    for one, x, y in zip(bins, xs, ys, strict=True):
        axes.annotate(str(one.answers), (x, y), (-5, 5), textcoords="offset points", ha="right")
    axes.set(xlim=(0, 1), ylim=(0, 108), xlabel="Confidence", ylabel="Right (%)")
    axes.set_title(f"{score.answered} answers, calibration error {score.calibration_error:.3f}")
    axes.grid(alpha=0.3)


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
        left, right = (figure := Figure(figsize=(10, 4), layout="tight")).subplots(1, 2)
        draw_precision(left, score)
        draw_reliability(right, score)
        figure.savefig(picture := io.BytesIO(), format=kind, dpi=150)
        write_atomically(path, picture.getvalue())

    return draw
