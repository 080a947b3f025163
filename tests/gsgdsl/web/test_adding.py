from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl.web.adding import add_pair
from gsgdsl.web.project import Project

OLD, NEW = "answer(A,moon(A))", "answer(A,planet(A))"


@pytest.fixture
def add(demo_model, tmp_path):
    def add(file, sentence="Planets", form=NEW):
        project = Project(tmp_path / "project", "datalog", (file,))
        return add_pair(SimpleNamespace(model=demo_model), project, sentence, form)

    return add


@pytest.fixture
def data(tmp_path):
    (tmp_path / "project").mkdir()

    def data(name, text, encoding="utf-8"):
        (file := tmp_path / "project" / name).write_bytes(text.encode(encoding))
        return file

    return data


@pytest.mark.parametrize(
    ("name", "old", "more"),
    [
        ("a.tsv", f"Moons\t{OLD}\n", f"Planets\t{NEW}\n"),
        ("a.tsv", f"Moons\t{OLD}", f"\nPlanets\t{NEW}\n"),
        ("a.tsv", f"\ufeffMoons\t{OLD}\r\n", f"Planets\t{NEW}\r\n"),
        ("a.csv", f'sentence,form\nMoons,"{OLD}"\n', f'Planets,"{NEW}"\n'),
        ("a.csv", f"sentence;form\nMoons;{OLD}\n", f"Planets;{NEW}\n"),
        ("a.jsonl", f'{{"text": "Moons", "lf": "{OLD}"}}\n', f'{{"text": "Planets", "lf": "{NEW}"}}\n'),
    ],
)  # fmt: skip
def test_a_pair_is_added_in_the_files_own_format(add, data, name, old, more):
    file = data(name, old)
    assert add(file) == f"{name}:{len((old + more).splitlines())}"
    assert file.read_bytes().decode() == old + more
    assert list(file.parent.iterdir()) == [file]


@pytest.mark.parametrize("sentence", ["# of planets", '"Planets"', '"a', "a\tb\nc", "Планеты"])
def test_an_awkward_sentence_reads_back(add, data, demo_model, sentence):
    add(file := data("a.tsv", f"Moons\t{OLD}\n"), sentence, "answer(A,\n\tplanet(A))")
    assert demo_model.read_examples(file)[1] == gsgdsl.Example(
        " ".join(sentence.split()), "answer(A, planet(A))"
    )


@pytest.mark.parametrize(
    ("name", "old", "encoding"),
    [
        ("a.pl", f"parse([moons], {OLD}).\n", "utf-8"),
        ("a.json", f'[{{"sentence": "Moons", "form": "{OLD}"}}]\n', "utf-8"),
        ("a.tsv", f"Moons\t{OLD}\n", "utf-16"),
        ("a.tsv", f"form\tsentence\n{OLD}\tMoons\n", "utf-8"),
    ],
)
def test_a_file_that_cannot_take_the_line_is_left_alone(add, data, name, old, encoding):
    assert add(file := data(name, old, encoding)) == "added.tsv:1"
    assert file.read_bytes() == old.encode(encoding)
    assert (file.parent / "added.tsv").read_text() == f"Planets\t{NEW}\n"


def test_nothing_outside_the_folder_is_written(add, data, tmp_path):
    (outside := tmp_path / "outside.tsv").write_text(old := f"Moons\t{OLD}\n")
    (link := tmp_path / "project/train.tsv").symlink_to(outside)
    assert add(link) == "added.tsv:1"
    assert add(tmp_path / "project/../outside.tsv", "More planets") == "added.tsv:2"
    (added := tmp_path / "project/added.tsv").unlink()
    added.symlink_to(tmp_path / "new.tsv")
    with pytest.raises(gsgdsl.GsgError, match="neither"):
        add(link)
    assert outside.read_text() == old
    assert not (tmp_path / "new.tsv").exists()


@pytest.mark.parametrize(
    ("sentence", "form", "message"),
    [
        ("moons?", "answer(B,moon(B))", "a.tsv:1 already has this pair"),
        ("Moons", NEW, "a.tsv:1 has this sentence with another form"),
        (" ", NEW, "no words"),
        ("Planets", "answer(", "expected a term"),
        ("Planets \ud800", NEW, "half of a character"),
    ],
)
def test_a_bad_pair_is_refused(add, data, sentence, form, message):
    file = data("a.tsv", old := f"Moons\t{OLD}\n")
    with pytest.raises(gsgdsl.GsgError, match=message):
        add(file, sentence, form)
    assert file.read_text() == old
