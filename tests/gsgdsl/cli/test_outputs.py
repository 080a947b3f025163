"""Each command's inputs are missing here, so any work would fail with another message."""

import pytest

import gsgdsl
from gsgdsl import Example, GsgError
from gsgdsl.cli import app
from support.accounts import open_folder, read_only

COMMANDS = [
    "train auto absent.tsv --database absent.db -o OUT",
    "index absent.gsg -o OUT",
    "induce auto absent.tsv -o OUT",
    "propose absent.gsg absent.conllu --beliefs absent.txt -o OUT",
    "eval absent.model absent.tsv --predictions OUT",
    "eval absent.model absent.tsv --curve OUT.png",
    "crossval absent.gsg absent.tsv --predictions OUT",
    "compile absent.gsg -o OUT",
    "compile absent.gsg -o OUT/deeper",
    "new OUT --from absent.tsv",
    "data fetch absent -o OUT",
    "serve FOLDER --write",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_folder_that_cannot_be_written_is_refused_before_any_work(command):
    import gsgdsl.corpora
    import gsgdsl.web.server  # noqa: F401, since another user may not read the source

    with open_folder() as folder:
        words = command.replace("OUT", "FOLDER/out").replace("FOLDER", str(folder)).split()
        with read_only(folder), pytest.raises(GsgError, match="cannot write it: Permission denied"):
            app(words, standalone_mode=False)


@pytest.mark.parametrize(
    ("output", "message"),
    [("absent/m", "no such folder"), (".", "this is a folder"), ("m" * 300, "cannot write it")],
)
def test_a_path_that_is_no_file_is_refused_at_once(tmp_path, output, message):
    with pytest.raises(GsgError, match=message):
        app(["train", "auto", "absent.tsv", "-o", str(tmp_path / output)], standalone_mode=False)
    assert list(tmp_path.iterdir()) == []


def test_python_refuses_at_once_too(write):
    output = write("a file") / "out"
    with pytest.raises(GsgError, match="no such folder"):
        gsgdsl.induce("auto", "absent.tsv", output)
    with pytest.raises(GsgError, match="cannot write it"):
        gsgdsl.compile("absent.gsg", output=output)
    with pytest.raises(GsgError, match="cannot write it"):
        gsgdsl.compile("figure2").train([Example("a", "b")], lexicon="absent", checkpoints=output)
