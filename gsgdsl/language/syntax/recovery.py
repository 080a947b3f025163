"""Parses a half-typed statement, by dropping what cannot be there and supplying what must."""

from __future__ import annotations

from typing import Any

from lark import Token, UnexpectedCharacters, UnexpectedToken

from gsgdsl.language.syntax.concrete import Leaf, leaves_of
from gsgdsl.language.syntax.parse import MAX_NESTING, lark

InteractiveParser = Any  # Lark's has no types
END = "$END"
# What to supply, of all that could come next. In this order each choice brings the end nearer.
SUPPLIED = (")", "]", "}", ">", "is", "->", ":", "=", "|", "as", "NAME", "STRING", "NUMBER")
MOST_MISTAKES = 100


def spelling(terminal: str) -> str:
    """Of a keyword or a sign. Any other terminal gives its name."""
    if (
        terminal == END
        or (pattern := lark(concrete=True).get_terminal(terminal).pattern).type == "re"
    ):
        return terminal
    return str(pattern.value)


def supply(parser: InteractiveParser, wanted: str) -> bool:
    """Feeds it empty tokens until `wanted` could come next."""
    for _ in range(2 * MAX_NESTING):
        accepted = parser.accepts()
        if wanted in accepted or END in accepted or not accepted:
            return wanted in accepted
        options = {spelling(terminal): terminal for terminal in accepted}
        best = next((options[text] for text in SUPPLIED if text in options), min(accepted))
        parser.feed_token(Token(best, ""))
    return False


def parser_after(text: str) -> InteractiveParser | None:
    """None if the text is hopeless, as when not even its first word begins a statement."""
    parser: InteractiveParser = lark(concrete=True).parse_interactive(text)
    for _ in range(MOST_MISTAKES):
        try:
            parser.exhaust_lexer()
            return parser
        except UnexpectedCharacters as problem:
            rest = text[problem.pos_in_stream :]
            skipped = rest.partition("\n")[0] if rest[0] in "\"'" else rest[0]
            parser.lexer_thread.state.line_ctr.feed(skipped)
        except UnexpectedToken as problem:
            if problem.token in ("->", "|") and supply(parser, problem.token.type):
                parser.feed_token(problem.token)
        if not parser.parser_state.value_stack:
            break
    return None


def finish(parser: InteractiveParser | None) -> list[Leaf]:
    """The tokens that it was given, in the tree that they would have had."""
    if parser is None or not supply(parser, END):
        return []
    return [leaf for leaf in leaves_of(parser.feed_token(Token(END, ""))) if leaf.token]
