import random
import re
from pathlib import Path

import pytest

import gsgdsl
from gsgdsl import format_grammar
from gsgdsl.codegen.lower import lower
from gsgdsl.codegen.tabulate import tabulate
from gsgdsl.formatting import columns, rows
from gsgdsl.language.syntax.concrete import read_leaves
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.language.syntax.parse import lark, split_statements
from gsgdsl.resources import bundled
from gsgdsl.toolchain.passes import front_end
from support.random_grammars import random_source, rich_source

SHIPPED = sorted(bundled("grammars").glob("*/*.gsg"))
LAYOUTS = {
    "": "",
    "\n\n# alone  \n\n": "# alone\n",
    "\n\ngsg   1\n\n\n\nstart\tS": "gsg 1\n\nstart S\n",
    'S->L< A,( f( $x ) ) >[ own n ]:... $a +separated by( "a"|"b" ) ?for\\x.g {... $a [x],[ ],...}':
        'S -> L<A, (f($x))>[own n]:...$a+ separated by ("a" | "b")?  for \\x. g{...$a[x], [], ...}\n',
    "schema {  }:a ?,( b|c ) *distinct,d default 1": "schema {}: a?, (b | c)* distinct, d default 1\n",
    "replace  transform t=a  then b": "replace transform t = a then b\n",
    'S -> A -> "b" for b\n-> Long Child:$a for f($a) e.g. "x" # why':
        'S\n  -> A\n  -> "b"            for b\n  -> Long Child:$a  for f($a)  e.g. "x"  # why\n',
    'A -> "a"   -> "b"\nLonger -> A\n\nB -> A': 'A      -> "a" -> "b"\nLonger -> A\n\nB -> A\n',
    "feature f: a -> b\nfeature long: g($x) -> $x": "feature f:    a     -> b\nfeature long: g($x) -> $x\n",
    "feature f: a -> b | cc -> d\n| e -> f": "feature f: a  -> b\n         | cc -> d\n         | e  -> f\n",
    'paradigm p [a] [b]\n| "-" "-s" | "ox" "oxen"\n| "-y" "-ies" | "x" "y"':
        'paradigm p [a] [b]\n  | "-"  "-s"   | "ox" "oxen"\n  | "-y" "-ies" | "x"  "y"\n',
    'S\n -> "東京" for a\n -> "e\u0301" for b': 'S\n  -> "東京"  for a\n  -> "e\u0301"     for b\n',
    'S\n# first\n -> A # on A\n for a\n\n\n -> "#"\n    # -> B\n# of T\nT -> A':
        'S\n  # first\n  -> A  # on A\n       for a\n\n  -> "#"\n  # -> B\n# of T\nT -> A\n',
    "class c = " + ", ".join(["abcdefgh"] * 13):
        "class c = " + "abcdefgh, " * 8 + "abcdefgh,\n  " + "abcdefgh, " * 3 + "abcdefgh\n",
    f"S -> A for {'a' * 70} where $x is {'b' * 50} e.g. \"x\"":
        f"S -> A\n       for {'a' * 70}\n       where $x is {'b' * 50}  e.g. \"x\"\n",
    # An example that misses its column starts at the left, with the conditions if it can.
    f'S\n-> {"A" * 60} e.g. "x"\n-> {"B" * 70} e.g. "{"y" * 30}"':
        f'S\n  -> {"A" * 60}  e.g. "x"\n  -> {"B" * 70}\n       e.g. "{"y" * 30}"\n',
    f'S -> {"A" * 50} for {"a" * 30} e.g. "{"x" * 20}"':
        f'S -> {"A" * 50}\n       for {"a" * 30}  e.g. "{"x" * 20}"\n',
    # One long rule does not push the others' examples off their lines.
    f'S\n-> A for a e.g. "{"x" * 30}"\n-> B for b e.g. "{"y" * 30}"\n-> {"C" * 70} for c':
        f'S\n  -> A  for a  e.g. "{"x" * 30}"\n  -> B  for b  e.g. "{"y" * 30}"\n  -> {"C" * 70}\n       for c\n',
    "S\n-> A for a\n-> Long for b\n\n-> C for c": "S\n  -> A     for a\n  -> Long  for b\n\n  -> C  for c\n",
}  # fmt: skip
GAPS = [" "] * 20 + ["  ", "\t", "\n ", "\n\n\t", "\u00a0", ' # a -> "b\n ', "\n#c\n\n  # d \n "]


