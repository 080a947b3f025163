import random

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from gsgdsl.resources import bundled
from support.editor import Editor

HEADER = "gsg 1\nnotation term\nstart S\n"
MAIN = (
    HEADER
    + """import "parts/words.gsg"
property number = singular, plural
S given head
  -> "🙂 e\u0301" Noun[number]:first List<Noun>  for f($a, $b) if $a is small, $b is atom
  -> Word:$a for $a as plural where Word is Noun | "it"
List<Item> -> Item+
"""
)
WORDS = """gsg 1
class small = a, b
feature head: $h(...) -> $h | $c -> $c
# Keeps the first.
transform first: f($a, _) -> $a
preterminal Noun given head
extend List -> "all" Item
"""


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    yield (editor := Editor(tmp_path_factory.mktemp("work space é")))
    assert editor.quit() == (0, "")


@pytest.fixture
def editor(running):
    """With a grammar of two files, in a folder of its own in the workspace."""
    workspace = running.folder
    running.folder = workspace / str(running.version)
    running.folder.mkdir()
    running.save("main.gsg", MAIN)
    running.save("parts/words.gsg", WORDS)
    running.type("main.gsg", MAIN)
    yield running
    for name in list(running.buffers):
        running.close(name)
    running.folder = workspace
    assert running.complaints == []


def marks(editor, name):
    return [(editor.marked(name, one.range), one.message) for one in editor.problems(name)]


def places(editor, locations):
    names = (editor.name(one.uri) for one in locations)
    return [
        (n, one.range.start.line + 1, editor.marked(n, one.range))
        for n, one in zip(names, locations, strict=True)
    ]


def test_errors_and_warnings_come_and_go_with_the_typing(editor):
    assert marks(editor, "main.gsg") == []
    editor.type("main.gsg", MAIN.replace("Noun[", "Nuon[").replace("\n", "\r\n"))
    assert marks(editor, "main.gsg") == [
        ("Nuon", "there is no category Nuon\nhint: did you mean Noun?")
    ]
    editor.type("main.gsg", MAIN + '# \u2028 \f\nIdle -> "x"')
    (warning,) = editor.problems("main.gsg")
    assert (warning.severity, editor.marked("main.gsg", warning.range)) == (2, "Idle")
    editor.type("main.gsg", MAIN)
    assert marks(editor, "main.gsg") == []


def test_an_imported_file_is_checked_as_part_of_its_grammar(editor):
    editor.close("main.gsg")
    editor.type("parts/words.gsg", WORDS)
    assert marks(editor, "parts/words.gsg") == []
    editor.type("parts/words.gsg", WORDS.replace("transform first", "transform other"))
    assert marks(editor, "main.gsg") == [
        ("first", "there is no transformation first\nhint: the choices are identity, other")
    ]
    editor.close("parts/words.gsg")
    editor.type("new.gsg", HEADER + 'S -> "a" for a')
    assert marks(editor, "main.gsg") == []


def test_an_import_that_is_not_text_is_reported(editor):
    editor.save("parts/words.gsg", b"gsg 1\n\0\1\2 binary")
    editor.type("main.gsg", MAIN)
    ((_, message),) = marks(editor, "main.gsg")
    assert "words.gsg:2: this is not a text file" in message


def test_a_buffer_needs_no_file(editor):
    editor.type("untitled:Untitled-1", HEADER + "import english\nS -> Dett")
    assert [text for text, _ in marks(editor, "untitled:Untitled-1")] == ["Dett"]


