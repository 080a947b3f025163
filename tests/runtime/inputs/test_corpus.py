import pytest

import gsgdsl
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.forms.terms import name
from gsgrt.inputs.corpus import read_pairs
from gsgrt.knowledge.given import read_knowledge

PROLOG = NOTATIONS["prolog"](NotationSpec())
PAIRS = [gsgdsl.Example("café au lait ?", "f(a,b)"), gsgdsl.Example("tea", "g")]


@pytest.mark.parametrize(
    ("file", "content"),
    [
        ("a.tsv", "café au lait ?\tf(a,b)\n\n# note\ntea\tg\n"),
        ("a.tsv", "Sentence\tForm\r\ncafé au lait ?\tf(a,b)\r\ntea\tg".encode("utf-16")),
        ("a.tsv", "café au lait ?\tf(a,b)\rtea\tg".encode("cp1252")),
        ("a.csv", 'sentence,logical_form\ncafé au lait ?,"f(a,b)"\ntea,g\n'),
        ("a.jsonl", '{"sentence": "café au lait ?", "logical_form": "f(a,b)"}\n{"sentence": "tea", "logical_form": "g"}'),
        ("a.md", '```json\n[{"sentence": "café au lait ?", "form": "f(a,b)"},\n{"sentence": "\\u001b[32mtea", "form": "g"}]\n```'),
        ("a.md", "```prolog\n/* two\npairs */ parse([café,au,lait,'?'], f(a,b)). % it's one\nparse([tea], g).\n```"),
        ("a.pl", "parse([café,au,lait,'?'], f(a,b)).\n% note\nparse([tea], g).\n"),
    ],
)  # fmt: skip
def test_every_format_gives_the_same_pairs(write, file, content):
    assert read_pairs([write(content, file)], PROLOG) == PAIRS


def test_every_bad_line_is_named(write):
    path = write("a\tf(a)\nno tab\nb\tf(a\n\tg\n", "d.tsv")
    with pytest.raises(gsgdsl.GsgError) as caught:
        read_pairs([path], PROLOG)
    assert [(str(d.place), d.message[:21]) for d in caught.value.diagnostics] == [
        (f"{path}:2", "expected a sentence, "),
        (f"{path}:3:6", "expected ',' or ')', "),
        (f"{path}:4", "the sentence is empty"),
    ]


@pytest.mark.parametrize(
    ("content", "message"), [(b"", "no sentence/form"), (b"\0\1", "not a text")]
)
def test_a_file_without_pairs_is_refused(write, content, message):
    with pytest.raises(gsgdsl.GsgError, match=message):
        read_pairs([write(content, "d.tsv")], PROLOG)


def test_a_file_in_another_notation_gets_one_error(write):
    with pytest.raises(
        gsgdsl.GsgError, match=r"`notation prolog`, but .* `notation json`"
    ) as caught:
        read_pairs([write('a\t{"b": 1}\n' * 50, "d.tsv")], PROLOG)
    assert [d.place.line for d in caught.value.diagnostics] == [1]


def test_knowledge_files_are_read(write):
    lexicon = write("red spot\t'red spot'\nibm\tIBM\nc++\tc++", "l")
    types = write("moon <: body\n\norbit\t: moon -> body -> t\n'a: b' : moon\nio:m : moon", "t")
    knowledge = read_knowledge(PROLOG, lexicon, types, write("moonid(io)", "b"))
    assert [entry.symbol for entry in knowledge.lexicon] == [
        name("red spot"),
        name("IBM"),
        name("c++"),
    ]
    assert knowledge.subtypes == [("moon", "body")]
    assert list(map(str, knowledge.signatures)) == [
        "orbit : moon -> body -> t",
        "a: b : moon",
        "io:m : moon",
    ]
    assert knowledge.beliefs == [PROLOG.read("moonid(io)")]


@pytest.mark.parametrize("which", range(3))
def test_a_bad_line_of_knowledge_is_named(write, which):
    files = [write("\nnonsense (", "k.txt") if which == n else None for n in range(3)]
    with pytest.raises(gsgdsl.GsgError, match=r"k\.txt:2"):
        read_knowledge(PROLOG, *files)
