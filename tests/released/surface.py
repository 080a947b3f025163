"""The public names of the installed release, and its commands."""

import dataclasses
import inspect

import click

import gsgdsl
import gsgdsl.testing
from gsgdsl.cli import app

OPAQUE = "Grammar", "Model", "Form"  # only the package makes these


def parameters(function):
    """A row of name, kind and default for each. The default is None if there is none."""

    def default(value):
        if value is inspect.Parameter.empty:
            return None
        return "a function" if callable(value) else repr(value)

    found = inspect.signature(function).parameters.values()
    return [[p.name, p.kind.name, default(p.default)] for p in found if not p.name.startswith("_")]


def python_surface():
    """Each public name and member, with its parameters if it is called."""
    found = {}
    for module in (gsgdsl, gsgdsl.testing):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(thing):
                found[path] = parameters(thing) if callable(thing) else None
                continue
            is_made = name not in OPAQUE and not issubclass(thing, Warning)
            found[path] = parameters(thing) if is_made else None
            fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
            found |= {f"{path}.{f.name}": None for f in fields if not f.name.startswith("_")}
            for member, value in inspect.getmembers(thing):
                if member in ("__call__", "__contains__", "__getitem__", "__len__"):
                    if any(member in vars(base) for base in thing.__mro__):
                        found[f"{path}.{member}"] = None
                elif not member.startswith("_") and not hasattr(Exception, member):
                    is_ours = inspect.isfunction(value) and value.__module__.startswith("gsg")
                    found[f"{path}.{member}"] = parameters(value)[1:] if is_ours else None
    return found


def command_surface(command=app, path="gsgc"):
    """Each command's arguments in order, and its flags by every spelling."""

    def described(parameter):
        is_flag = getattr(parameter, "is_flag", False)
        default = parameter.default
        is_plain = isinstance(default, str | int | float)  # Click's mark for none varies
        return {
            "takes": 0 if is_flag else parameter.nargs,
            "required": parameter.required,
            "repeats": parameter.multiple,
            "default": default is True if is_flag else default if is_plain else None,
            "choices": list(getattr(parameter.type, "choices", ())),
        }

    arguments = [p for p in command.params if isinstance(p, click.Argument)]
    options = [p for p in command.params if p not in arguments]
    inputs = {f"argument {place}": described(p) for place, p in enumerate(arguments, 1)}
    inputs |= {flag: described(p) for p in options for flag in [*p.opts, *p.secondary_opts]}
    found = {path: inputs}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= command_surface(command.get_command(context, name), f"{path} {name}")
    return found