# A text with a mistake, and the text after its first fix.
FIXES = {
    'S -> "🙂" Nuon\nNoun -> "a"': 'S -> "🙂" Noun\nNoun -> "a"',
    'S ::= "a"': 'S -> "a"',
    'S -> "a" | "b"': 'S -> "a" -> "b"',
    "S -> 'it\\'s'": 'S -> "it\'s"',
    "S -> \u201ca\u201d": 'S -> "a"',
    "S -> hello": 'S -> "hello"',
    'S -> "a': 'S -> "a"',
    'S -> "a"*': 'S -> "a"+',
    'S -> "a" for f(Abc)': "S -> \"a\" for f('Abc')",
    'S -> "a" for $a if $a is zzz': 'S -> "a" for $a if $a is (zzz)',
    'S -> "a"\nfeature f = a -> a': 'S -> "a"\nfeature f : a -> a',
    'S -> "a"\ntransform t: a => b': 'S -> "a"\ntransform t: a -> b',
    'S -> "a" for a\nIdle\n  -> "b"\n# kept': 'S -> "a" for a\n# kept',
    'S -> "a" for $f($x) weight 2': 'S -> "a" for $f($x) if $x is atom weight 2',
    'S -> "a" for f($x, $y) if $x is name': 'S -> "a" for f($x, $y) if $x is name, $y is atom',
    'S -> "a" separated by "b"': 'S -> "a" + separated by "b"',
    'S -> "a"\nschema f: _': 'S -> "a"\nschema f: _?',
    'S -> "a"\nreplace T -> "b"': 'S -> "a"\nT -> "b"',
    'S -> "a"\nscoring zzz': 'S -> "a"\nscoring generative',
    'S -> "a"\nlanguage "German"': 'S -> "a"\nlanguage "de"',
    'S -> "a"\nschema f: a* default 1': 'S -> "a"\nschema f: a default 1',
    "S -> S:...$a+ for f($a)": "S -> S:$a+ for f($a)",
    'S ->\n"a"': 'S ->\n  "a"',
    'import english\nreplace Filer -> "b"': 'import english\nreplace Filler -> "b"',
    "import english\npreterminal Filler\nS -> Filler": "import english\nreplace preterminal Filler\nS -> Filler",
}
FIXES = {HEADER + before: HEADER + after for before, after in FIXES.items()} | {
    "# Mine.\nnotation term": "gsg 1\n# Mine.\nnotation term",
    'gsg 1\r\n# Mine.\r\n\r\nnotation term\r\nS -> "a"': 'gsg 1\r\n# Mine.\r\n\r\nstart S\r\nnotation term\r\nS -> "a"',
    HEADER + 'S -> "a" for a + b': 'gsg 1\ninfix "+" 500' + HEADER[5:] + 'S -> "a" for a + b',
}


def test_a_hint_gives_a_quick_fix(editor):
    for number, before in enumerate(FIXES):
        editor.type(f"{number}.gsg", before)
    for number, after in enumerate(FIXES.values()):
        first = min(editor.problems(name := f"{number}.gsg"), key=lambda one: one.severity)
        params = types.CodeActionParams(
            editor.named(name), first.range, types.CodeActionContext([first])
        )
        actions = editor.ask("code_action", params)
        assert actions, first
        assert editor.edited(name, actions[0].edit.changes[editor.uri(name)]) == after


@pytest.mark.parametrize(
    ("cursor", "expected"),
    [
        ("No^un[", ("parts/words.gsg", 6, "Noun")),
        ("is Noun^", ("parts/words.gsg", 6, "Noun")),
        (":^first", ("parts/words.gsg", 5, "first")),
        ("given he^ad", ("parts/words.gsg", 3, "head")),
        ("is s^mall", ("parts/words.gsg", 2, "small")),
        ("as pl^ural", ("main.gsg", 5, "plural")),
        ("Word:$^a", ("main.gsg", 8, "$a")),
        ("W^ord:", ("main.gsg", 8, "Word")),
        ("I^tem+", ("main.gsg", 9, "Item")),
        ("parts/^words", ("parts/words.gsg", 1, "")),
    ],
)
def test_a_name_leads_to_its_declaration(editor, cursor, expected):
    found = editor.ask("definition", types.DefinitionParams(**editor.at("main.gsg", cursor)))
    assert places(editor, found) == [expected]


def test_a_declaration_may_be_shipped_or_replace_one(editor):
    editor.type("a.gsg", HEADER + 'import english\nreplace Det -> "a"\nS -> Det Filler')
    filler, det = (
        editor.ask("definition", types.DefinitionParams(**editor.at("a.gsg", cursor)))
        for cursor in ("^Filler", "-> ^Det")
    )
    assert [one.uri for one in filler] == [(bundled("grammars") / "english/english.gsg").as_uri()]
    assert places(editor, det) == [("a.gsg", 5, "Det")]


def test_references_reach_every_grammar_that_shares_the_file(editor):
    editor.save("other.gsg", HEADER + 'import "parts/words.gsg"\nS -> Noun\nList<Item> -> Item')
    editor.save("apart.gsg", HEADER + 'import "parts/words.gsg" without rules\nNoun -> "x"')
    params = types.ReferenceParams(types.ReferenceContext(False), **editor.at("main.gsg", "^Noun["))
    assert places(editor, editor.ask("references", params)) == [
        *[("main.gsg", line, "Noun") for line in (7, 7, 8)],
        ("other.gsg", 5, "Noun"),
    ]


