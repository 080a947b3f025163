from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl import Example
from gsgdsl.cli.running.project_files import find_project
from gsgdsl.web.workbench.drafts import carry_out
from gsgdsl.web.workbench.editing import Editor, Seen, change
from gsgdsl.web.workbench.pairs import TESTED
from gsgdsl.web.workbench.project import Project

OLD, NEW = "answer(A,moon(A))", "answer(A,planet(A))"
STOP, HEAT = '{"call": "stop", "args": {}}', '{"call": "heat", "args": {"room": "hall"}}'


@pytest.fixture
def make(demo_model, tmp_path):
    def make(file, method, *arguments, model=demo_model):
        project = Project(tmp_path / "project", "auto", (file,))
        return change(SimpleNamespace(model=model, database=None), project, method, *arguments)

    return make


@pytest.fixture
def add(make):
    def add(file, sentence="Planets", form=NEW, **model):
        return make(file, Editor.save, Example(sentence, form), **model)[0]["added"]

    return add


def contents(folder):
    return {file.name: file.read_bytes().decode() for file in folder.iterdir()}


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
        ("a.tsv", f"form\tsentence\n{OLD}\tMoons\n", f"{NEW}\tPlanets\n"),
        ("a.csv", f'id,by,text,form\n7,me,Moons,"{OLD}"\n', f'8,,Planets,"{NEW}"\n'),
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
    added.with_suffix(".jsonl").symlink_to(tmp_path / "new.tsv")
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


@pytest.mark.parametrize(
    ("name", "old", "form", "more"),
    [
        ("a.jsonl", f'{{"sentence": "Stop", "form": {STOP}}}\n', HEAT.replace(" ", ""), f'{{"sentence": "Warm it", "form": {HEAT}}}\n'),
        ("a.jsonl", '{"q":1,"text":"Stop","lf":{"a":1}}\n', '{"a": 2}', '{"text":"Warm it","lf":{"a":2}}\n'),
        ("a.csv", "text,intent,room,mood\nLight the hall,light,hall,\n", '{"room": "it", "intent": "heat"}', "Warm it,heat,it,\n"),
    ],
)  # fmt: skip
def test_json_goes_in_the_file_however_it_is_spelled(add, data, commands, name, old, form, more):
    add(file := data(name, old), "Warm it", form, model=commands.model)
    assert contents(file.parent) == {name: old + more}


def test_a_pair_is_edited_in_its_line_and_keeps_its_other_cells(make, data):
    old = f'\ufefftext,form,by\r\n"Mo\r\nons","{OLD}",me\r\nRings,"{OLD}",you\r\n'
    seen = Seen("a.csv:2", Example("Mo ons", OLD))
    report, rewrites = make(file := data("a.csv", old), Editor.save, Example("Planets", NEW), seen)
    assert report == {"added": "a.csv:2"}
    assert contents(file.parent) == {
        "a.csv": old.replace(f'"Mo\r\nons","{OLD}"', f'Planets,"{NEW}"')
    }
    carry_out(file.parent, [rewrite.reversed() for rewrite in rewrites])
    assert contents(file.parent) == {"a.csv": old}


def test_a_pair_that_has_moved_is_found_and_one_that_has_changed_is_left(make, data):
    file = data("a.tsv", f"Rings\t{OLD}\nMoons\t{OLD}\nPlanets\t{NEW}\n")
    with pytest.raises(gsgdsl.GsgError, match="changed meanwhile"):
        make(file, Editor.delete, Seen("a.tsv:3", Example("Planets", OLD)))
    report, rewrites = make(file, Editor.delete, Seen("a.tsv:1", Example("Moons", OLD)))
    assert (report, file.read_text()) == ({"deleted": "a.tsv:2"}, f"Rings\t{OLD}\nPlanets\t{NEW}\n")
    file.write_text(mine := f"Mine\t{OLD}\n")
    with pytest.raises(gsgdsl.GsgError, match="changed meanwhile"):
        carry_out(file.parent, [rewrite.reversed() for rewrite in rewrites])
    assert file.read_text() == mine


