"""The example of Li, Liu and Sun (2013): "Every boy likes a star"."""

import random

import pytest

import gsgdsl
from gsgdsl.induction.alignment.files import read_alignments
from gsgdsl.induction.ghkm import composed_items
from gsgdsl.induction.inducer import Inducer
from gsgdsl.induction.items import attachments, minimal_items
from gsgdsl.induction.phrasing import lexicalised
from gsgdsl.induction.trees import Node, measure, positions, walk
from gsgdsl.induction.writing.printer import print_pattern
from gsgdsl.induction.writing.statements import Terminal
from gsgrt.forms.terms import Kind

FORMALISM = "gsg 1\nnotation sexpr\nbinder forall, exists\nunordered and\n"
STAR = gsgdsl.Example(
    "Every boy likes a star",
    "(forall $0 (implies (boy $0) (exists $1 (and (human $1) (pop $1) (like $0 $1)))))",
)
LINKS = "1-2 4-5 4-6 2-7\n"


@pytest.fixture
def star(write):
    """The pair, its nodes by name, and a function that writes an item as a rule."""
    inducer = Inducer(write(FORMALISM), "ghkm", None, None, None)
    read_alignments(write(LINKS, "links"), [pair := inducer.pair(STAR)])
    measure(pair.root, 5)
    nodes = {node.symbol.text: node for node in walk(pair.root) if node.symbol.text}
    for node in nodes.values():
        node.category = "X" * node.is_frontier

    def text(item, attached=None):
        inside = list(attachments(item, 5, 0))[1]
        rule = lexicalised(
            item, pair.words, inducer.formalism.splitter, inside if attached is None else attached
        )
        children = (
            c.text if isinstance(c, Terminal) else f"X:{print_pattern(c.form)}"
            for c in rule.children
        )
        return " ".join(children), print_pattern(rule.pattern)

    return pair, nodes, text


def test_the_attributes_are_those_of_table_2(star):
    def words(mask):
        return {index + 1 for index in positions(mask)}

    found = {
        k: (*map(words, (n.aligned, n.covered, n.others)), n.is_frontier)
        for k, n in star[1].items()
    }
    assert found == {
        "forall": (set(), {1, 2, 3, 4, 5}, set(), True),
        "implies": (set(), {2, 3, 5}, set(), True),
        "boy": ({2}, {2}, {3, 5}, True),
        "exists": (set(), {3, 5}, {2}, True),
        "and": (set(), {3, 5}, {2}, True),
        "human": ({5}, {5}, {2, 3, 5}, False),
        "pop": ({5}, {5}, {2, 3, 5}, False),
        "like": ({3}, {3}, {2, 5}, True),
    }


def test_the_minimal_rules_are_those_of_figure_1(star):
    pair, _, text = star
    assert list(map(text, minimal_items(pair.root))) == [
        ("Every X:$a", r"forall(\x. $a[x])"),
        ("X:$a X:$b", r"\x. implies($a[x], $b[x])"),
        ("boy", r"\x. boy(x)"),
        ("X:$a", r"\x. exists(\y. $a[x, y])"),
        ("X:$a a star", r"\x. \y. and{human(y), pop(y), $a[x, y]}"),
        ("likes", r"\x. \y. like(x, y)"),
    ]


def test_rules_are_composed_as_in_table_3_up_to_the_height(star):
    pair, _, text = star
    composed = ("boy X:$a", r"\x. implies(boy(x), exists(\y. $a[x, y]))")
    assert composed in map(text, composed_items(pair.root, 2))
    # Counted by hand: the ways to keep a connected set of two or more of the six rules.
    assert [len(list(composed_items(pair.root, height))) for height in (1, 2, 5)] == [0, 6, 18]


def test_an_unaligned_word_is_attached_in_several_ways(star):
    pair, _, text = star
    likes = minimal_items(pair.root)[-1]
    assert {text(likes, attached)[0] for attached in attachments(likes, 5, 2)} == {
        "likes",
        "likes a",
    }


def test_the_one_pair_gives_a_grammar_that_derives_it(write, tmp_path):
    gsgdsl.induce(write(FORMALISM), [STAR], tmp_path / "g.gsg", alignments=write(LINKS, "links"))
    model = gsgdsl.compile(tmp_path / "g.gsg").train([STAR])
    assert model.evaluate([STAR]).correct == 1


def test_a_frontier_node_has_no_other_nodes_word_among_its_own():
    rng, frontiers = random.Random(0), 0
    for _ in range(200):
        nodes = [Node(Kind.APPLY)]
        for _ in range(6):
            rng.choice(nodes).kids.append(
                node := Node(Kind.APPLY, aligned=1 << rng.randrange(9) & 127)
            )
            nodes.append(node)
        measure(nodes[0], 7)
        for node in nodes[1:]:
            inside = [i for other in walk(node) for i in positions(other.aligned)]
            outside = [
                i for other in set(nodes) - set(walk(node)) for i in positions(other.aligned)
            ]
            expected = bool(inside) and not any(min(inside) <= i <= max(inside) for i in outside)
            assert node.is_frontier == expected
            frontiers += expected
    assert frontiers > 100
