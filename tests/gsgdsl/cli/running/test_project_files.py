import pytest

import gsgdsl
from gsgdsl.cli.running.project_files import find_project
from gsgdsl.cli.starting.projects import README, README_OF_TOOLS


@pytest.fixture
def found(tmp_path):
    def found(names, texts=(), **given):
        for name, text in (dict.fromkeys(names.split(), "") | dict(texts)).items():
            (tmp_path / name).write_text(text)
        return find_project(tmp_path, given)

    return found


def test_files_are_known_by_their_names(found, tmp_path):
    names = "words.gsg train.csv added.tsv test.tsv lexicon.tsv off-topic.txt my.model train.csv~"
    project = found(names, {"main.gsg": 'import "words.gsg"\n'})
    assert project.grammar == str(tmp_path / "main.gsg")
    assert [file.name for file in project.files] == ["train.csv", "added.tsv", "lexicon.tsv", "off-topic.txt", "test.tsv"]  # fmt: skip
    assert list(project.options) == ["lexicon", "off_topic"]


def test_with_no_grammar_it_is_worked_out_and_dev_comes_before_test(found):
    project = found("train.tsv dev.tsv test.tsv")
    assert (project.grammar, project.test.name) == ("auto", "dev.tsv")


def test_the_readme_of_a_new_project_names_its_files(found, tmp_path):
    text = README.format(
        grammar="grammar.gsg", data="'my pairs.csv' b.yml", first="", files=" --lexicon names.tsv"
    )
    project = found("grammar.gsg other.gsg lexicon.tsv", {"README.md": text})
    assert project.grammar == str(tmp_path / "grammar.gsg")
    assert project.files == [tmp_path / name for name in ("my pairs.csv", "b.yml", "names.tsv")]


def test_a_project_of_tools_has_a_teachers_file_and_any_logs_wait_for_labels(found, tmp_path):
    texts = {
        "README.md": README_OF_TOOLS.format(taught="taught.jsonl", files="--schema tools.json"),
        "more.jsonl": '{"sentence": "a", "logical_form": null, "labelled_by": "model"}',
        "other.jsonl": '{"sentence": "a", "logical_form": null}',
    }
    project = found("unlabelled.txt", texts)
    assert (project.grammar, project.data) == ("auto", ())
    assert project.files == [tmp_path / "taught.jsonl", tmp_path / "tools.json"]
    assert (project.unlabelled.name, project.logs) == ("unlabelled.txt", (tmp_path / "more.jsonl",))
    assert found("added.jsonl").data == (tmp_path / "added.jsonl",)


def test_a_readme_gives_settings_but_no_database_and_the_command_line_comes_first(found):
    text = "$ gsgc train datalog a.tsv \\\n  --chains 2 --database d.sqlite --types t.txt -o m\n"
    project = found("", {"README.md": text}, types="given.txt")
    assert (project.grammar, project.options["chains"], project.options["types"]) == (
        "datalog",
        2,
        "given.txt",
    )
    assert "database" not in project.options


@pytest.mark.parametrize(
    ("names", "readme", "message"),
    [
        ("pairs.tsv", "", "has no train.tsv"),
        ("train.tsv train.csv", "", "both train.csv and train.tsv"),
        ("train.tsv a.gsg b.gsg", "", "either a.gsg or b.gsg"),
        ("", "# Title\ngsgc train auto a.tsv --chains x", r"README.md:2: error: .*--chains"),
        ("", "gsgc train auto 'a.tsv", "README.md:1: error: .*quotation"),
    ],
)
def test_a_folder_that_is_unclear_is_told_why(found, names, readme, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        found(names, {"README.md": readme})
