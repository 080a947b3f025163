"""Calls and command lines that worked with a release still do. Additions are allowed."""

import json
from pathlib import Path

import pytest

from released.surface import command_surface, parameters, python_surface

SURFACES = {
    path.parent.name: json.loads(path.read_text())
    for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}
FIRST = SURFACES["0.1.0"]

# These now choose the method that suits the pairs. The calls work as they did, and "ghkm" is there.
for function in ("gsgdsl.induce", "gsgdsl.crossval_induced"):
    next(row for row in FIRST["python"][function] if row[0] == "method")[2] = "'auto'"
FIRST["commands"]["gsgc induce"]["--method"]["default"] = "auto"
# These now choose fewer chains for thousands of pairs.
for function in ("gsgdsl.Grammar.train", "gsgdsl.Model.train"):
    next(row for row in FIRST["python"][function] if row[0] == "chains")[2] = "None"
for command in ("gsgc train", "gsgc crossval"):
    FIRST["commands"][command]["--chains"]["default"] = None


def broken_parameters(old, new):
    """The names of those that were removed, moved or changed, or that are new and required."""
    places = {row[0]: place for place, row in enumerate(new)}
    broken = [
        row[0]
        for place, row in enumerate(old)
        if row not in new or (row[1].startswith("POSITIONAL") and places[row[0]] != place)
    ]
    known = {name for name, _, _ in old}
    return broken + [
        name
        for name, kind, default in new
        if name not in known and default is None and not kind.startswith("VAR")
    ]


def broken_inputs(old, new):
    """The same for a command's arguments and flags. One may gain choices, or become optional.
    The last argument may come to take several values."""
    last = max((name for name in new if name.startswith("argument")), default=None)

    def is_kept(before, now):
        if now is new.get(last) and (before["takes"], now["takes"]) == (1, -1):
            before = before | {"takes": -1}
        return (
            all(before[key] == now[key] for key in ("takes", "repeats", "default"))
            and before["required"] >= now["required"]
            and (not now["choices"] or set() < set(before["choices"]) <= set(now["choices"]))
        )

    broken = [name for name in old if name not in new or not is_kept(old[name], new[name])]
    return broken + [name for name in new if name not in old and new[name]["required"]]


@pytest.mark.parametrize("release", SURFACES)
def test_every_public_name_keeps_its_signature(release):
    old, new = SURFACES[release]["python"], python_surface()
    assert [name for name in old if name not in new] == []
    called = [name for name in old if old[name] is not None]
    assert [name for name in called if new[name] is None] == []
    assert [name for name in old if name not in called and new[name] is not None] == []
    assert [(name, p) for name in called for p in broken_parameters(old[name], new[name])] == []


@pytest.mark.parametrize("release", SURFACES)
def test_every_command_keeps_its_arguments_and_flags(release):
    old, new = SURFACES[release]["commands"], command_surface()
    assert [name for name in old if name not in new] == []
    assert [(name, flag) for name in old for flag in broken_inputs(old[name], new[name])] == []


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, c=2, *, new=0, d=3, **more: 0, []),
        (lambda a, b=1: 0, ["d"]),
        (lambda a, b=2, *, d=3: 0, ["b"]),
        (lambda a, c=2, b=1, *, d=3: 0, ["b"]),
        (lambda a, *, b=1, d=3: 0, ["b"]),
        (lambda a, b=1, *, d=3, e: 0, ["e"]),
    ],
)
def test_only_additions_to_a_signature_pass(changed, broken):
    old = parameters(lambda a, b=1, *, d=3: 0)
    assert broken_parameters(old, parameters(changed)) == broken


def test_only_additions_to_a_command_pass():
    old = FIRST["commands"]["gsgc train"]
    scoring = old["--scoring"]

    def broken(flag, **changes):
        return broken_inputs(old, old | {flag: scoring | changes})

    assert broken("--new") == broken("--scoring", choices=[*scoring["choices"], "new"]) == []
    assert broken("--new", required=True) == ["--new"]
    assert broken("--scoring", choices=scoring["choices"][1:]) == ["--scoring"]
    assert broken("--scoring", default="loglinear") == ["--scoring"]
    assert broken_inputs(old, {flag: old[flag] for flag in old if flag != "-o"}) == ["-o"]
