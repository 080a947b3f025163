"""Opens a release's files and puts sentences to them. It runs under that release, and today."""

import gzip
import pickle
import warnings
from typing import NamedTuple

import gsgdsl
from support.library import execute


class Reply(NamedTuple):
    form: str | None  # None if it declined
    is_right: bool
    confidence: float


def opened(path):
    if path.name.endswith(".pickle.gz"):
        return pickle.loads(gzip.decompress(path.read_bytes()))
    if path.suffix == ".pickle":
        return pickle.loads(path.read_bytes())
    return gsgdsl.load(path) if path.suffix == ".model" else gsgdsl.compile(path)


def examples_of(pairs):
    return [gsgdsl.Example(sentence, form) for sentence, form in pairs]


def parser_for(folder, use, trained):
    """A use names a `file`. A grammar is trained first, and a model may get another `index`."""
    parser = opened(folder / use["file"])
    if isinstance(parser, gsgdsl.Grammar):
        files = {"lexicon": folder / use["lexicon"]} if "lexicon" in use else {}
        return parser.train(examples_of(trained), **files)
    return parser.with_knowledge(index=folder / use["index"]) if "index" in use else parser


def options_for(folder, use, scratch):
    """A use may also name the sentences' `trees`, and the script of a `database`."""
    options = {"trees": folder / use["trees"]} if "trees" in use else {}
    if "database" in use:
        script = (folder / use["database"]).read_text()
        options["database"] = execute(scratch / f"{use['file']}.db", script)
    return options


def reply_of(result, is_right):
    if not result:
        return Reply(None, False, 0)
    return Reply(result[0].logical_form, is_right, result[0].confidence)


def replies(parser, forms, min_confidence, options):
    """For each sentence of `forms`. One that has no true form has no right answer."""
    pairs = [pair for pair in forms.items() if pair[1] is not None]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*no sentence")  # there are trees for the rest too
        score = pairs and parser.evaluate(
            examples_of(pairs), min_confidence=min_confidence, **options
        )
    outcomes = score.outcomes if pairs else ()
    judged = {o.example.sentence: reply_of(o.result, o.correct) for o in outcomes}
    return {
        sentence: judged.get(sentence)
        or reply_of(parser.parse(sentence, min_confidence=min_confidence), False)
        for sentence in forms
    }
