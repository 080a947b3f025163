"""The public functions. Each imports the work that parsing alone does not need."""

from __future__ import annotations

import os
from collections.abc import Callable
from datetime import datetime
from typing import Any

from gsgdsl.auto import is_auto
from gsgdsl.induction import Data, Induced
from gsgdsl.teaching import PAIRS, Taught
from gsgdsl.toolchain import driver
from gsgdsl.toolchain.driver import export, sources_of, tables_of
from gsgrt.base.errors import Diagnostic, Place, error
from gsgrt.base.files import PathLike, check_writable, check_writable_folder, write_atomically
from gsgrt.base.progress import Progress, no_progress
from gsgrt.base.stacks import with_room
from gsgrt.databases.database import Database, opened
from gsgrt.grammar import Grammar
from gsgrt.knowledge.lexicon import Lexicon
from gsgrt.knowledge.python_tools import Tools
from gsgrt.knowledge.taught import Lines, lines_of
from gsgrt.loading import open_model
from gsgrt.model import Model
from gsgrt.scoring.scores import Score


@with_room
def check(grammar: PathLike) -> list[Diagnostic]:
    """Gives a grammar's warnings, or raises `GsgError` with its errors. Needs no C compiler."""
    from gsgdsl.toolchain.passes import front_end  # Lark is slow to import

    return front_end(sources_of(grammar))[1]


@with_room
def format_grammar(text: str) -> str:
    """Gives a grammar's text as `gsgc fmt` lays it out, or raises `GsgError` for a syntax error."""
    from gsgdsl.formatting.files import format_as_typed

    return format_as_typed(text, "")


@with_room
def compile(grammar: PathLike, *, output: PathLike | None = None) -> Grammar:
    """Compiles a `.gsg` file, a compiled folder or a shipped grammar, unless it is in the cache.

    With `output`, also writes the tables, the generated C and the library to that folder.
    "auto" gives a grammar that works out its notation and rules from the pairs it is trained on.
    """
    if is_auto(grammar) and output is None:
        from gsgdsl.auto.grammar import AutoGrammar

        return AutoGrammar()
    if output is not None:
        check_writable_folder(output)
    tables = tables_of(sources_of(grammar))
    if output is not None:
        export(tables, output)
    return Grammar(tables)


def load(path: PathLike) -> Model:
    """Opens a file that `Model.save` wrote. It needs none of the files it was trained from."""
    return open_model(path, driver)


def check_free(output: PathLike, overwrite: bool) -> None:
    if os.path.isfile(output) and not overwrite:
        hint = "choose another name, or give --overwrite"
        raise error("the file already exists", Place(os.fspath(output)), hint)
    check_writable(output)


@with_room
def induce(
    grammar: PathLike,
    data: Data,
    output: PathLike,
    *,
    method: str = "auto",
    lexicon: Lexicon | None = None,
    types: PathLike | None = None,
    alignments: PathLike | None = None,
    height: int | None = None,
    extend: bool = False,
    overwrite: bool = False,
    schema: Tools | None = None,
    database: PathLike | Database | None = None,
    trees: PathLike | None = None,
) -> Induced:
    """Learns rules from pairs, and writes them as a `.gsg` file.

    Args:
        grammar: Only its declarations are used, such as its notation. With "auto", the new file is
            the grammar that training would use.
        data: The pairs, as files or examples.
        output: The new file.
        method: "ghkm", "fubl", "whole", or "auto" to choose from the pairs.
        lexicon: A file of `phrase<TAB>symbol` lines. Give it to training too.
        types: A file of subtypes and signatures.
        alignments: A file with a line of word-symbol links for each pair.
        height: How many minimal rules deep a GHKM rule may be.
        extend: Import all of `grammar`, and add rules only for the pairs that it cannot derive.
        overwrite: Replace `output` if it exists.
        schema: A JSON Schema, only for the grammar "auto".
        database: What the pairs' SQL is about, only for the grammar "auto".
        trees: A CoNLL-U file with dependency trees of the sentences, to guide the alignment.
    """
    from gsgdsl.auto.choosing import Files, induce_auto
    from gsgdsl.formatting import format_text
    from gsgdsl.induction.inducer import Inducer, read_data
    from gsgrt.inputs.follow_ups import standing_alone

    check_free(output, overwrite)
    if is_auto(grammar):
        if alignments or height or extend or trees or method not in ("ghkm", "auto"):
            raise error("auto chooses its own way to get rules", hint="name a grammar in its place")
        files = Files(lexicon, types, schema, None if database is None else opened(database))
        text, found = induce_auto(read_data(data, None), files)
    elif schema is not None or database is not None:
        raise error("only auto writes rules from a schema", hint="give it to `train` instead")
    else:
        inducer = Inducer(grammar, method, height, lexicon, types, trees)
        examples = inducer.read(data)
        if alignments is None:  # which have a line for every pair
            examples = list(standing_alone(examples))
        text, found = inducer.induce(examples, alignments, output if extend else None)
    check_free(output, overwrite)
    write_atomically(output, format_text(text, os.fspath(output)).encode())
    return found