def renamed(editor, cursor, new, name="main.gsg"):
    edit = editor.ask("rename", types.RenameParams(new_name=new, **editor.at(name, cursor)))
    return {
        editor.name(uri): editor.edited(editor.name(uri), own) for uri, own in edit.changes.items()
    }


@pytest.mark.parametrize(
    ("cursor", "old", "new"),
    [
        ("^Noun[", "Noun", "Thé"),
        ("^small", "small", "tiny"),
        ("^Item+", "Item", "Each"),
        ("[^number", "number", "count"),
    ],
)
def test_a_name_is_renamed_in_every_file(editor, cursor, old, new):
    texts = {"main.gsg": MAIN, "parts/words.gsg": WORDS}
    assert renamed(editor, cursor, new) == {
        n: t.replace(old, new) for n, t in texts.items() if old in t
    }


def test_a_part_is_renamed_in_its_rule_alone(editor):
    assert renamed(editor, "Word:^$a", "b") == {"main.gsg": MAIN.replace("$a for $a", "$b for $b")}


@pytest.mark.parametrize(
    ("more", "cursor", "new", "reason"),
    [
        ("", "^Noun[", "List", "List is already in use, at .*main.gsg:9"),
        ("", "^Noun[", "Word", "Word is already in use"),
        ("", "f(^$a", "$b", r"\$b is already in use"),
        ("", "^plural", "number", "number is already in use"),
        ("List<Item> -> Noun Item", "^Item+", "Noun", "Noun is already in use"),
        ("", "^Noun[", "noun", "starts with a capital"),
        ("", "^small", "atom", "atom is built in"),
        ("", "is ^atom", "other", "atom is built in"),
        ("", "^for", "other", "only a declared name"),
        ("S -> Gone", "^Gone", "Other", "there is no category Gone"),
        ("S -> Noun ) Noun", "^Noun[", "Other", "first mend the syntax error at .*main.gsg:10:11"),
        (
            'S -> "x" for NP',
            "^Noun[",
            "NP",
            "would cause an error .* could be taken for the category",
        ),
        ("import english\nS -> Det", "^Det", "Article", "shipped grammar, which is read-only"),
    ],
)
def test_an_unsafe_rename_is_refused(editor, more, cursor, new, reason):
    editor.type("main.gsg", MAIN + more)
    with pytest.raises(JsonRpcException, match=reason):
        renamed(editor, cursor, new)


@pytest.mark.parametrize(
    ("typed", "offered", "withheld"),
    [
        ("tra^", "transform preterminal S", "for first"),
        ("S -> N^", "Noun List S", "Item Word first transform"),
        ("S -> Noun ^", "for where weight e.g. Noun", "given"),
        ("S -> Noun:^", "first identity", "head Noun $a"),
        ("S -> Noun:$^ Noun:$y for g($x, $y", "$x $y", "$a $b $"),
        ("S -> Noun[^", "number plural own", "first"),
        ("S -> Noun for \\v. g(^", "v", "first"),
        ("S -> Noun for $x if $x is ^", "small atom not", "head"),
        ("List<Item> -> ^", "Item Noun", "Word"),
        ("T given ^\n  -> Noun", "head", "parent first"),
        ("prior given ^", "parent mention", "head"),
        ("preterminal P copies ^", "number time", "plural"),
        ("notation sql ^", "sqlite", "prolog"),
        ("import ^", "english datalog", "demo"),
        ('import "parts/w^', "words.gsg", "main.gsg"),
        ("transform ^", "", "first"),
        ('S -> "a ^', "", "Noun for"),
        ("S -> Noun # ^", "", "Noun for"),
    ],
)
def test_completion_offers_what_can_come_next(editor, typed, offered, withheld):
    editor.type("main.gsg", MAIN + "#\n" + typed.replace("^", ""))
    items = editor.ask("completion", types.CompletionParams(**editor.at("main.gsg", "#\n" + typed)))
    labels = {item.label for item in items}
    assert (set(offered.split()) - labels, labels & set(withheld.split())) == (set(), set())


def test_a_completion_takes_the_place_of_the_word_so_far(editor):
    editor.type("main.gsg", MAIN + 'S -> "🙂" Noun:$pa for g($part)')
    (item,) = [
        item
        for item in editor.ask(
            "completion", types.CompletionParams(**editor.at("main.gsg", ":$pa^"))
        )
        if item.label.startswith("$")
    ]
    assert editor.edited("main.gsg", [item.text_edit]).endswith("Noun:$part for g($part)")


