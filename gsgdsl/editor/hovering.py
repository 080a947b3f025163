"""What to show of a name: its declaration and, for a transformation, the derived inverse."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from gsgdsl.editor.documents import Entry
from gsgdsl.editor.inverses import drops_a_part, inverse_of
from gsgdsl.editor.names import NAMED, Name, Names, Use
from gsgdsl.language.cases import Case
from gsgdsl.language.declare import Declarations
from gsgdsl.language.resolve import collecting, stage_of
from gsgdsl.language.syntax.parse import Statement, parse_statement
from gsgrt.base.errors import Diagnostic

MOST_LINES = 16
NEEDED = ("infix", "prefix", "class_", "transform", "composition")


def block(lines: list[str]) -> str:
    more = [f"# and {len(lines) - MOST_LINES} more lines"] * (len(lines) > MOST_LINES)
    return "\n".join(["````gsg", *lines[:MOST_LINES], *more, "````"])


def lines_of(entry: Entry) -> Iterator[str]:
    """With the comment above it, unless that is the file's own, below the version."""
    document = entry.document
    first, last = document.line_at(entry.start), document.line_at(entry.end)
    above = (document.lines[line] for line in reversed(range(first)))
    comment = list(itertools.takewhile(lambda line: line.startswith("#"), above))
    if not document.lines[first - len(comment) - 1].startswith("gsg "):
        yield from reversed(comment)
    yield from document.lines[first : last + 1]


def parsed(entry: Entry) -> Statement:
    parse_statement(statement := replace(entry.statement))
    if statement.kind == "replace":
        statement.tree = statement.tree.children[0]
    return statement


def declarations_in(names: Names) -> tuple[Declarations, set[str]]:
    """Of all that a transformation can depend on, whatever is wrong with the rest of the grammar.

    Also gives the transformations that have an error, or use one that has.
    """
    declarations, faulty, statements = Declarations(), set[str](), []
    entries = [entry for entry in names.entries if entry.reading.kind in NEEDED]
    for entry in entries:
        subject, problems = entry.reading.subject, list[Diagnostic]()
        if subject and subject.declares:
            effective = names.declarations(Name(subject.kind, subject.text))
            if not any(use.entry is entry for use in effective):
                continue
        with collecting(problems, entry.statement):
            statements.append((parsed(entry), entry))
    for statement, entry in sorted(statements, key=lambda pair: stage_of(pair[0])):
        with collecting(problems := [], statement):
            getattr(declarations, statement.kind)(statement, *statement.tree.children)
        own = [one.text for one in entry.reading.mentions if one.kind == "transformation"]
        if problems or faulty.intersection(own):
            faulty.update(own[:1])
    return declarations, faulty


def cases_at(names: Names, use: Use) -> list[Case]:
    """Of a named transformation, or of the clause that an arrow is in."""
    entry, mention = use
    declarations, faulty = declarations_in(names)
    if mention.kind == "transformation":
        known = declarations.spec.transformations
        return [] if mention.text in faulty else known.get(mention.text, [])
    with collecting([], entry.statement):
        statement = parsed(entry)
        for node in statement.tree.below("clauses"):
            if node.meta.start_pos <= mention.start < node.meta.end_pos:
                return declarations.clauses(statement, node)
    return []


def describe(names: Names, use: Use) -> str:
    """In Markdown, or nothing."""
    mention, sections = use.mention, []
    is_arrow = mention.parent == "clause" and use.entry.reading.kind != "feature"
    if mention.kind in NAMED and not (name := names.name_of(use)).scope:
        entries = {id(one.entry): one.entry for one in names.declarations(name)}.values()
        if lines := [line for entry in entries for line in lines_of(entry)]:
            sections.append(block(lines))
    if (mention.kind == "transformation" or is_arrow) and (cases := cases_at(names, use)):
        inverses = list(map(inverse_of, cases))
        drops = any(map(drops_a_part, cases))
        title = "Its inverse" + ", where `?` is any part and `...` any number of them" * drops
        sections += [f"{title}:", block(inverses)]
    return "\n\n".join(sections)
