"""The two highlighters that work by regular expressions, against the parser."""

import json
import re
from pathlib import Path

import pytest
from pygments import token
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename

from gsgdsl.editor.lexer import INNER, STATEMENTS, GsgLexer
from gsgdsl.editor.mentions import read_statement
from gsgdsl.language.syntax.parse import lark, split_statements
from gsgdsl.language.syntax.recovery import spelling
from gsgdsl.resources import bundled

EXTENSION = Path(__file__).parents[3] / "editors/vscode"
TEXTMATE = json.loads((EXTENSION / "gsg.tmLanguage.json").read_text())
# The parser's kind of token, and what each highlighter calls it.
NAMES = {
    "keyword": ("Token.Keyword", "keyword.other", "keyword.control"),
    "string": ("Token.Literal.String.Double", "string"),
    "number": ("Token.Literal.Number", "constant.numeric"),
    "part": ("Token.Name.Variable", "variable.parameter"),
    "category": ("Token.Name.Class", "entity.name.type"),
}


def by_pygments(text):
    return {at: (own, str(kind)) for at, kind, own in GsgLexer().get_tokens_unprocessed(text)}


def by_textmate(text):
    """The grammar has only `match` rules, of which the leftmost and then the first wins."""
    rules = TEXTMATE["patterns"]
    matches = re.finditer("|".join(f"({rule['match']})" for rule in rules), text, re.M)
    return {match.start(): (match[0], rules[match.lastindex - 1]["name"]) for match in matches}


def keywords(terminals):
    return {spelling(name) for name in terminals if spelling(name)[0].islower()}


def test_the_keywords_are_those_of_the_language():
    first = keywords(lark(concrete=True).parse_interactive("").accepts())
    rules = (rule.expansion for rule in lark(concrete=True).rules)
    starts = (
        rule.origin.name in ("statement", "declaration") for rule in lark(concrete=True).rules
    )
    later = keywords(
        s.name for own, n in zip(rules, starts, strict=True) for s in own[n:] if s.is_term
    )
    assert set(STATEMENTS.split()) == first
    assert {*INNER.split(), "e.g.", "own"} == later
    patterns = " ".join(rule["match"] for rule in TEXTMATE["patterns"])
    listed = re.findall(r"\(\?:([a-z|]+)\)", patterns)
    assert [own.split("|") for own in listed] == [STATEMENTS.split(), INNER.split()]


@pytest.mark.parametrize("highlight", [by_pygments, by_textmate])
def test_the_shipped_grammars_are_coloured_as_the_parser_reads_them(highlight):
    for path in bundled("grammars").glob("*/*.gsg"):
        for statement in split_statements(path.read_text(encoding="utf-8"), ""):
            found = highlight(statement.text)
            for one in read_statement(statement.text).mentions:
                text, colour = (
                    found[one.start] if one.kind in NAMES else found.get(one.start, ("", ""))
                )
                if one.kind in NAMES:
                    assert (text, colour.startswith(NAMES[one.kind])) == (one.text, True), one
                else:
                    assert not colour.startswith(NAMES["keyword"]), (statement.text, one)


def test_faulty_text_is_coloured_whole():
    text = 'S -> "open # no comment\n  § “x” $ é́ # comment\n'
    found = list(GsgLexer().get_tokens(text))
    assert "".join(own for _, own in found) == text
    assert [own for kind, own in found if kind in token.Comment or kind in token.Error] == [
        "# comment"
    ]


def test_pygments_finds_the_lexer():
    assert type(get_lexer_by_name("gsg")) is type(get_lexer_for_filename("a.gsg")) is GsgLexer


def test_the_extension_has_the_files_that_it_names():
    manifest = json.loads((EXTENSION / "package.json").read_text())
    (language,), (grammar,) = (manifest["contributes"][key] for key in ("languages", "grammars"))
    assert (EXTENSION / manifest["main"]).is_file()
    assert json.loads((EXTENSION / language["configuration"]).read_text())
    assert (
        json.loads((EXTENSION / grammar["path"]).read_text())["scopeName"] == grammar["scopeName"]
    )
