"""Generative semantic grammars. The names in `__all__` are the whole public interface."""

from gsgdsl.api import (
    check,
    compile,
    crossval_induced,
    format_grammar,
    induce,
    load,
    propose,
    teach,
)
from gsgdsl.induction import Induced
from gsgdsl.teaching import Taught
from gsgrt.base.errors import Diagnostic, GsgError, GsgWarning
from gsgrt.committee import Committee
from gsgrt.conversation import Conversation
from gsgrt.databases.database import Database
from gsgrt.former_modules import register as _register
from gsgrt.generation.sentences import Generated
from gsgrt.grammar import Grammar
from gsgrt.inputs.corpus import Example
from gsgrt.model import Model
from gsgrt.parsing.answers import Answer
from gsgrt.parsing.explanations import Account, Explanation, Lesson
from gsgrt.parsing.results import Incomplete, Parse, ParseResult
from gsgrt.scoring.scores import Outcome, Score
from gsgrt.search.derivations import Derivation

__all__ = [
    "Account",
    "Answer",
    "Committee",
    "Conversation",
    "Database",
    "Derivation",
    "Diagnostic",
    "Example",
    "Explanation",
    "Generated",
    "Grammar",
    "GsgError",
    "GsgWarning",
    "Incomplete",
    "Induced",
    "Lesson",
    "Model",
    "Outcome",
    "Parse",
    "ParseResult",
    "Score",
    "Taught",
    "check",
    "compile",
    "crossval_induced",
    "format_grammar",
    "induce",
    "load",
    "propose",
    "teach",
]

_register(__name__)
