"""A pickle names the module of each class. These are the modules that released pickles name."""

from __future__ import annotations

import importlib
import io
import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

# For each former module, where its names are now.
MOVED = {
    "gsgdsl.driver": {"gsgdsl.toolchain.driver": "tables_of"},
    "gsgdsl.induction.api": {"gsgdsl.induction": "Induced"},
    "gsgdsl.trials": {"gsgdsl.checking.trials": "Trial"},
    "gsgrt.corpus": {"gsgrt.inputs.corpus": "Example"},
    "gsgrt.counts": {"gsgrt.engine.counts": "Count Hdp"},
    "gsgrt.derivation": {"gsgrt.search.derivations": "Derivation"},
    "gsgrt.errors": {"gsgrt.base.errors": "Diagnostic GsgError GsgWarning Place"},
    "gsgrt.evaluation": {"gsgrt.scoring.scores": "Outcome Score"},
    "gsgrt.explaining": {"gsgrt.parsing.explanations": "Account Explanation Lesson"},
    "gsgrt.index": {},
    "gsgrt.index.base": {"gsgrt.knowledge.index.base": "KnowledgeBase"},
    "gsgrt.knowledge": {
        "gsgrt.knowledge.given": "Knowledge",
        "gsgrt.knowledge.lexicon": "Entry",
        "gsgrt.knowledge.types": "Signature Subtype",
    },
    "gsgrt.learned": {"gsgrt.engine.parameters": "Learned"},
    "gsgrt.notations": {},
    "gsgrt.notations.base": {"gsgrt.forms.notations.base": "NotationSpec Operator"},
    "gsgrt.results": {
        "gsgrt.parsing.results": "Parse ParseResult",
        "gsgrt.generation.sentences": "Generated",
    },
    "gsgrt.tables": {"gsgrt.engine.tables": "Sources"},
    "gsgrt.terms": {"gsgrt.forms.terms": "Kind Term"},
    "gsgrt.vocabulary": {"gsgrt.knowledge.vocabulary": "Vocabulary"},
}
PACKAGES = ("gsgrt.knowledge",)  # which exist, and call `finder` themselves


def finder(former: str) -> Callable[[str], object]:
    """A module's `__getattr__`."""

    def find(name: str) -> object:
        for present, names in MOVED[former].items():
            if name in names.split():
                return getattr(importlib.import_module(present), name)
        raise AttributeError(f"module {former!r} has no attribute {name!r}")

    return find


def load_released(packed: bytes) -> Any:
    import pickle

    class ReleasedUnpickler(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            """Format 2's calibration had more fields, and upgrading replaces it."""
            if (module, name) == ("gsgrt.engine.parameters", "Calibration"):
                return type(name, (), {"__new__": lambda *fields: None})
            return super().find_class(module, name)

    return ReleasedUnpickler(io.BytesIO(packed)).load()


def register(package: str) -> None:
    """Each package registers its own, so the runtime alone has no module of gsgdsl."""
    for former in MOVED.keys() - PACKAGES:
        if former.startswith(f"{package}."):
            module = sys.modules[former] = ModuleType(former)
            vars(module)["__getattr__"] = finder(former)
