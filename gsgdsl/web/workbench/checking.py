"""In a worker: what the page says of a pair before it is saved."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from gsgdsl.web.labelling.catalogue import Catalogue
from gsgdsl.web.labelling.reviewing import Review
from gsgdsl.web.views.drawing import drawn_pair
from gsgdsl.web.workbench.growing import can_derive
from gsgdsl.web.workbench.pairs import REAL, TESTED, meaning_of, pairs_of
from gsgdsl.web.workbench.project import Project
from gsgdsl.web.worker import Desk
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model


@lru_cache(maxsize=1)
def own_catalogue(model: Model) -> Catalogue:
    return Catalogue(model, model.examples)


def review(desk: Desk, project: Project | None, pair: Example, calls: Any) -> dict[str, Any]:
    """`known` has the pairs with this sentence that the project already has."""
    pairs = project and pairs_of(desk.model, project)
    catalogue = pairs.catalogue if pairs else own_catalogue(desk.model)
    shown = Review(desk.model, catalogue, pair.sentence, pair.context).of(pair.logical_form, calls)
    shown["known"] = []
    if pairs:
        pair = Example(pair.sentence, shown["logical_form"], context=shown.get("context") or None)
        meaning = meaning_of(desk.model, pair)
        shown["known"] = [
            pairs.shown(other) | {"role": role, "agrees": meaning_of(desk.model, other) == meaning}
            for role in (REAL, TESTED)
            for other in pairs.alike(pair, role)
        ]
    return shown


def account(desk: Desk, pair: Example) -> dict[str, Any]:
    """Its derivation, or else whether it lacks a rule or only examples."""
    now = (pair.context or {}).get("now")
    drawn = drawn_pair(desk.model, pair.sentence, pair.logical_form, now)
    return drawn | {"has_rules": bool(drawn["derivation"]) or can_derive(desk.model, pair)}
