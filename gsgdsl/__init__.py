"""Generative semantic grammars. The names in `__all__` are the whole public interface."""

from gsgdsl.api import check, compile, load
from gsgdsl.induction.api import Induced, crossval_induced, induce, propose
from gsgrt.committee import Committee
from gsgrt.corpus import Example
from gsgrt.derivation import Derivation
from gsgrt.errors import Diagnostic, GsgError, GsgWarning
from gsgrt.evaluation import Outcome, Score
from gsgrt.explaining import Account, Explanation, Lesson
from gsgrt.grammar import Grammar
from gsgrt.model import Model
from gsgrt.results import Generated, Parse, ParseResult

__all__ = [
    "Account",
    "Committee",
    "Derivation",
    "Diagnostic",
    "Example",
    "Explanation",
    "Generated",
    "Grammar",
    "GsgError",
    "GsgWarning",
    "Induced",
    "Lesson",
    "Model",
    "Outcome",
    "Parse",
    "ParseResult",
    "Score",
    "check",
    "compile",
    "crossval_induced",
    "induce",
    "load",
    "propose",
]
