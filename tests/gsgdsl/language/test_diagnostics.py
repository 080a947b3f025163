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
    'S -> "a"\nprior flat given parent': (5, 7, "a flat prior has no other setting", ""),
    'S -> "a"\nprior given uncle': (5, 13, "there is no context uncle", "parent"),
    'S -> "a"\nbinder lambda': (5, 1, "the term notation has no `binder`", ""),
    'S -> "a"\nimport "gone.gsg"': (5, 8, 'cannot find "gone.gsg"', ""),
    'S -> "a"\nimport "g.gsg"': (5, 8, "import each other: g.gsg -> g.gsg", ""),
}
LIST = "\nL<Item, $h> -> Item for $h"
SCHEMA = 'S -> "a"\nschema f: '
DEFAULTS = [f"{label} default 1" for label in "abcdefg"]
WHERES = " ".join(f"where ${part} is 1|2|3|4|5|6" for part in "abc")
FAULTS |= {
    'S -> "a"*': (4, 3, "every child is optional", "write `+` for `*`"),
    'S -> "a"+?': (4, 10, "found ?", "one of `?`, `+` and `*`"),
    'S -> S+:$a "b"': (4, 8, "found :", "the order is Category<parameters>"),
    'S: "a"': (4, 2, "found :", "write an arrow as `->`"),
    'S -> "a" separated by "b"': (4, 10, "found separated", "put `+` or `*` before it"),
    'S -> "a"+ separated by S:$a for f($a)': (4, 24, "a separator takes no form", "make it a part"),
    'S -> A:$x+ separated by A for {...$x}\nA -> "a" for a': (4, 6, "A needs a form", "a part"),
    'S -> A+ separated by A\nA -> "a" for a': (4, 6, "the separator A needs a form", "a part"),
    "S -> S:...$a+ for f($a)": (4, 8, "$a is one part, so it cannot be shared", "leave out"),
    'S -> S:...$a+ for {...$a} -> "a"': (4, 3, "can repeat for ever", "add a word"),
    'S -> "a" weight 1 weight 2': (4, 19, "the rule has `weight` twice", ""),
    'S -> "a" weight 2 for a': (4, 19, "found for", "right after the children"),
    'S -> "a" e.g. "a" means f($x)': (4, 25, "must be a whole form", ""),
    "S -> S:(f(...$a, ...$a) -> a) S:(f(...$b, a) -> a)": (4, 1, "too many ways", "one pattern"),
    SCHEMA + "_": (5, 11, "each label that is not listed", "`_?` or `_*`"),
    SCHEMA + "a, (b | a)": (5, 14, "the schema lists a twice", ""),
    SCHEMA + "(a | b) default 1": (5, 19, "a default needs one label", ""),
    SCHEMA + "a* default 1": (5, 14, "comes at most once", "leave out the *"),
    SCHEMA + "a default $x": (5, 21, "must be a whole form", ""),
    SCHEMA + "a\nschema f: b": (6, 8, "the schema of f is declared twice", ":5:8"),
    SCHEMA + ", ".join(DEFAULTS): (5, 1, "more than 6 defaults", ""),
    'S -> "a" for g(f{}, f{})\nschema f: ' + ", ".join(DEFAULTS[:5]): (4, 3, "500 variants", "own"),
    'S -> "a" for $x where $x is a, b': (4, 29, "expected 1 value, found 2", "| one row"),
    'S -> "a" where $x is a': (4, 16, "does not use its parameter $x", ""),
    'S -> "a" for $x where $x is a where $x is b': (4, 37, "$x is declared twice", ""),
    'S -> "a" for $d(a, b) where $d($x) is f($x)': (4, 14, "takes 1 pattern, but has 2", ""),
    "S -> X where X is f(a)": (4, 6, "but its value is f(a)", "starts with $"),
    "S -> X where X is _": (4, 6, 'X stands for a Category or "words"', "starts with $"),
    "S -> X<S> where X is S": (4, 7, "the parameter X takes no parameters", ""),
    "S -> X where X is S | L<S, a>" + LIST: (4, 23, "cannot list a category with", "L<...>"),
    'S -> "a" for {...$x} where $x is a': (4, 18, "$x must be a $part here", ""),
    'S -> "a" for f($a, $b, $c) ' + WHERES: (4, 3, "stands for more than 200 rules", ""),
    "S -> L" + LIST: (4, 6, "L takes 2 parameters, but has 0", "write L<Item, $h>"),
    'S -> S<S> "a"': (4, 6, "S takes no parameters, but has 1", ""),
    'S -> L<Nuon, a>\nNoun -> "a"' + LIST: (4, 8, "there is no category Nuon", "Noun?"),
    "S -> L<a, a>" + LIST: (4, 8, 'Item stands for a Category or "words"', ""),
    'S -> L<"a", Foo>' + LIST: (4, 13, "Foo could be taken for a category", "quote"),
    'S -> L<"a", L<S, a>>' + LIST: (4, 13, "its value is the category L<S, a>", ""),
    'S -> "a"\nL<A, A> -> A': (5, 2, "two parameters have the same name", ""),
    'S -> "a"' + LIST + "\nL<B> -> B": (6, 1, "first declared with L<Item, $h>", ""),
    'S -> G<a>\nG<$x> -> "a" G<(f($x))>': (5, 14, "parameters of G grow without end", ""),
    "S -> G<a>\nG<$x> -> G<(f($x))> G<(g($x))>": (5, 1, "more than 500 instances", "larger"),
    'S<$x> -> "a"': (3, 7, "the start cannot take parameters", "`-> S<...>`"),
    'S -> "a" for f(X)': (4, 16, "X could be taken for a variable", "'X'"),
    'S -> "a" for f(NP)\nNP -> "a"': (4, 16, "NP could be taken for the category", "'NP'"),
    'S -> "a"\nreplace T -> "b"': (5, 9, "no imported file has T", "leave out `replace`"),
    'S -> "a"\nimport english\nreplace Filer -> "b"': (6, 9, "has Filer to replace", "Filler?"),
    'S -> "a"\nextend T -> "b"': (5, 8, "there is no category T", ""),
    "S -> Filler\nimport english\npreterminal Filler": (6, 13, "twice", "`replace` or `extend`"),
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
        ('gsg 1\nnotation json\nstart S\nS -> "a"\nschema f: a*', "each key at most once"),
        ('gsg 1\nnotation prolog\nstart S\nS -> "a" for AB', "could be taken for a variable"),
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


@pytest.mark.parametrize("category", ["T", "T<$x>"])
def test_an_unreachable_category_is_a_warning(write, category):
    (warning,) = gsgdsl.check(write(HEADER + f'S -> "a" for a\n{category} -> "b"'))
    assert (warning.severity, warning.message) == ("warning", "no rule leads from S to T")


def test_a_part_that_no_child_expresses_is_a_warning_unless_it_is_an_atom(write):
    source = HEADER + 'S -> "a" for a\n  -> "x" S:$a for f($a, g($b))'
    (warning,) = gsgdsl.check(write(source))
    assert (warning.place.line, warning.message) == (
        5,
        "no child expresses the part at ? in f(_, g(?))",
    )
    assert gsgdsl.check(write(source + " if $b is name")) == []
