"""Says why a value breaks a schema. Of a union's branches, it blames the one that was meant."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Any

from gsgrt.inputs.context import Names

Fault = Any  # a PlainFault, or a ValidationError of jsonschema, which is slow to import


def path_text(path: Sequence[str | int]) -> str:
    return "".join(f"/{step}" for step in path) or "/"


def shortened(text: str) -> str:
    return text if len(text) <= 200 else f"{text[:100]} ... {text[-95:]}"


def listed_values(fault: Fault) -> list[Any]:
    """Those that would have passed, if it is the fault of a `const` or an `enum`."""
    if fault.validator == "const":
        return [fault.validator_value]
    return list(fault.validator_value) if fault.validator == "enum" else []


def distance(union: Fault, faults: list[Fault]) -> tuple[int, ...]:
    """How far the value is from a branch: in its type, its tag, its keys, and then in the rest."""
    depth = len(union.absolute_path)
    own = [fault for fault in faults if len(fault.absolute_path) == depth]
    members = [fault for fault in faults if len(fault.absolute_path) == depth + 1]
    discriminator = union.schema.get("discriminator")
    tag = discriminator.get("propertyName") if isinstance(discriminator, dict) else None
    return (
        any(fault.validator == "type" or fault.context for fault in own),
        any(fault.absolute_path[-1] == tag for fault in members),
        sum(fault.validator == "const" for fault in members),
        sum(len(listed_values(fault)) == 1 for fault in members),
        sum(fault.validator in ("required", "additionalProperties") for fault in own),
        sum(bool(listed_values(fault)) for fault in [*own, *members]),
        len(faults),
    )


def causes(fault: Fault) -> list[Fault]:
    """Itself, or for a union the faults of its nearest branch."""
    branches: dict[int, list[Fault]] = {}
    for inner in fault.context:
        branches.setdefault(next(iter(inner.relative_schema_path), -1), []).extend(causes(inner))
    if not branches:
        return [fault]
    nearest = min(branches.values(), key=lambda faults: distance(fault, faults))
    is_other_type, *tags = distance(fault, nearest)[:4]
    if is_other_type:
        return [fault]
    if any(tags) and (joint := unknown_tag(nearest, list(branches.values()))):
        return [joint]
    return nearest


def unknown_tag(nearest: list[Fault], branches: list[list[Fault]]) -> Fault | None:
    """One fault that lists the tags of all the branches, if the value has none of them."""
    for fault in filter(listed_values, nearest):
        others = (other for faults in branches for other in faults if other is not fault)
        alike = (other for other in others if other.absolute_path == fault.absolute_path)
        if tags := [tag for other in alike for tag in listed_values(other)]:
            joint = copy(fault)
            joint.validator, joint.validator_value = "enum", [*listed_values(fault), *tags]
            joint.message = f"{fault.instance!r} is not one of {joint.validator_value!r}"
            return joint
    return None


def lacking(fault: Fault) -> list[str]:
    """The required keys that its object lacks. One of an inner object follows that one's key."""
    if fault.validator != "required":
        return []
    path = [step for step in fault.absolute_path if isinstance(step, str)][1:]
    return [".".join([*path, key]) for key in fault.validator_value if key not in fault.instance]


def is_listed(fault: Fault, names: Mapping[str, Names]) -> bool:
    """Whether a value that an `enum` lacks is one of the request's names."""
    keys = [step for step in fault.absolute_path if isinstance(step, str)]
    listed = names.get(keys[-1], ()) if keys and fault.validator == "enum" else ()
    return any(fault.instance == (own if isinstance(own, str) else own[0]) for own in listed)


def describe(faults: Iterable[Fault]) -> str:
    """The outermost, or nothing."""
    leaves = (cause for fault in faults for cause in causes(fault))
    fault = min(leaves, key=lambda leaf: len(leaf.absolute_path), default=None)
    return f"at {path_text(fault.absolute_path)}, {shortened(fault.message)}" if fault else ""