@pytest.mark.parametrize("text", LAYOUTS, ids=range(len(LAYOUTS)))
def test_a_text_gets_its_layout_and_keeps_it(text):
    assert format_grammar(text) == LAYOUTS[text] == format_grammar(LAYOUTS[text])


def scrambled(text, rng, gaps=GAPS):
    statements = (read_leaves(statement) for statement in split_statements(text, ""))
    return "".join(
        "".join(leaf.token + rng.choice(gaps) for leaf in leaves) + "\n" for leaves in statements
    )


def trees(text):
    return [lark().parse(statement.text) for statement in split_statements(text, "")]


def comments(text):
    found = re.findall(r""""(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|(#.*)""", text)
    return [comment.rstrip() for comment in found if comment]


def tables(text):
    """All that is compiled, but for the grammar's own text, which is kept to show to people."""
    sources = gather_text(text)
    compiled, program = lower(front_end(sources)[0], sources)
    compiled.constants = list(program.constants)
    manifest = compiled.saved()
    for family in manifest["families"]:
        family["rules"] = ["".join(rule.split()) for rule in family["rules"]]
    return manifest, compiled.arrays, tabulate(program)


@pytest.mark.parametrize("seed", range(12))
def test_formatting_keeps_the_compiled_tables(seed):
    rng = random.Random(seed)
    source = rich_source(rng, seed % 3) if seed < 9 else random_source(rng, seed % 2)
    text = scrambled(source, rng, [gap for gap in GAPS if "#" not in gap])
    assert format_grammar(text) != text
    assert tables(format_grammar(text)) == tables(text)


@pytest.mark.parametrize("width", [30, columns.WIDTH])
def test_formatting_keeps_trees_and_comments_and_settles_at_once(width, fuzz_rounds, monkeypatch):
    monkeypatch.setattr(columns, "WIDTH", width)
    monkeypatch.setattr(rows, "WIDTH", width)
    rng = random.Random(width)
    sources = [*(path.read_text() for path in SHIPPED), *LAYOUTS, rich_source(rng, 0)]
    statements = [own.text for source in sources for own in split_statements(source, "")]
    statements = [text for text in statements if len(text) < 900]
    for _ in range(fuzz_rounds):
        start, gaps = rng.randrange(len(statements)), rng.choice([GAPS, [" "], GAPS + [" "] * 200])
        text = scrambled("\n".join(statements[start : start + 3]), rng, gaps)
        once = format_grammar(text)
        assert format_grammar(once) == once, text
        assert (trees(once), comments(once)) == (trees(text), comments(text)), text
        assert not re.search(r"^ {8,}e\.g\.", once, re.M), text
        assert not re.search(r"[ \t]\n|\n\n\n|\A\n|\n\n\Z", once), text


def test_the_shipped_grammars_are_formatted():
    texts = {path: path.read_text(encoding="utf-8") for path in SHIPPED}
    assert [path for path, text in texts.items() if format_grammar(text) != text] == []


def test_the_shipped_grammars_fit_in_100_columns():
    lines = (line for path in SHIPPED for line in path.read_text(encoding="utf-8").splitlines())
    assert [line for line in lines if columns.width(line) > 100] == []


@pytest.mark.parametrize(("grammar", "folder"), [("auto", "commands"), ("datalog", "demo")])
@pytest.mark.filterwarnings("ignore::gsgdsl.GsgWarning")
def test_induced_grammars_are_formatted(grammar, folder, tmp_path):
    gsgdsl.induce(grammar, [bundled("grammars") / folder / "train.tsv"], tmp_path / "g.gsg")
    text = (tmp_path / "g.gsg").read_text()
    assert " -> " in text
    assert format_grammar(text) == text


@pytest.mark.parametrize("text", ['S = "a"\nT -> b', "S -> A for " + "f(" * 500 + "a" + ")" * 500])
def test_a_syntax_error_is_reported_as_the_compiler_does(text, write):
    with pytest.raises(gsgdsl.GsgError) as compiling:
        gsgdsl.check(write("gsg 1\n" + text))
    with pytest.raises(gsgdsl.GsgError) as formatting:
        format_grammar("gsg 1\n" + text)
    first, second = (
        [(d.place.line, d.message) for d in caught.value.diagnostics]
        for caught in (compiling, formatting)
    )
    assert first == second


def test_the_manual_shows_what_it_does():
    page = (Path(__file__).parents[3] / "docs/editors.md").read_text(encoding="utf-8")
    before, after = re.findall(r"^```gsg\n(.*?)^```", page, re.M | re.S)
    assert format_grammar(before) == after
