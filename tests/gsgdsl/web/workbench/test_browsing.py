import json
from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgdsl.web.workbench.browsing import browse
from gsgdsl.web.workbench.picking import next_batch
from gsgdsl.web.workbench.project import Project
from gsgdsl.web.workbench.training import disbelieved

SHIPPED = bundled("grammars") / "commands"


def form(call, **arguments):
    return json.dumps({"call": call, "args": arguments})


@pytest.fixture
def project(tmp_path):
    def project(*pairs, **more):
        lines = "".join(f"{sentence}\t{form}\n" for sentence, form in pairs)
        (file := tmp_path / "train.tsv").write_text((SHIPPED / "train.tsv").read_text() + lines)
        return Project(tmp_path, "commands", (file,), SHIPPED / "test.tsv", **more)

    return project


def test_pairs_that_contradict_each_other_are_pointed_out(commands, project):
    assert browse(commands, project(), {}, "", "contradicted", 50)["rows"] == []
    own = project(
        ("cancel!", form("note")),
        ("Light the garage", form("heat", room="garage")),
        ("Warm the hall to 19", form("heat", room="hall", percent=19)),
    )
    rows = browse(commands, own, {}, "", "contradicted", 50)["rows"]
    found = {row["sentence"]: row["contradicted"] for row in rows}
    assert found["Cancel"] == "train.tsv:37 has the same sentence with another form."
    assert found["Light the garage"] == "train.tsv:26 has the same wording as light."
    assert found["Warm the hall to 19"] == 'train.tsv:21 has "19" as degrees.'
    assert len(found) == 6


def test_a_wrong_label_is_disbelieved_and_one_with_no_rule_comes_first(project):
    own = project(("Set a timer for 9 minutes", form("stop", minutes=9)), ("Odd", '{"odd": 1}'))
    grammar = gsgdsl.compile("commands")
    model = grammar.train(grammar.read_examples(*own.data), lexicon=SHIPPED / "lexicon.tsv")
    desk = SimpleNamespace(model=model, database=None)
    rows = browse(desk, own, disbelieved(desk), "", "disbelieved", 50)["rows"]
    assert [row["sentence"] for row in rows[:2]] == ["Odd", "Set a timer for 9 minutes"]
    assert len(rows) < 10


def test_the_queue_draws_on_files_and_logs_but_never_on_known_or_test_sentences(
    commands, project, tmp_path
):
    lines = [
        "Stop",
        "Note that Tuesday is free",
        "Heat the hall",
        "Skipped",
        '{"sentence": "Warm my big shed"}',
    ]
    (unlabelled := tmp_path / "unlabelled.txt").write_text("\n".join(lines))
    logged = {"sentence": "Dim the hall to 7 percent", "logical_form": form("stop")}
    (log := tmp_path / "log.jsonl").write_text(json.dumps(logged | {"labelled_by": "model"}))
    batch = next_batch(commands, project(unlabelled=unlabelled, logs=(log,)), {"Skipped"}, ())
    items = {item["where"]: item for item in batch["items"]}
    assert set(items) == {"unlabelled.txt:3", "unlabelled.txt:5", "log.jsonl:1"}
    assert items["unlabelled.txt:5"]["sentence"] == "Warm my big shed"
    assert list(items)[-1] == "unlabelled.txt:3"  # which the model is sure of
    assert items["log.jsonl:1"]["rival"]["logical_form"] == form("light", percent=7, room="hall")
