"""Fills a folder with every kind of file that a release can write, its answers and its surface.

With that release installed: `PYTHONPATH=tests python -m released.record tests/released/NAME`.
A stored file is never made again, since it stands for the files that users already have.
"""

import gzip
import inspect
import json
import os
import pickle
import shutil
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import gsgdsl
from released.asking import examples_of, options_for, parser_for, replies
from released.corpora import CORPORA, STRAYS
from released.surface import command_surface, python_surface
from support.library import execute

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
LEXICON = {"lexicon": "lexicon.tsv"}
TYPED = LEXICON | {"types": "types.txt"}
OPTIONS = inspect.signature(gsgdsl.Grammar.train).parameters
HAS_AUTO = "vectors" in OPTIONS  # both came in ff9e204
HAS_FORMAT_3 = "taught" in OPTIONS


class Kind(NamedTuple):
    corpus: str
    grammar: str
    options: dict = {}  # noqa: RUF012
    method: str = ""  # of inducing rules, in place of the grammar's
    data: str = ""  # a file that has the pairs with their phrases marked, or with follow-ups


KINDS = {
    "generative": Kind("demo", "datalog", TYPED),
    "ranking": Kind("demo", "datalog", TYPED | {"scoring": "loglinear"}),
    "induced": Kind("demo", "datalog", TYPED, "ghkm"),
    "commands": Kind("commands", "commands", LEXICON),
    "plain-commands": Kind("commands", "commands", LEXICON | {"without": "all"}),
    "plain": Kind("prolog", "datalog", LEXICON | {"without": "all"}),
    "frequencies": Kind("prolog", "datalog", LEXICON | {"scoring": "frequencies"}),
    "beliefs": Kind("prolog", "datalog", LEXICON | {"beliefs": "beliefs.txt"}),
    "funql": Kind("funql", "funql", LEXICON),
    "lambda": Kind("lambda", "lambda", LEXICON),
    "fubl": Kind("lambda", "lambda", LEXICON, "fubl"),
    "cogs": Kind("clauses", "cogs"),
    "weights": Kind("facts", "triples", {"index": "all.index"}),
    "trees": Kind("groupings", "grammar.gsg", {"trees": "trained.conllu"}),
    "derivations": Kind("groupings", "grammar.gsg", data="bracketed.tsv"),
}
if HAS_AUTO:
    KINDS |= {
        "frames": Kind("calls", "auto"),
        "schema": Kind("calls", "auto", {"schema": "tools.json"}),
        "off-topic": Kind("calls", "auto", {"off_topic": "chatter.txt"}),
        "vectors": Kind("calls", "auto", {"vectors": ENCODER}),
        "times": Kind("bookings", "auto"),
        "orders": Kind("salads", "auto"),
        "top": Kind("top", "auto"),
        "keywords": Kind("keywords", "auto"),
        "labels": Kind("labels", "auto"),
        "chinese": Kind("chinese", "auto"),
        "german": Kind("german", "auto"),
        "marks": Kind("flights", "auto", data="nlu.yml"),
        "sql": Kind("books", "auto", {"database": "library.db"}),
        "voting": Kind("votes", "auto", LEXICON),
        "whole": Kind("paraphrases", "formalism.gsg", LEXICON, "whole"),
    }
if HAS_FORMAT_3:
    KINDS |= {
        "taught": Kind("calls", "auto", {"schema": "tools.json", "taught": "taught.jsonl"}),
        "gazetteer": Kind("flights", "auto", {"lexicon": "towns.tsv"}),
        "dialogues": Kind("german", "auto", data="turns.jsonl"),
    }
PICKLED = ["generative", "weights", *(["schema", "vectors", "sql", "voting"] if HAS_AUTO else [])]


def results_of(model, example):
    """The other things that a model gives back."""
    return {
        "parses": model.parse(example.sentence),
        "explanation": model.explain(example.sentence),
        "sentences": model.generate(example.logical_form),
        "lessons": model.lessons()[:3],
    }


