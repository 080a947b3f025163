"""What the teacher is told of the forms, and what makes one of its forms unsound."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from gsgdsl.auto.choosing import as_frames
from gsgdsl.auto.notations import find_notation, notation_of
from gsgdsl.auto.values import listed_values
from gsgdsl.induction.shapes import ShapeReader
from gsgdsl.teaching.wording import spells
from gsgrt.engine.tables import Tables
from gsgrt.forms.notations import Notation, NotationSpec
from gsgrt.forms.terms import Kind, Term, parts
from gsgrt.inputs.corpus import Example, form_of
from gsgrt.inputs.mentions import leaves
from gsgrt.knowledge.frames import Frames, frames_of, label_of, roots_of
from gsgrt.knowledge.json_schema import schema_of
from gsgrt.knowledge.schema_wrappers import schemas_by_tool
from gsgrt.training.fitting.held_out import spread

MOST_SHOWN, MOST_VALUES = 80, 12  # real pairs in a prompt, and values of one slot
LONGEST_TEXT = 16_000  # characters of definitions, past which a prompt has only those it is about
LEAST_USES = 3  # of a label that is covered
UNFIT = "does not fit the schema"

Fault = tuple[str, str]  # a cause to count, and its detail


def compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


class Subject:
    """Forms of any notation, which are known by example and from any grammar."""

    kind, noun, heading = "logic", "logical form", "## The logical forms"
    has_lists = has_follow_ups = False
    topics: Sequence[str] = ("",)  # "" is all of it

    def __init__(self, notation: Notation, real: Sequence[Example], tables: Tables | None) -> None:
        self.notation, self.real, self.tables = notation, real, tables
        self.is_json = notation.spec.name == "json"
        self.pattern = "{...}" if self.is_json else '"..."'

    @cached_property
    def forms(self) -> list[Term]:
        return [form_of(example, self.notation) for example in self.real]

    @cached_property
    def symbols(self) -> set[Term]:
        return {part for form in self.forms for part in parts(form) if part.kind == Kind.NAME}

    @property
    def disclosure(self) -> list[str]:
        """What of the user's the prompts have."""
        return ["the grammar's text"] * bool(self.tables and not self.real)

    def as_value(self, form: str) -> Any:
        """A form as a line of JSON has it."""
        return json.loads(form) if self.is_json or form == "null" else form

    def line(self, example: Example) -> str:
        given = example._as_given()
        before = (given.context or {}).get("previous")
        row = {"sentence": given.sentence, "logical_form": self.as_value(given.logical_form)}
        return json.dumps(
            ({"previous": self.as_value(before)} if before else {}) | row, ensure_ascii=False
        )

    def shown(self, topics: Iterable[str]) -> list[str]:
        """The real pairs of these topics first."""
        wanted = set(topics)
        own = [e for e, f in zip(self.real, self.forms, strict=True) if wanted & self.topics_of(f)]
        own = spread(own, MOST_SHOWN)
        others = spread([e for e in self.real if e not in own], (MOST_SHOWN - len(own)) // 4)
        return list(map(self.line, [*own, *others]))

    def text(self, topics: Iterable[str]) -> str:
        if self.real or not self.tables:
            return f"They are in the {self.notation.spec.name} notation."
        files = self.tables.sources.files
        text = "\n".join([files[self.tables.sources.root], *files.values()])
        return f"This grammar relates sentences to forms.\n\n{text[:LONGEST_TEXT]}"

    def topics_of(self, form: Term) -> set[str]:
        return {""}

    def gaps(self, topic: str, forms: Sequence[Term]) -> list[str]:
        """What could be said, and none of these forms has."""
        return []

    def fault(self, example: Example, form: Term) -> Fault | None:
        heads = (part.kids[0] for part in parts(form) if part.kind in (Kind.APPLY, Kind.BAG))
        new = [h.text for h in heads if h.kind == Kind.NAME and h not in self.symbols]
        return ("has an unknown symbol", new[0]) if new and self.real else None

    def values(self, example: Example, form: Term) -> Iterator[Term]:
        """Those that its sentence must say."""
        for part in parts(form):
            for atom in part.kids[1:]:
                is_new = atom.kind == Kind.NAME and self.real and atom not in self.symbols
                if is_new or atom.kind in (Kind.STRING, Kind.NUMBER):
                    yield atom


class FrameSubject(Subject):
    """Frames that are known from the pairs alone."""

    kind, noun, heading = "frames", "frame", "## The frames"

    def __init__(self, notation: Notation, real: Sequence[Example], frames: Frames) -> None:
        super().__init__(notation, real, None)
        self.frames, self.topics = frames, list(frames.uses) if frames.has_kinds else [""]
        self.has_lists = any(roots_of(form)[1:] for form in self.forms)
        self.has_follow_ups = any("previous" in (example.context or {}) for example in real)

    def topics_of(self, form: Term) -> set[str]:
        return set(map(self.frames.kind_of, roots_of(form))) if self.frames.has_kinds else {""}

    def members(self, topic: str, forms: Iterable[Term]) -> Iterator[Term]:
        roots = (root for form in forms for root in roots_of(form) if root.kind == Kind.BAG)
        own = (root for root in roots if topic in self.topics_of(root))
        return (member for root in own for member in self.frames.members(root))

    def text(self, topics: Iterable[str]) -> str:
        lines = []
        for topic in self.topics:
            values = defaultdict[str, Counter[str]](Counter)
            for member in self.members(topic, self.forms):
                atoms = (kid.text for kid in member.kids[1:] if kid.is_atom)
                values[label_of(member)].update(atoms)
            lines.append(f"{topic or 'Each'} has these labels, here with some of their values:")
            for label, counts in values.items():
                usual = (value for value, _ in counts.most_common(MOST_VALUES))
                lines.append(f"  {label}: {', '.join(usual)}")
        return "\n".join(lines)

    def gaps(self, topic: str, forms: Sequence[Term]) -> list[str]:
        uses = Counter(map(label_of, self.members(topic, forms)))
        labels = dict.fromkeys(map(label_of, self.members(topic, self.forms)))
        return [f"{topic} {label}".strip() for label in labels if uses[label] < LEAST_USES]

    def fault(self, example: Example, form: Term) -> Fault | None:
        if any(root.kind != Kind.BAG for root in roots_of(form)) or not roots_of(form):
            return "is no frame", ""
        if new := self.topics_of(form).difference(self.topics):
            return "has an unknown symbol", min(new)
        return super().fault(example, form)

    def values(self, example: Example, form: Term) -> Iterator[Term]:
        kinds = self.topics_of(form) if self.frames.selector else ()
        return (atom for atom in super().values(example, form) if atom.text not in kinds)


class SchemaSubject(Subject):
    """Calls of tools, or the values of any other JSON Schema."""

    kind, noun, heading = "frames", "JSON value", "## The JSON Schema"

    def __init__(self, schema: str, real: Sequence[Example]) -> None:
        super().__init__(notation_of(NotationSpec("json")), real, None)
        self.source, self.schema, self.has_follow_ups = schema, schema_of(schema), True
        self.tools = {
            name: {key: v for key, v in own["properties"]["arguments"].items() if key != "$id"}
            for name, own in schemas_by_tool(json.loads(schema)).items()
        }
        listed = listed_values(ShapeReader().read(self.schema.root))
        self.closed = {(key, self.notation.read(text)) for key, texts in listed for text in texts}
        if self.tools:
            self.noun, self.heading, self.topics = "tool call", "## The tools", list(self.tools)
            self.pattern, self.has_lists = '{"name": "...", "arguments": {...}}', True

    @property
    def disclosure(self) -> list[str]:
        tools = f"the definitions of {len(self.tools)} tools" if len(self.tools) > 1 else ""
        return [tools or "the schema"]

    def text(self, topics: Iterable[str]) -> str:
        wanted = set(topics if len(self.source) > LONGEST_TEXT else self.tools) or set(self.tools)
        lines = (
            f"{name}: {compact(own) if name in wanted else own.get('description', '')}"
            for name, own in self.tools.items()
        )
        return "\n".join(lines) or self.source

    def calls(self, form: Term) -> list[Any]:
        value = json.loads(self.notation.write(form))
        return [c for c in (value if isinstance(value, list) else [value]) if isinstance(c, dict)]

    def topics_of(self, form: Term) -> set[str]:
        return {str(call.get("name")) for call in self.calls(form)} if self.tools else {""}

    def gaps(self, topic: str, forms: Sequence[Term]) -> list[str]:
        calls = [call for form in forms for call in self.calls(form)]
        given = [c.get("arguments") for c in calls if c.get("name") == topic] if topic else calls
        whole = self.tools[topic] if topic else self.schema.root.contents
        gaps = []
        for key in whole.get("properties", ()) if isinstance(whole, dict) else ():
            seen = [own[key] for own in given if isinstance(own, dict) and key in own]
            listed = {atom.text for label, atom in self.closed if label == key}
            offered = listed.intersection(leaves(whole["properties"][key]))
            lacking = sorted(offered.difference(leaves(seen)))[:MOST_VALUES]
            if lacking or not seen:
                gaps.append(f"{topic} {key} {', '.join(lacking)}".strip())
        return gaps

    def fault(self, example: Example, form: Term) -> Fault | None:
        if fault := self.schema.fault(example.logical_form):
            return UNFIT, fault
        for call in self.calls(form) if self.tools else ():
            tool = self.tools[call["name"]]
            is_closed = "properties" in tool and not tool.get("additionalProperties")
            if is_closed and (new := call["arguments"].keys() - tool["properties"].keys()):
                return UNFIT, f"{call['name']} has no argument {min(new)}"
        return None

    def values(self, example: Example, form: Term) -> Iterator[Term]:
        """A listed value may be said in any words, unless they name another of its list."""
        used, sentence = set(parts(form)), example.sentence
        rivals = (
            (key, atom.text)
            for key, atom in self.closed
            if atom.kind == Kind.STRING and atom not in used and atom.text not in self.tools
        )
        is_follow_up = "previous" in (example.context or {})
        named = {key for key, text in rivals if spells(sentence, text) and not is_follow_up}

        def free(term: Term, key: str) -> Iterator[Term]:
            is_listed = (key, term) in self.closed and key not in named
            if term.kind in (Kind.STRING, Kind.NUMBER) and not is_listed:
                yield term
            is_field = term.kind == Kind.APPLY and term.kids[0].text != "[]"
            for kid in term.kids[1:]:
                yield from free(kid, term.kids[0].text if is_field else key)

        return free(form, "")


def by_example(real: Sequence[Example], tables: Tables | None) -> Subject:
    """For forms that no schema and no database describes."""
    if tables:
        notation = tables.notation
    else:
        spec = find_notation(real)
        notation = notation_of(as_frames(spec, real) or spec)
    frames = frames_of([form_of(example, notation) for example in real], notation.spec.name)
    return FrameSubject(notation, real, frames) if frames else Subject(notation, real, tables)
