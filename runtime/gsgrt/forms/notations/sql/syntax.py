"""From SQL to sqlglot's tree, and from a part of that tree back to the words that were typed."""

from __future__ import annotations

import itertools
import logging
import re
from collections import Counter
from typing import Any

import sqlglot
from sqlglot import TokenType, exp

from gsgrt.forms.notations.base import FormError, TooDeep
from gsgrt.forms.notations.sql.shapes import AS_TYPED, DIALECTS

UNKNOWN = "typed:"  # before a function's name, so that sqlglot knows no such function
MOST_COPIES = 50  # of the queries that WITH names
WORD = re.compile(r"\w+|'(?:[^']|'')*'|[^\w\s(),'\"]+")

Node = Any  # of sqlglot's tree, whose arguments are untyped


class Unsupported(Exception):
    """A part of the tree that no form can hold. With a `key`, only that argument of it."""

    def __init__(self, tree: Node, key: str = "") -> None:
        self.tree, self.key = tree, key

    def explained(self, text: str, dialect: str) -> FormError:
        tree, key = self.tree, self.key
        if isinstance(tree, exp.Table | exp.Column) and key in ("db", "catalog"):
            return unsupported("schema before a table's name", tree.args[key].meta.get("start", 0))
        if isinstance(tree, exp.Window):
            return unsupported("window function (OVER)", find_word("over", text) or 0)
        if isinstance(tree, exp.Tuple):
            return unsupported("row of several values in parentheses")
        words, offset = typed_words(tree, key, text, dialect)
        if not words:
            return unsupported("way to say a part of this query")
        is_call = not key and isinstance(tree, exp.Func) and not isinstance(tree, exp.Cast)
        if is_call and text[offset + len(words) :].lstrip().startswith("("):
            return unsupported(f"function {words}", offset)
        return unsupported(words, offset)


def unsupported(construct: str, offset: int = 0) -> FormError:
    return FormError(f"the sql notation has no {construct}", offset)


def allow(tree: Node, known: set[str]) -> None:
    for key, value in tree.args.items():
        if value and key not in known:
            raise Unsupported(tree, key)


def find_word(word: str, text: str) -> int | None:
    places = (typed.start() for typed in WORD.finditer(text) if typed[0].upper() == word.upper())
    return next(places, None)


def words_of(trees: list[Node], dialect: str) -> Counter[str]:
    quiet = sqlglot.ErrorLevel.IGNORE
    texts = (tree.sql(dialect, comments=False, unsupported_level=quiet) for tree in trees)
    return Counter(WORD.findall(" ".join(texts).upper()))


def typed_words(tree: Node, key: str, text: str, dialect: str) -> tuple[str, int]:
    """The word or sign of the text that stands for the part, with its place, or else nothing.

    sqlglot has its own names for things, so the candidates come from printing the part again.
    """
    if not key and "start" in tree.meta:
        return text[tree.meta["start"] : tree.meta["end"] + 1].upper(), tree.meta["start"]
    if key:
        (without := tree.copy()).set(key, None)
        others = [without]
    elif isinstance(tree, exp.Binary | exp.Filter):
        others = list(tree.iter_expressions())
    else:
        others = list(tree.find_all(exp.Column, exp.Literal))
    names = {identifier.name.upper() for identifier in tree.find_all(exp.Identifier)}
    candidates = [
        word
        for printed_as in (dialect, *DIALECTS)
        for word in words_of([tree], printed_as) - words_of(others, printed_as)
        if word not in names and not (word[0] == "'" or word.isdecimal())
    ]
    if isinstance(tree, exp.Cast):
        candidates = ["CAST", "::", *words_of([tree.to], dialect)]
    elif isinstance(tree, exp.Placeholder):
        candidates = ["?", ":", "%"]
    for word in candidates:
        if (offset := find_word(word, text)) is not None:
            return word, offset
    return "", 0


def parse_statements(text: str, dialect: str) -> list[Node]:
    """sqlglot would translate some functions into its own, with other arguments."""
    reader = sqlglot.Dialect.get_or_raise(dialect)
    tokens = reader.tokenize(text)
    for token, following in itertools.pairwise(tokens):
        is_name = token.token_type not in (TokenType.STRING, TokenType.IDENTIFIER)
        if is_name and token.text.lower() in AS_TYPED and following.token_type == TokenType.L_PAREN:
            token.token_type, token.text = TokenType.VAR, UNKNOWN + token.text
    trees = reader.parser().parse(tokens, text)
    statements = [tree for tree in trees if tree and not isinstance(tree, exp.Semicolon)]
    for tree in statements:
        for named in tree.find_all(exp.Anonymous, exp.Identifier):
            if named.name.startswith(UNKNOWN):
                named.set("this", named.name.removeprefix(UNKNOWN))
    return statements


def without_with(tree: Node) -> Node:
    """Each use of a query that WITH names becomes a subquery."""
    copies = 0
    for clause in reversed(list(tree.find_all(exp.With))):
        if clause.args.get("recursive"):
            raise unsupported("WITH RECURSIVE")
        owner, named = clause.parent, clause.pop().expressions
        for at, query in enumerate(named):
            if query.alias_column_names:
                raise unsupported("list of columns after an alias")
            tables = [t for user in (*named[at + 1 :], owner) for t in user.find_all(exp.Table)]
            for table in (t for t in tables if t.name.lower() == query.alias.lower()):
                copies += len(list(query.find_all(exp.Select)))
                if copies > MOST_COPIES:
                    raise TooDeep
                table.replace(query.this.subquery(table.alias_or_name))
    return tree


def parse_query(text: str, dialect: str) -> Node:
    """The tree of a single SELECT."""
    logging.getLogger("sqlglot").setLevel(logging.ERROR)  # it logs what it takes as a bare command
    try:
        statements = parse_statements(text, dialect)
    except sqlglot.ParseError as problem:
        first = problem.errors[0] if problem.errors else {}
        found = first.get("highlight") or ""
        lines = text.split("\n")[: (first.get("line") or 1) - 1]
        offset = sum(len(line) + 1 for line in lines) + (first.get("col") or 0) - len(found)
        raise FormError(f"this is not SQL, near {found!r}", max(offset, 0)) from None
    except sqlglot.TokenError:
        raise FormError("this is not SQL: a quote or a comment is never closed") from None
    except RecursionError:
        raise TooDeep from None
    if len(statements) != 1:
        raise FormError(f"expected one SELECT, found {len(statements)} statements")
    if not isinstance(statements[0], exp.Query):
        raise FormError(f"expected a SELECT, found {text.split()[0].upper()}")
    if writer := statements[0].find(exp.DML, exp.Into, exp.Lock):
        word = "FOR" if isinstance(writer, exp.Lock) else writer.key.upper()
        message = f"expected a SELECT that only reads, found {word}"
        raise FormError(message, find_word(word, text) or 0)
    return statements[0]
