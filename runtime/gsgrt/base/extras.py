"""The libraries that the runtime alone is installed without, and what to say when one is needed."""

from __future__ import annotations

from gsgrt.base.errors import GsgError, error

# By the extra of runtime/pyproject.toml: what needs it, its modules, and their packages.
EXTRAS = {
    "numpy": ("training, or this kind of model,", ("numpy",), "numpy"),
    "databases": ("SQL", ("sqlglot",), "sqlglot"),
    "vectors": (
        "a model with vectors",
        ("huggingface_hub", "tokenizers"),
        "numpy huggingface-hub tokenizers",
    ),
    "jobs": ("more than one job", ("loky",), "loky psutil"),
    "types": (
        "a Python function or class as a schema",
        ("pydantic", "docstring_parser"),
        "pydantic docstring-parser",
    ),
    "yaml": ("a YAML file", ("ruamel",), "ruamel.yaml"),
}


def missing(module: str | None) -> GsgError | None:
    """None if no extra has the module."""
    package = (module or "").partition(".")[0]
    for extra, (purpose, modules, packages) in EXTRAS.items():
        if package in modules:
            hint = f"install the extra `{extra}`, or run: pip install {packages}"
            return error(f"{purpose} needs {package}, which is not installed", hint=hint)
    return None


def require(*modules: str) -> None:
    """Says so now, and without the time that importing them takes."""
    from importlib.util import find_spec

    for module in modules:
        if not find_spec(module) and (problem := missing(module)):
            raise problem
