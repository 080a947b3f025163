import random

from gsgdsl.language.syntax.concrete import read_leaves
from gsgdsl.language.syntax.parse import split_statements
from gsgdsl.language.syntax.recovery import finish, parser_after
from gsgdsl.resources import bundled

RARE = """schema {}: (a | b)* distinct, c default f(1)
replace L<A, $b> -> M<(f($b)), "x">:(g($a) -> $a if $a is not (b))+ separated by ("a" | "b")?
S -> A for - a + b where $d($x), B is f($x), A e.g. "a" means [a]
paradigm p [a] or [b, c] | "x"
preterminal P copies value in "a.b" inflects first as p up to 3 words
import "a" without rules
repeated a in arrays
prior types 1 beliefs 2
read "a" as "b"
abstain below 1"""


def tokens(leaves):
    return [(str(leaf.token), leaf.start) for leaf in leaves]


def test_every_beginning_of_a_statement_can_be_finished():
    texts = [
        path.read_text(encoding="utf-8") for path in sorted(bundled("grammars").glob("*/*.gsg"))
    ]
    shipped = [one for text in texts for one in split_statements(text, "") if len(one.text) < 200]
    for statement in [*split_statements(RARE, ""), *random.Random(0).sample(shipped, 15)]:
        leaves = read_leaves(statement)
        for count, leaf in enumerate(leaves, 1):
            assert tokens(finish(parser_after(statement.text[: leaf.end]))) == tokens(
                leaves[:count]
            )


def test_the_rules_after_a_mistake_are_still_read():
    leaves = finish(parser_after('S -> A for f(a\n  -> B § ) C "open\n  -> D'))
    assert [leaf.token for leaf in leaves if leaf.parent == "category"] == ["A", "B", "C", "D"]


def test_a_statement_that_starts_wrongly_declares_nothing():
    assert finish(parser_after("pretermnal Noun")) == []