@with_room
def crossval_induced(
    grammar: PathLike,
    data: Data,
    folds: int = 10,
    *,
    method: str = "auto",
    height: int | None = None,
    **options: Any,
) -> Score:
    """As `Grammar.crossval`, but each fold's rules are induced from its own training pairs."""
    from gsgdsl.induction.crossval import crossval
    from gsgdsl.induction.inducer import Inducer

    inducer = Inducer(grammar, method, height, *map(options.get, ("lexicon", "types", "trees")))
    return crossval(inducer, inducer.read(data), folds, **options)


@with_room
def propose(
    grammar: PathLike,
    trees: PathLike,
    output: PathLike,
    *,
    beliefs: PathLike,
    lexicon: Lexicon | None = None,
    overwrite: bool = False,
) -> int:
    """Writes `lexicon` with more entries, from parsed text that names what `beliefs` relate.

    Gives how many are new.
    """
    from gsgdsl.induction.proposals import proposals

    check_free(output, overwrite)
    text, count = proposals(grammar, trees, beliefs, lexicon)
    write_atomically(output, text.encode())
    return count


@with_room
def teach(
    output: PathLike,
    data: Data = (),
    *,
    teacher: str | None = None,
    teacher_model: str | None = None,
    schema: Tools | None = None,
    database: PathLike | Database | None = None,
    grammar: PathLike = "auto",
    lexicon: Lexicon | None = None,
    types: PathLike | None = None,
    about: str = "",
    unlabelled: Lines | None = None,
    test: Data = (),
    pairs: int = PAIRS,
    tokens: int | None = None,
    now: str | datetime | None = None,
    say: Callable[[str], None] = lambda message: None,
    progress: Progress = no_progress,
) -> Taught:
    """Has a language model write pairs, checks them, and adds them to `output`.

    Each prompt and reply is kept in the folder `output` + ".teaching", so another call goes on
    from there. Give the output to `train` as `taught`.

    Args:
        output: A file of JSON Lines.
        data: Any real pairs, as files or examples.
        teacher: The base URL of a server of the OpenAI chat protocol. Its key is read from
            GSG_TEACHER_KEY or OPENAI_API_KEY. With none, nothing is sent, and the prompts wait.
        teacher_model: The name of the model there.
        schema: Tools or a JSON Schema, as for `train`.
        database: What the questions are about.
        grammar: The grammar that must derive each pair.
        lexicon: As for `train`.
        types: As for `train`.
        about: Who the users are, and what language they write.
        unlabelled: Real sentences for the teacher to label, or a file with one to a line.
        test: Sentences or pairs that are never sent, and that no pair may repeat.
        pairs: The most that the output may have, near misses included.
        tokens: The most to spend, over all calls with this output.
        now: The time of speaking for dates. The default is the clock's.
        say: Called with each message, such as what is about to be sent.
        progress: As for `train`.
    """
    from gsgdsl.induction.inducer import read_data
    from gsgdsl.teaching.course import Course
    from gsgdsl.teaching.endpoint import Endpoint
    from gsgdsl.teaching.ledger import Ledger
    from gsgdsl.teaching.starting import sentences_in, subject_of
    from gsgrt.inputs.context import read_now
    from gsgrt.knowledge.lexicon import read_lexicon

    if teacher and not teacher_model:
        raise error("a teacher needs the name of its model")
    endpoint = Endpoint(teacher, teacher_model or "", say) if teacher else None
    database = None if database is None else opened(database)
    given = {"schema": schema, "database": database, "lexicon": lexicon, "types": types}
    options = {name: value for name, value in given.items() if value is not None}
    compiled, real = compile(grammar), read_data(data, None)
    subject = subject_of(compiled, real, options)
    return Course(
        subject,
        compiled,
        options,
        [*subject.real, *(example for example in real if example._is_null)],
        read_lexicon(subject.notation, lexicon),
        sentences_in(test),
        lines_of(unlabelled),
        Ledger(output),
        endpoint,
        pairs,
        tokens,
        read_now(datetime.now().isoformat(timespec="minutes") if now is None else now),
        about,
        say,
        progress,
    ).run()