def hovered(editor, cursor):
    found = editor.ask("hover", types.HoverParams(**editor.at("main.gsg", cursor)))
    return found and found.contents.value


def test_a_transformation_shows_its_inverse_whatever_else_is_wrong(editor):
    more = "transform twice = first then first\nS -> Noun:(g($x) -> h($x)) Gone\nS -> (\n"
    editor.type("main.gsg", MAIN + more + "transform bad: a -> $x\ntransform worse = bad")
    assert "# Keeps the first.\ntransform first: f($a, _) -> $a\n" in hovered(editor, ":fi^rst")
    assert "\n$a -> f($a, ?)\n" in hovered(editor, ":fi^rst")
    assert "\n$a -> f(f($a, ?), ?)\n" in hovered(editor, "^twice")
    assert "\nh($a) -> g($a)\n" in hovered(editor, "-^> h")
    assert "inverse" not in hovered(editor, "^bad") + hovered(editor, "^worse")
    assert "preterminal Noun given head" in hovered(editor, "^Noun[")
    assert hovered(editor, "^notation") is None


def test_the_outline_lists_the_declarations(editor):
    editor.type("main.gsg", MAIN + "schema f: a?\nreplace feature half: f(")
    found = editor.ask("document_symbol", types.DocumentSymbolParams(editor.named("main.gsg")))
    assert [one.name for one in found] == [
        '"parts/words.gsg"',
        "number",
        "S",
        "List",
        "schema f",
        "half",
    ]
    assert editor.marked("main.gsg", found[3].range) == "List<Item> -> Item+"


def colours(editor, name):
    numbers = editor.ask(
        "semantic_tokens_full", types.SemanticTokensParams(editor.named(name))
    ).data
    legend, line, column = editor.capabilities.semantic_tokens_provider.legend.token_types, 0, 0
    for down, right, length, kind, _ in zip(*[iter(numbers)] * 5, strict=True):
        line, column = line + down, right + column * (not down)
        span = types.Range(types.Position(line, column), types.Position(line, column + length))
        yield editor.marked(name, span), legend[kind]


def test_a_word_is_coloured_by_what_it_is_in_its_place(editor):
    editor.type("a.gsg", 'L<I> -> "🙂e\u0301#" I:weight for \\x. weight(x, $a')
    assert [text for text, _ in colours(editor, "a.gsg")][:4] == ["L", "I", "->", '"🙂e\u0301#"']
    editor.type("a.gsg", 'L<I> -> "🙂" I:weight for \\x. weight(x, $a) weight 2 # "why"\n  -> L<(')
    assert [kind for _, kind in colours(editor, "a.gsg")] == [
        *("class", "typeParameter", "operator", "string", "typeParameter", "function", "keyword"),
        *("variable", "enumMember", "variable", "parameter", "keyword", "number", "comment"),
        *("operator", "class"),
    ]


def test_formatting_leaves_a_syntax_error_alone(editor):
    params = types.DocumentFormattingParams(editor.named("a.gsg"), types.FormattingOptions(4, True))
    editor.type("a.gsg", 'gsg  1\r\nS->"🙂e\u0301"')
    assert (
        editor.edited("a.gsg", editor.ask("formatting", params)) == 'gsg 1\r\nS -> "🙂e\u0301"\r\n'
    )
    editor.type("a.gsg", "gsg  1\nS->")
    assert not editor.ask("formatting", params)


def test_no_request_fails_on_a_half_typed_file(editor, fuzz_rounds):
    rng, whole = random.Random(0), MAIN + WORDS + 'paradigm p [plural] | "a"\nschema {}: a?'
    for _ in range(fuzz_rounds // 5):
        cut = rng.randrange(len(whole))
        before = whole[:cut] + rng.choice(["", "", *"\"'([{<|:$\\#\n", " -> ", "🙂"])
        editor.type("a.gsg", before + whole[cut + rng.choice([0, 3, 30, 1000]) :])
        cursor = editor.at("a.gsg", before + "^")
        editor.ask("completion", types.CompletionParams(**cursor))
        editor.ask("hover", types.HoverParams(**cursor))
        editor.ask("definition", types.DefinitionParams(**cursor))
        editor.ask("document_symbol", types.DocumentSymbolParams(editor.named("a.gsg")))
        assert all(text and "\n" not in text for text, _ in colours(editor, "a.gsg"))
