"""The runtime of gsgdsl. The names in `__all__` are public, and its modules are internal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gsgrt.base.errors import GsgError, GsgWarning
from gsgrt.base.garbage import in_bulk
from gsgrt.former_modules import register

if TYPE_CHECKING:
    from gsgrt.base.files import PathLike
    from gsgrt.model import Model

__all__ = ["GsgError", "GsgWarning", "load"]


def load(path: PathLike) -> Model:
    """Opens a model as `gsgdsl.load` does, but with no compiler, and writes nothing.

    A model that has no tables of this release's version is compiled again if gsgdsl is installed.
    """
    with in_bulk():
        from gsgrt.loading import open_model  # which building the package must do without

        return open_model(path)


register(__name__)
