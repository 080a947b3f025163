"""Makes a folder of files as a release writes them, with its answers and its public surface.

Run it with that release installed: `python tests/released/record.py tests/released/VERSION`.
A folder that is stored is never made again: it stands for the files that users already have.
The pairs are the bundled model-labelled ones, and a few model-labelled facts below.
"""

import dataclasses
import inspect
import json
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import click

import gsgdsl
import gsgdsl.testing
from gsgdsl.cli import app

FACTS = {
    "beliefs.txt": "orbit(io,jupiter)\norbit(europa,jupiter)\norbit(titan,saturn)\nvisit(juno,io)\nvisit(cassini,titan)\nvisit(titan_probe,saturn)\n",
    "types.txt": "io : moon\neuropa : moon\ntitan : moon\njupiter : planet\nsaturn : planet\njuno : probe\ncassini : probe\ntitan_probe : probe\nmoon <: body\nplanet <: body\norbit : moon -> planet -> t\nvisit : probe -> body -> t\n",
    "lexicon.tsv": "titan\ttitan_probe\n",
    "train.tsv": "Io circles Jupiter.\torbit(io,jupiter)\nEuropa circles Jupiter.\torbit(europa,jupiter)\nJuno reached Io.\tvisit(juno,io)\nCassini reached Titan.\tvisit(cassini,titan)\n" * 10,
}  # fmt: skip
NEWER_BELIEFS = "orbit(phobos,mars)\norbit(deimos,mars)\nvisit(viking,phobos)\n"
QUESTIONS = [
    "Which moons orbit Mars?",
    "Which satellites orbit Venus?",
    "How heavy is the largest moon of Neptune?",
    "How many icy moons did Juno visit?",
    "Which ringed planet has the smallest mass?",
    "List the probes that did not visit Mars.",
]
COMMANDS = ["Start a timer for 2 hours and 90 seconds", "Dim the living room to 5 percent"]
STATEMENTS = ["Titan circles Saturn.", "Titan reached Jupiter.", "Juno reached Europa."]
NEWER_STATEMENTS = ["Phobos circles Mars.", "Viking reached Deimos."]
OPAQUE = "Grammar", "Model", "Form"  # only the package makes these


def answers(parser, sentences):
    """The best parses of each sentence and, from a model, the best sentences for the first."""
    found = {}
    for sentence in sentences:
        parses = parser.parse(sentence, 3, min_confidence=0)
        assert parses, sentence
        found[sentence] = {
            "parses": [[p.logical_form, p.log_probability, p.confidence] for p in parses]
        }
        if isinstance(parser, gsgdsl.Model):
            said = parser.generate(parses[0].logical_form, 2)
            found[sentence]["generated"] = [[g.sentence, g.log_probability] for g in said]
    return found


def summary(score):
    return {
        "figures": [score.total, score.answered, score.correct, score.f1, score.partial_f1],
        "outcomes": [
            [o.example.sentence, o.expected, o.mistake, [p.logical_form for p in o.result]]
            for o in score.outcomes
        ],
    }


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


def write_json(path, tables):
    """One line for each entry of each table."""

    def rows(table):
        return ",\n".join(f"  {json.dumps(key)}: {json.dumps(row)}" for key, row in table.items())

    parts = (f" {json.dumps(name)}: {{\n{rows(table)}\n }}" for name, table in tables.items())
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n")


def record(folder):
    """Runs in a scratch folder, so that no file holds a path of this machine."""
    grammars = Path(__file__).resolve().parents[2] / "grammars"
    for name in ("demo", "commands"):
        shutil.copytree(grammars / name, name)
    for name, text in {**FACTS, "newer.txt": NEWER_BELIEFS}.items():
        Path(name).write_text(text)

    datalog, triples = gsgdsl.compile("datalog"), gsgdsl.compile("triples")
    commands = gsgdsl.compile("commands", output=folder / "compiled")
    # These are built again from the manifest's source, whatever the folder holds.
    for name in ("grammar.so", "grammar.c", "interface.py"):
        (folder / "compiled" / name).write_text("# Left out of the fixture.\n")

    pairs = datalog.read_examples("demo/train.tsv")
    known = {"lexicon": "demo/lexicon.tsv", "types": "demo/types.txt"}
    gsgdsl.induce("datalog", pairs, "induced.gsg", **known)
    triples.index("all.index", beliefs="beliefs.txt", types="types.txt", lexicon="lexicon.tsv")
    triples.index(folder / "newer.index", beliefs="newer.txt")
    orders, facts = commands.read_examples("commands/train.tsv"), triples.read_examples("train.tsv")
    models = {
        "generative": datalog.train(pairs, **known),
        "ranking": datalog.train(pairs, **known, scoring="loglinear"),
        "induced": gsgdsl.compile("induced.gsg").train(pairs, **known),
        "commands": commands.train(orders, lexicon="commands/lexicon.tsv"),
        "weights": triples.train(facts, index="all.index"),
    }
    asked = dict.fromkeys(models, QUESTIONS) | {"commands": COMMANDS, "weights": STATEMENTS}
    found = {}
    for name, model in models.items():
        model.save(path := folder / f"{name}.model")
        found[path.name] = answers(gsgdsl.load(path), asked[name])
    newer = models["weights"].with_knowledge(index=folder / "newer.index")
    found["newer.index"] = answers(newer, NEWER_STATEMENTS)

    committee = gsgdsl.Committee([models["generative"], models["ranking"]])
    score = models["generative"].evaluate(datalog.read_examples("demo/test.tsv"))
    pickled = {name: models[name] for name in ("generative", "weights")}
    pickled |= {"committee": committee, "grammar": commands, "score": score}
    for name, thing in pickled.items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(thing))
    found["generative.pickle"] = answers(models["generative"], QUESTIONS)
    found["weights.pickle"] = answers(models["weights"], STATEMENTS)
    found["committee.pickle"] = answers(committee, QUESTIONS)
    found["score.pickle"] = summary(score)

    write_json(folder / "answers.json", found)
    surface = {"python": python_surface(), "commands": command_surface()}
    write_json(folder / "surface.json", surface)


if __name__ == "__main__":
    (output := Path(sys.argv[1]).resolve()).mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        record(output)
