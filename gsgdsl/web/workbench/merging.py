"""Merges two revisions of a grammar's text: the user's edits, and the rules that new pairs need.

Statements are matched by their names and rules by their children. Only a rule that both have
changed is compared token by token. Where they clash, the user's text stays.
"""

from __future__ import annotations

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterable

TOKEN = re.compile(r"""\s*(?:#.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|->|\w+|\S)""")
NAMED = ("preterminal", "feature", "transform", "extend", "value", "import", "class", "schema")
DEFINITION = re.compile(r"(?:preterminal |feature |transform |value |(?=[A-Z]))(\w+)")

Tokens = list[str]  # each with the white space before it
Parts = dict[tuple[str, int], Tokens]  # by name, and by how many before it have that name


def bare(tokens: Iterable[str]) -> list[str]:
    return [token.strip() for token in tokens]


def code_in(tokens: Tokens) -> list[str]:
    return [token for token in bare(tokens) if not token.startswith("#")]


def numbered(parts: Iterable[Tokens], name_of: Callable[[list[str]], list[str]]) -> Parts:
    found, counts = Parts(), Counter[str]()
    for part in parts:
        name = " ".join(name_of(code_in(part)))
        found[name, counts[name]] = part
        counts[name] += 1
    return found


def statements_in(tokens: Tokens) -> Parts:
    """Each begins in the first column, and has the comments above it."""
    statements: list[Tokens] = [[]]
    for token in tokens:
        if token.removesuffix(token.lstrip()).endswith("\n") and code_in(statements[-1]):
            statements.append([])
        statements[-1].append(token)
    return numbered(statements, lambda code: code[: 1 + any(word in NAMED for word in code[:1])])


def rules_in(tokens: Tokens) -> Parts:
    """The first is the statement's heading."""
    rules: list[Tokens] = [[]]
    for token in tokens:
        rules += [[]] * (token.strip() == "->")
        rules[-1].append(token)

    def children(code: list[str]) -> list[str]:
        ends = [at for at, word in enumerate(code) if word in ("for", "e")]
        return code[: min(ends, default=None)] if code[:1] == ["->"] else []

    return numbered(rules, children)


def merged_tokens(base: Tokens, ours: Tokens, theirs: Tokens) -> Tokens:
    def edits(side: Tokens) -> list[tuple[int, int, Tokens]]:
        steps = difflib.SequenceMatcher(None, bare(base), bare(side), autojunk=False).get_opcodes()
        return [(start, end, side[a:b]) for kind, start, end, a, b in steps if kind != "equal"]

    def clashes(start: int, end: int, new: Tokens) -> bool:
        return any(
            (a < end and start < b) or (a, b, bare(own)) == (start, end, bare(new))
            for a, b, own in our_edits
        )

    our_edits, tokens, position = edits(ours), list[str](), 0
    their_edits = [edit for edit in edits(theirs) if not clashes(*edit)]
    for start, end, new in sorted(their_edits + our_edits, key=lambda edit: edit[:2]):
        tokens += base[position:start] + new
        position = end
    return tokens + base[position:]


def merged_parts(
    base: Parts, ours: Parts, theirs: Parts, merge: Callable[[Tokens, Tokens, Tokens], Tokens]
) -> Parts:
    """A part that we dropped comes back only if they changed it."""
    order = list(ours)
    for before, name in zip([None, *theirs], theirs, strict=False):
        if name not in ours:
            order.insert(0 if before is None else order.index(before) + 1, name)
    merged = Parts()
    for name in order:
        old, own, new = (side.get(name, []) for side in (base, ours, theirs))
        if bare(new) in (bare(old), bare(own)):
            merged[name] = own
        elif bare(own) == bare(old) or not own:
            merged[name] = new
        else:
            merged[name] = merge(old, own, new) if old and new else own
    return merged


def flattened(parts: Parts) -> Tokens:
    return [token for part in parts.values() for token in part]


def merged_rules(base: Tokens, ours: Tokens, theirs: Tokens) -> Tokens:
    return flattened(merged_parts(rules_in(base), rules_in(ours), rules_in(theirs), merged_tokens))


def undefined(statements: Parts) -> list[tuple[str, int]]:
    """The categories and features that one side dropped, and the other still uses."""
    subjects = {key: found[1] for key in statements if (found := DEFINITION.fullmatch(key[0]))}
    used = set(code_in(flattened(statements)))
    used -= {subject for key, subject in subjects.items() if statements[key]}
    return [key for key, subject in subjects.items() if subject in used]


def text_of(tokens: Tokens) -> str:
    """A comment ends its line, whichever side's token has come to follow it."""
    text = ""
    for before, token in zip(["", *tokens], tokens, strict=False):
        is_swallowed = before.lstrip().startswith("#") and "\n" not in token
        text += "\n " * is_swallowed + token
    return text + "\n"


def merged(base: str, ours: str, theirs: str) -> str:
    """`ours` with the changes that lead from `base` to `theirs`."""
    old, own, new = (statements_in(TOKEN.findall(text)) for text in (base, ours, theirs))
    statements = merged_parts(old, own, new, merged_rules)
    while lacking := undefined(statements):
        statements[lacking[0]] = own.get(lacking[0]) or new[lacking[0]]
    return text_of(flattened(statements))
