from types import SimpleNamespace

import gsgdsl
from gsgdsl.auto.grammar import grammar_for
from gsgdsl.resources import bundled
from gsgdsl.web.views.describing import describe
from gsgrt.base.progress import no_progress


def test_the_grammar_of_auto_is_shown_formatted_with_each_rule_on_its_line():
    examples = gsgdsl.compile("auto").read_examples(bundled("grammars") / "commands/train.tsv")
    tables = grammar_for(examples, {}, no_progress)[0]._tables
    found = describe(SimpleNamespace(model=SimpleNamespace(_tables=tables, examples=examples)))
    text = found["files"][0]["text"]
    assert text == gsgdsl.format_grammar(text) != tables.sources.files[tables.sources.root]
    headings = {name: own[""] for name, own in found["rules"].items() if name.isalpha()}
    lines = {name: line for name, (file, line) in headings.items() if file == "auto.gsg"}
    assert lines
    assert all(name in text.split("\n")[line - 1] for name, line in lines.items())
    family = tables.families[tables.start]
    assert set(family.rules) < set(found["rules"][family.name])
