"""The features by which a model that is trained on dialogues ranks a turn's edits."""

from __future__ import annotations

import math
import re
from functools import cache

from gsgrt.dialogue.edits import Edit
from gsgrt.dialogue.turn import Turn
from gsgrt.engine.parameters import Features
from gsgrt.forms.terms import Term
from gsgrt.inputs.mentions import says
from gsgrt.knowledge.frames import atoms_of, label_of, roots_of

START = {"rules": 1.0}
WORD = 0.5  # the value of a word's feature, which makes its weight slower to grow


def features_of(turn: Turn, edits: list[Edit]) -> list[Features]:
    """Values are alike, but for the one that stands for no preference."""
    split, typed, frames = turn.parser.tables.splitter.split, turn.cued.typed, turn.frames
    words = sorted(set(split(typed).words))
    # A prompt's question comes last.
    asking = sorted(set(split(re.split(r"[.!?]\s+(?=\w)", turn.prompt)[-1]).words))

    @cache
    def of_change(member: Term) -> Features:
        label, atoms = label_of(member), atoms_of(member)
        value = "any" if atoms == [turn.experience.anything] else "some"
        facts = {
            "set": True,
            "filled": label in turn.labels,
            "named": label in turn.named,
            "asked": label in turn.asked,
            "in the turn": all(says(typed, atom.text) for atom in atoms),
            "in the prompt": all(says(turn.prompt, atom.text) for atom in atoms),
            "new": member not in turn.experience.members[turn.kind],
        }
        true = [fact for fact, holds in facts.items() if holds]
        features = {f"{value}: {fact}, {own}": 1.0 for fact in true for own in ("", label)}
        features[f"{value}: all of {true} with {sorted(turn.roles)}"] = 1
        features[f"{value}: all of {true}"] = 1
        source = f"{value} {facts['in the turn']}"
        features[f"{source}, support"] = math.log(turn.experience.support(member, words) + 0.02)
        for word in words:
            features[f"{source}, said {word}"] = features[f"{source} {label}, said {word}"] = WORD
            if len(atoms) == 1 and not facts["in the turn"]:
                features[f"{label} {atoms[0].text}, said {word}"] = 1
        return features | {f"{source} {label}, asked {word}": WORD for word in asking}

    table = []
    for edit in edits:
        members = frames.members(roots_of(edit.form)[-1])
        changes = [member for member in members if member not in turn.members]
        features = {"rules": edit.score, edit.name: 1, f"changes {min(len(changes), 3)}": 1}
        features |= {f"{edit.name} with {role}": 1 for role in turn.roles}
        if frames.has_kinds:
            kind = frames.kind_of(roots_of(edit.form)[-1])
            features[f"{edit.name} from {turn.kind} to {kind}"] = 1
            features |= {f"{edit.name}, said {word}": WORD for word in words}
        for name, value in (pair for member in changes for pair in of_change(member).items()):
            features[name] = features.get(name, 0) + value
        table.append(features)
    return table
