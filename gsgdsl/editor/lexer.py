"""Colours `.gsg` text for Pygments, which finds it by the name `gsg`.

It looks at no more than a word's neighbours, so it also serves for fragments and faulty text.
"""

from __future__ import annotations

from typing import Any, ClassVar

from pygments import token
from pygments.lexer import RegexLexer

from gsgrt.forms.notations.operators import MARKS

STATEMENTS = (
    "abstain beam binder characters class columns conjunction courtesy cue disjunction equality "
    "extend feature gsg ignore import infix join language lowercase negation notation "
    "paradigm prefix preterminal prior property read repeated replace schema scoring sorts "
    "start stopword suffix transform unit unordered value without"
)
INNER = (
    "after arrays as beliefs below by characters concentration copies default distinct first "
    "flat for from given if in inflects informal is lexicon loose lowercase matches means "
    "not or plus rules separated stop then to types up weight where without word words"
)
REST = rf"[\w{MARKS}]*"


class GsgLexer(RegexLexer):
    name = "GSG"
    aliases = ("gsg",)
    filenames = ("*.gsg",)
    tokens: ClassVar[dict[str, Any]] = {
        "root": [
            (r"\s+", token.Whitespace),
            (r"#.*", token.Comment.Single),
            (r'"(?:[^"\\\n]|\\.)*"?', token.String.Double),
            (r"'(?:[^'\\\n]|\\.)*'?", token.String.Symbol),
            (
                rf"(?:^|(?<=^replace ))(?:{STATEMENTS.replace(' ', '|')})\b",
                token.Keyword.Declaration,
            ),
            # No word is reserved, so one that stands as a symbol would is taken for a symbol.
            (
                rf"(?<=\s)(?<!, )(?<!-> )(?<!^unordered )(?:{INNER.replace(' ', '|')})(?=\s|$)",
                token.Keyword,
            ),
            (r"e\.g\.|own(?= \w)", token.Keyword),
            (rf"\${REST}", token.Name.Variable),
            (rf"(?:IN|SL):[A-Z]{REST}", token.Name.Constant),
            (rf"[A-Z]{REST}", token.Name.Class),
            (r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?", token.Number),
            (r"_\b|\.\.\.", token.Name.Builtin.Pseudo),
            (rf"\w{REST}", token.Name),
            (r"->|[-=*+/<>.^&@%~!?|\\]", token.Operator),
            (r"[()\[\]{},:]", token.Punctuation),
            (r".", token.Text),
        ]
    }
