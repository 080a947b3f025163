"""Opens a model file."""

from __future__ import annotations

import os

from gsgrt.base.errors import Place, error, located
from gsgrt.base.files import PathLike
from gsgrt.base.stacks import with_room
from gsgrt.engine.linking import Compiler, linked
from gsgrt.engine.parameters import Learned
from gsgrt.engine.tables import Sources, Tables
from gsgrt.model import Model
from gsgrt.storage.model_file import read_model
from gsgrt.storage.validation import fits
from gsgrt.vectors.source import folder_of


def model_of(tables: Tables, learned: Learned) -> Model:
    if not tables.reads_questions:
        return Model(tables, learned)
    from gsgrt.question_model import QuestionModel  # few grammars need it

    return QuestionModel(tables, learned)


def ready(
    grammar: Tables | Sources, learned: Learned, place: Place, compiler: Compiler | None
) -> tuple[Tables, Learned]:
    """Every grammar of a model file comes through here, with what it has learned."""
    sources = grammar if isinstance(grammar, Sources) else grammar.sources
    sources.folder = place.file  # so that a mistake in it names the model
    with located(place):
        tables = linked(grammar, compiler)
    if not fits(tables, learned):
        raise error("the model's counts do not fit its grammar", place)
    return tables, learned


@with_room
def open_model(path: PathLike, compiler: Compiler | None = None) -> Model:
    place = Place(os.fspath(path))
    (tables, learned), *others = [ready(*pair, place, compiler) for pair in read_model(path)]
    learned.second = next(iter(others), None)
    if learned.knowledge.encoder:
        folder_of(learned.knowledge.encoder)  # which says now, and not later, if it is missing
    if learned.knowledge.stored:
        from gsgrt.databases.keeping import warn_of_secrets

        warn_of_secrets(learned.knowledge.stored, place)
    return model_of(tables, learned)
