import json
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from gsgdsl import Example
from gsgdsl.cli.running.project_files import find_project
from gsgdsl.cli.starting.projects import new
from gsgdsl.web.workbench.checking import account
from gsgdsl.web.workbench.drafts import carry_out
from gsgdsl.web.workbench.editing import Editor, change
from gsgdsl.web.workbench.training import train

PAIRS = [
    *((f"{verb} {who}", {"intent": "call", "who": who}) for verb in ("call", "ring") for who in ("Ann", "Bo", "Cy Lee", verb.upper())),
    *((f"buy {item}", {"intent": "buy", "item": item}) for item in ("figs", "red wine", "oats", "soap")),
]  # fmt: skip
NEW_INTENT = Example("play Blue Moon", {"intent": "play", "song": "Blue Moon"})
NEW_SLOT = Example("buy tea from Lidl", {"intent": "buy", "item": "tea", "shop": "Lidl"})
MINE = '\n# Mine\nextend Frame -> "hush"  for {intent("stop")}\n'


@pytest.fixture
def project(tmp_path):
    (pairs := tmp_path / "pairs.tsv").write_text(
        "".join(f"{s}\t{json.dumps(f)}\n" for s, f in PAIRS)
    )
    CliRunner().invoke(new, [str(folder := tmp_path / "mine"), "--from", str(pairs)])
    (grammar := folder / "grammar.gsg").write_text(grammar.read_text() + MINE)
    return find_project(folder, {"chains": 1})


def trained(project):
    train(desk := SimpleNamespace(), project, None)
    return desk


def best_form(desk, sentence):
    return json.loads(desk.model.parse(sentence, min_confidence=0)[0].logical_form)


def test_a_new_intent_and_a_new_slot_are_learned_and_the_grammars_edits_are_kept(project):
    desk, grammar = trained(project), project.folder / "grammar.gsg"
    assert not account(desk, NEW_INTENT)["has_rules"]
    change(desk, project, Editor.save, NEW_INTENT)
    before = grammar.read_text()
    report, rewrites = change(desk, project, Editor.save, NEW_SLOT)
    assert report == {"added": "pairs.tsv:14", "grown": "grammar.gsg"}
    assert grammar.read_text().endswith(MINE)
    desk = trained(project)
    for pair in (NEW_INTENT, NEW_SLOT):
        assert best_form(desk, pair.sentence) == json.loads(pair.logical_form)
    assert best_form(desk, "hush") == {"intent": "stop"}
    carry_out(project.folder, [rewrite.reversed() for rewrite in rewrites])
    assert grammar.read_text() == before


def test_pairs_from_an_editor_get_rules_when_asked(project):
    with project.data[0].open("a") as file:
        file.write(f"{NEW_INTENT.sentence}\t{NEW_INTENT.logical_form}\n")
    assert change(trained(project), project, Editor.add_rules)[0] == {"grown": "grammar.gsg"}
    assert trained(project).model.underivable == []


def test_a_grammar_that_a_person_wrote_is_never_changed(project):
    grammar = project.folder / "grammar.gsg"
    grammar.write_text(text := grammar.read_text().replace("# From", "# Once from"))
    assert change(trained(project), project, Editor.save, NEW_INTENT)[0]["lacks_rule"]
    assert grammar.read_text() == text