def test_a_deletion_that_would_spoil_the_file_is_refused(make, data):
    old = f'[\n{{"text": "Rings", "lf": "{OLD}"}},\n{{"text": "Moons", "lf": "{OLD}"}}\n]\n'
    with pytest.raises(gsgdsl.GsgError, match="use your editor"):
        make(file := data("a.json", old), Editor.delete, Seen("a.json:3", Example("Moons", OLD)))
    assert file.read_text() == old
    file = data("a.tsv", f"Moons\t{OLD}\nRings\t{OLD}\n", "utf-16")
    with pytest.raises(gsgdsl.GsgError, match="use your editor"):
        make(file, Editor.delete, Seen("a.tsv:1", Example("Moons", OLD)))


def test_the_readmes_command_names_each_file_that_is_begun(data, commands):
    def make(method, *arguments):
        return change(commands, find_project(folder, {}), method, *arguments)[0]

    taught = f'{{"sentence": "Halt", "logical_form": {HEAT}, "labelled_by": "model"}}\n'
    folder = data("taught.jsonl", taught).parent
    data(
        "README.md",
        "gsgc train auto --taught taught.jsonl -o m\nOr `gsgc induce auto -o g`, `gsgc train a b`",
    )
    make(Editor.save, Example("Halt", STOP), Seen("taught.jsonl:1", Example("Halt", HEAT)))
    make(Editor.save, Example("Tell a joke", None))
    assert contents(folder) == {
        "README.md": "gsgc train auto added.jsonl --off-topic off-topic.txt --taught taught.jsonl -o m\nOr `gsgc induce auto added.jsonl -o g`, `gsgc train a b`",
        "taught.jsonl": taught,
        "added.jsonl": f'{{"sentence": "Halt", "logical_form": {STOP}}}\n',
        "off-topic.txt": "Tell a joke\n",
    }
    make(Editor.delete, Seen("added.jsonl:1", Example("Halt", STOP)))
    assert "added" not in " ".join([*contents(folder), contents(folder)["README.md"]])


def test_a_pair_that_is_kept_for_testing_leaves_the_teachers_file(data, commands):
    lines = [f'{{"sentence": "{said}", "logical_form": {STOP}}}\n' for said in ("Halt", "End")]
    project = find_project(data("taught.jsonl", "".join(lines)).parent, {})
    change(commands, project, Editor.save, Example("Halt", STOP), None, TESTED)
    assert contents(project.folder) == {"test.jsonl": lines[0], "taught.jsonl": lines[1]}


def test_a_line_of_json_keeps_its_other_keys(make, data, commands):
    old = f'{{"id": 1, "text": "Halt", "lf": {HEAT}, "context": {{"prompt": "?", "user": 2}}}}\n'
    seen, pair = (
        Seen("a.jsonl:1", Example("Halt", HEAT)),
        Example("Halt", STOP, context={"prompt": "?"}),
    )
    make(file := data("a.jsonl", old), Editor.save, pair, seen, model=commands.model)
    assert file.read_text() == old.replace(HEAT, STOP)


def test_a_turn_keeps_its_context(make, data, commands):
    turn = Example("the hall", HEAT, context={"previous": STOP, "names": {"room": [("a", "b")]}})
    file = data("a.tsv", f"Stop\t{STOP}\n")
    assert make(file, Editor.save, turn, model=commands.model)[0] == {"added": "added.jsonl:1"}
    assert commands.model.read_examples(file.with_name("added.jsonl")) == [turn]


def test_every_fifth_pair_is_set_aside(make, data, demo_model):
    file = data("a.tsv", "".join(f"Moons {n}\t{OLD}\n" for n in range(1, 12)))
    before = demo_model.read_examples(file)
    assert make(file, Editor.set_aside)[0]["moved"] == 2
    assert demo_model.read_examples(file.with_name("test.jsonl")) == [before.pop(4), before.pop(8)]
    assert demo_model.read_examples(file) == before
