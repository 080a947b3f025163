"""What the page shows of a model itself: its grammar, and a few of its sentences."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from gsgdsl.language.syntax.gather import UNSAVED, path_of
from gsgdsl.web.worker import Desk
from gsgrt.engine.tables import Sources
from gsgrt.inputs.follow_ups import is_later_turn

EXAMPLES, LONGEST_EXAMPLE = 5, 60


def files_of(sources: Sources) -> list[dict[str, str]]:
    """The root first, then the project's own, then the shipped ones."""
    names = sorted(sources.files, key=lambda name: (name != sources.root, name[0] == "@", name))
    return [{"name": name, "text": sources.files[name]} for name in names]


def laid_out(sources: Sources) -> Sources:
    """Training does not stop to format the grammar that auto writes."""
    from gsgdsl.formatting import format_text  # Lark is slow to import

    if sources.root != UNSAVED:
        return sources
    text = format_text(sources.files[UNSAVED], UNSAVED)
    return replace(sources, files=sources.files | {UNSAVED: text})


def describe(desk: Desk) -> dict[str, Any]:
    """`rules` has the file and line of each rule, and of each category under the empty rule."""
    from gsgdsl.toolchain.passes import front_end  # Lark and Jinja are slow to import

    trained, examples = desk.model._tables.sources, desk.model.examples
    sources, spec = laid_out(trained), front_end(trained)[0]
    placed = spec if sources == trained else front_end(sources)[0]
    names = {path_of(sources, name): name for name in sources.files}
    rules: dict[str, dict[str, tuple[str, int]]] = {}
    for category in placed.categories.values():
        pairs = zip(spec.categories[category.name].rules, category.rules, strict=True)
        places = {"": category.place} | {rule.text: moved.place for rule, moved in pairs}
        rules[category.name] = {
            text: (names[at.file], at.line) for text, at in places.items() if at.file in names
        }
    sentences = list(dict.fromkeys(e.sentence for e in examples if not is_later_turn(e)))
    short = [own for own in sentences if len(own) <= LONGEST_EXAMPLE] or sentences
    shown = short[:: -(-len(short) // EXAMPLES) or 1]
    return {"files": files_of(sources), "rules": rules, "examples": shown, "pairs": len(examples)}