class Recorder:
    """Runs in a scratch folder, so that no file holds a path of this machine."""

    def __init__(self, folder):
        self.folder, self.scratch = folder, Path.cwd()
        self.corpora = {name: make() for name, make in CORPORA.items()}
        self.uses = {name: {} for name in CORPORA}

    def enter(self, corpus):
        """Goes to a folder that has its files, and gives its training pairs."""
        (inputs := self.scratch / corpus).mkdir(exist_ok=True)
        os.chdir(inputs)
        for name, text in self.corpora[corpus].files.items():
            Path(name).write_text(text)
        return examples_of(self.corpora[corpus].trained)

    def store(self, name, write):
        if not (self.folder / name).exists():
            write(self.folder / name)
        return name

    def store_input(self, corpus, name):
        text = self.corpora[corpus].files[name]
        return self.store(f"{corpus}-{name}", lambda path: path.write_text(text))

    def store_pickle(self, name, make):
        """The first release's were stored unpacked."""
        if (self.folder / f"{name}.pickle").exists():
            return f"{name}.pickle"
        packed = gzip.compress(pickle.dumps(make()), mtime=0)
        return self.store(f"{name}.pickle.gz", lambda path: path.write_bytes(packed))

    def use(self, corpus, file, **inputs):
        self.uses[corpus][" with ".join([file, *inputs])] = {"file": file, **inputs}

    def train(self, name, kind):
        examples, grammar = self.enter(kind.corpus), kind.grammar
        if "index" in kind.options:
            gsgdsl.compile(grammar).index("all.index", beliefs="beliefs.txt", **TYPED)
        if "database" in kind.options:
            execute("library.db", Path("library.sql").read_text())
        if kind.method:
            Path("formalism.gsg").write_text("gsg 1\nnotation sexpr\n")
            gsgdsl.induce(grammar, examples, f"{name}.gsg", method=kind.method, **kind.options)
            grammar = f"{name}.gsg"
        compiled = gsgdsl.compile(grammar)
        if kind.data:
            read = compiled.read_examples if grammar == "auto" else compiled.read_derivations
            examples = read(kind.data)
        return compiled.train(examples, **kind.options)

    def record_models(self):
        models = {name: self.train(name, kind) for name, kind in KINDS.items()}
        for name, kind in KINDS.items():
            files = [self.store(f"{name}.model", models[name].save)]
            if name in PICKLED:
                files.append(self.store_pickle(name, lambda name=name: models[name]))
            for file in files:
                self.use(kind.corpus, file)
        self.use("groupings", "trees.model", trees=self.store_input("groupings", "all.conllu"))
        if HAS_AUTO:
            assert models["voting"]._second
            self.use("books", "sql.model", database=self.store_input("books", "library.sql"))

        voters = [models["generative"], models["ranking"]]
        self.use("demo", self.store_pickle("committee", lambda: gsgdsl.Committee(voters)))
        tested = examples_of(self.corpora["demo"].others[:6])
        self.store_pickle("score", lambda: models["generative"].evaluate(tested))
        self.store_pickle("results", lambda: results_of(models["generative"], tested[0]))

    def record_index(self):
        self.enter("newer-facts")
        triples = gsgdsl.compile("triples")
        index = self.store("newer.index", lambda path: triples.index(path, beliefs="beliefs.txt"))
        self.use("newer-facts", "weights.model", index=index)

    def record_grammars(self):
        def export(path):
            gsgdsl.compile("commands", output=path)
            # These are built again from the manifest's source, whatever the folder holds.
            for name in ("grammar.so", "grammar.c", "interface.py"):
                (path / name).write_text("# Left out of the fixture.\n")

        lexicon = self.store_input("commands", "lexicon.tsv")
        self.use("commands", self.store("compiled", export), lexicon=lexicon)
        pickled = self.store_pickle("grammar", lambda: gsgdsl.compile("commands"))
        self.use("commands", pickled, lexicon=lexicon)
        if HAS_AUTO:
            gsgdsl.induce("auto", self.enter("calls"), "auto.gsg")
            self.use("calls", self.store("auto.gsg", lambda path: shutil.copy("auto.gsg", path)))

    def record_answers(self, corpus):
        """Each sentence has its form, and for each use the answers by default and at any confidence.

        An answer is true if it was right, null if there was none, and otherwise the wrong form.
        """
        trained = dict(self.corpora[corpus].trained)
        others = dict(self.corpora[corpus].others) | dict.fromkeys(STRAYS)
        assert len(others) >= len(trained)
        assert not trained.keys() & others.keys()
        forms = trained | others
        rows = {sentence: [form] for sentence, form in forms.items()}
        for use in self.uses[corpus].values():
            parser = parser_for(self.folder, use, trained.items())
            options = options_for(self.folder, use, self.scratch)
            both = [replies(parser, forms, least, options) for least in (None, 0)]
            for sentence, row in rows.items():
                row.append([given[sentence].is_right or given[sentence].form for given in both])
        tables = {
            "uses": self.uses[corpus],
            "trained": {sentence: rows[sentence] for sentence in trained},
            "others": {sentence: rows[sentence] for sentence in others},
        }
        self.store(f"sentences/{corpus}.json", lambda path: write_json(path, tables))

    def record(self):
        (self.folder / "sentences").mkdir(parents=True, exist_ok=True)
        self.record_models()
        self.record_index()
        self.record_grammars()
        for corpus in filter(self.uses.get, self.uses):
            self.record_answers(corpus)
        surface = {"python": python_surface(), "commands": command_surface()}
        self.store("surface.json", lambda path: write_json(path, surface))


def write_json(path, tables):
    """One line for each entry of each table."""

    def rows(table):
        return ",\n".join(f"  {text(key)}: {text(row)}" for key, row in table.items())

    def text(value):
        return json.dumps(value, ensure_ascii=False)

    parts = (f" {text(name)}: {{\n{rows(table)}\n }}" for name, table in tables.items())
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    output = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        Recorder(output).record()
