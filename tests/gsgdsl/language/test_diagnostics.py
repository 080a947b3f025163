import pytest

import gsgdsl

HEADER = "gsg 1\nnotation term\nstart S\n"
# Each fault starts on line 4. What is expected: line, column, message and hint.
FAULTS = {
    'S -> "a" for $a | $b': (4, 17, "found |", "'|'($a, $b)"),
    'S -> "a" for ! a || b': (4, 14, "there is no prefix operator !", "declare"),
    'S -> "a"\ntransform t: f($a) => $a': (5, 20, "found =>", "write an arrow as `->`"),
    'S -> "a" for a + b': (4, 16, "there is no infix operator +", 'declare `infix "+"'),
    'S = "a"': (4, 3, "found =", "write an arrow as `->`"),
    'S -> "a': (4, 6, "this quote is never closed", 'add a " before'),
    "S -> 'a'": (4, 6, "expected", "words go in double quotes"),
    'S -> "a" | "b"': (4, 10, "found |", "start each rule with `->`"),
    "S -> hello": (4, 6, "found hello", "starts with a capital"),
    'S ->\n"a"': (4, 5, "expected", "indent a line"),
    'S -> "a"\ntransfrom f: $a -> $a': (
        5,
        1,
        "cannot start with transfrom",
        "did you mean transform?",
    ),
    'S -> "a" for f(Abc)': (4, 16, "Abc could be taken for a category", "quote a name"),
    'S -> Nuon\nNoun -> "a"': (4, 6, "there is no category Nuon", "did you mean Noun?"),
    'S -> S:frist "a" -> "a"\ntransform first: f($a) -> $a': (
        4,
        8,
        "no transformation frist",
        "first?",
    ),
    'S given nme -> "a"\nfeature name: $c -> $c': (4, 9, "there is no feature nme", "name?"),
    'S -> "a"\nstart S': (5, 1, "the start is declared twice", "g.gsg:3"),
    'S -> "a"\npreterminal S': (5, 13, "S is declared twice", "g.gsg:4"),
    'S -> "a"\nfeature f: a -> a\nfeature f: a -> a': (6, 9, "feature f is declared twice", ":5"),
    'S -> "a"\ntransform t: f($a) -> $b': (5, 23, "$b is not in the pattern", ""),
    'S -> "a"\ntransform t: f($a) -> g(_)': (
        5,
        25,
        "a template must say what goes here",
        "constant",
    ),
    'S -> "a"\ntransform t: \\x. $a[x, x] -> b': (5, 24, "lists x twice", ""),
    'S -> "a"\ntransform t: $a[x] -> b': (5, 17, "x is not bound", "\\x."),
    'S -> "a"\ntransform t: {...$a} -> f(...$a)': (5, 30, "first for members of a {bag}", ""),
    'S -> "a"\ntransform t: f($a) -> a | _(b) -> b': (
        5,
        27,
        "match both this clause and `f($a) -> a`",
        "guard",
    ),
    'S -> "a"\nfeature t: $a -> f($a)': (5, 18, "a feature must give a name", ""),
    'S -> "a" for $f(a) if $f is number': (4, 23, "nothing can be $f", ""),
    'S -> "a" for $a if $a is nuber': (4, 26, "there is no class nuber", "number?"),
    'S -> "a" -> S:(f($a) -> $a) S:(g($a) -> $a)': (4, 29, "this rule can never fire", ""),
    'S -> "a" -> S:$a "b"': (4, 15, "no pattern to draw on", "add `for PATTERN`"),
    'S -> "a"?': (4, 3, "every child is optional", ""),
    'S -> ""': (4, 6, "has no words", ""),
    'S -> S "a"': (4, 1, "S can never give a phrase", "ends in words"),
    'S -> T -> "a"\nT -> S': (4, 3, "without using a word: S -> T; T -> S", "shrink"),
    'S -> S:(f($a)) for $a\n  -> "a"': (4, 3, "can repeat for ever", ""),
    'S -> S:(g($a, $a)) for f(f(f($a)))\n  -> "a"': (4, 3, "can repeat for ever", ""),
    'S stop 0.5 -> "a"': (4, 3, "a nonterminal has no `stop` setting", ""),
    "S -> P\npreterminal P stop 2": (5, 20, "expected a number from 0.001 to 0.999", ""),
    "S -> P\npreterminal P from lexicon": (5, 13, "has no feature", "given"),
    'S -> "a"\nprior given uncle': (5, 13, "there is no context uncle", "parent"),
    'S -> "a"\nbinder lambda': (5, 1, "the term notation has no `binder`", ""),
    'S -> "a"\nimport "gone.gsg"': (5, 8, 'cannot find "gone.gsg"', ""),
    'S -> "a"\nimport "g.gsg"': (5, 8, "import each other: g.gsg -> g.gsg", ""),
}


def diagnostics(path):
    with pytest.raises(gsgdsl.GsgError) as caught:
        gsgdsl.check(path)
    return [d for d in caught.value.diagnostics if d.severity == "error"]


@pytest.mark.parametrize("source", FAULTS)
def test_a_fault_is_reported_in_its_place(write, source):
    path, (line, column, message, hint) = write(HEADER + source), FAULTS[source]
    first = diagnostics(path)[0]
    assert (first.place.file, first.place.line, first.place.column) == (str(path), line, column)
    assert message in first.message
    assert hint in first.hint


def test_the_source_line_is_underlined(write):
    path = write(HEADER + 'S -> "a" Nuon\nNoun -> "b"')
    assert str(diagnostics(path)[0]).split("\n") == [
        f"{path}:4:10: error: there is no category Nuon",
        '    S -> "a" Nuon',
        "             ^^^^",
        "  hint: did you mean Noun?",
    ]


def test_all_errors_come_in_one_run(write):
    assert [d.place.line for d in diagnostics(write(HEADER + "S -> A\nS -> B\nS -> S:f S"))] == [
        4,
        5,
        6,
    ]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("", "does not begin with its version"),
        ("gsg 2", "unknown language version 2"),
        ('gsg 1\nnotation term\nS -> "a"', "has no start"),
        ('gsg 1\nstart S\nS -> "a"', "has no notation"),
    ],
)
def test_a_grammar_needs_a_version_a_notation_and_a_start(write, source, message):
    assert message in diagnostics(write(source))[0].message


def test_a_fault_in_an_import_names_that_file(write):
    path = write(HEADER + 'import "parts/more.gsg"')
    (path.parent / "parts").mkdir()
    (path.parent / "parts/more.gsg").write_text("gsg 1\nS -> Gone")
    assert str(diagnostics(path)[0].place) == f"{path.parent}/parts/more.gsg:2:6"


def test_a_cycle_may_grow_the_form_if_it_shrinks_it_more(write):
    source = 'S -> T:(g($a)) for $a\n  -> "a" for a\nT -> S:$a for g(f($a))'
    assert gsgdsl.check(write(HEADER + source)) == []


def test_an_unreachable_category_is_a_warning(write):
    (warning,) = gsgdsl.check(write(HEADER + 'S -> "a" for a\nT -> "b"'))
    assert (warning.severity, warning.message) == ("warning", "no rule leads from S to T")


def test_a_part_that_no_child_expresses_is_a_warning_unless_it_is_an_atom(write):
    source = HEADER + 'S -> "a" for a\n  -> "x" S:$a for f($a, g($b))'
    (warning,) = gsgdsl.check(write(source))
    assert (warning.place.line, warning.message) == (
        5,
        "no child expresses the part at ? in f(_, g(?))",
    )
    assert gsgdsl.check(write(source + " if $b is name")) == []
