"""Small random grammars, with left recursion and with unary cycles that shrink the form."""

import itertools
import random

import gsgdsl
from gsgdsl.checking import reference
from gsgdsl.language.spec import Word
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.engine.tables import Role
from gsgrt.forms.terms import BRACES, apply, bag, lambda_, name, variable

WORDS = ("u", "v", "w")
A, B, F, G = map(name, "abfg")

TREES = r"""
feature head: $f(...) -> $f | _{...} -> bag | $c -> $c
feature first: _($a, ...) -> $a
feature atom: $c -> $c
preterminal P given atom up to 2 words
preterminal Q given head up to 1 word
preterminal Z up to 1 word
"""
# X and Y are nonterminals, chosen at random.
TREE_RULES = [
    "P", "P Z", '"u" for a', "Q X:$a for _($a)", "X:$a Y:$b for g($a, $b)", "Z X", "X Z",
    "X:$b P:$f Y:$a for $f($a, $b)", "X:$a for f($a)", "X:$a for f($a)", "X:$a for g($a, a)",
    "X:$a Y:$b for {$a, ...$b}", "P:$a for {$a}", "X:$a Y:$b for {...$a, ...$b}", "X Y",
    'X:(f($a)) "v" for g($a, $a)', "X:(g($b, $a)) Z for g($a, $b)", "P:$a for _($a)",
    "X:(f($a) -> $a | g($a, $b) -> $a if $b is (b)) Z",
]  # fmt: skip
GOALS = r"""
feature head: \x. {$f(x), ...} -> $f | \x. {_(x, _), ...} -> two
feature first: \x. {_} -> one
feature atom: $c -> $c
preterminal P given atom up to 1 word
preterminal Z up to 1 word
"""
GOAL_RULES = [
    r"P:$p for \x. {$p(x)}", r"P:$p for \x. {$p(x)}", r"P:$c for \x. {_(x, $c)}", "Z X",
    r"X:$a Y:$b for \x. {...$a[x], ...$b[x]}", r"X:$a for \x. {f(x), ...$a[x]}",
    r"P:$r X:$b for \x. {f(\y. {$r(x, y), ...$b[y]})}", r'X:$b "u" for \x. {f(\y. {_(y, x), ...$b[y]})}',
]  # fmt: skip


def bags(members, most):
    sizes = range(most + 1)
    return [
        bag(BRACES, c) for n in sizes for c in itertools.combinations_with_replacement(members, n)
    ]


def all_trees():
    forms = [A, B]
    for _ in range(2):
        pairs = itertools.product(forms, repeat=2)
        forms = [
            A,
            B,
            *(apply(F, x) for x in forms),
            *(apply(G, *p) for p in pairs),
            *bags(forms, 2),
        ]
    return forms


def all_goals():
    x, outer = variable(0), variable(1)
    simple = [apply(F, x), apply(G, x), apply(G, x, A), apply(G, x, B)]
    links = [apply(G, outer, x), apply(G, x, outer), apply(F, outer, x)]
    nested = [apply(F, lambda_(bag(BRACES, [link, goal]))) for link in links for goal in simple]
    return [lambda_(goals) for goals in bags(simple + nested, 2) + bags(simple, 3)[15:]]


def random_source(rng, with_variables):
    contexts = rng.sample(["parent", "grandparent", "sibling", "mention", "introduction"], 3)
    lines = ["gsg 1", "notation " + ("sexpr" if with_variables else "term"), "start S"]
    lines += ["prior given " + ", ".join(contexts), GOALS if with_variables else TREES]
    pool = GOAL_RULES if with_variables else TREE_RULES
    for parent in "STU":
        features = rng.sample(["head", "first"], rng.randrange(3))
        lines.append(parent + (" given " + ", ".join(features)) * bool(features))
        for rule in [pool[0], *rng.sample(pool, 4)]:
            rule = rule.replace("X", rng.choice([parent, *"STU"])).replace("Y", rng.choice("STU"))
            lines.append(f"  -> {rule} weight {rng.randint(1, 3)}")
    return "\n".join(lines)


def say(spec, family, form, rng, depth=0):
    """A random sentence for a form, or None."""
    category = spec.categories[family]
    if category.role == Role.OPEN:
        path = [reference.feature_value(spec.features[f], form) for f in category.features]
        usual = WORDS[sum(path[0].text.encode()) % 3] if path and path[0] else "w"
        return None if None in path else [usual if rng.random() < 0.8 else rng.choice(WORDS)]
    options = [
        (r, x) for r in category.rules for c in r.cases for x in sorted(reference.run(c, form))
    ]
    if depth > 4 or not options:
        return None
    rule, forms = rng.choice(options)
    given = iter(forms)
    pieces = [
        [child.text] if isinstance(child, Word) else say(spec, child, next(given), rng, depth + 1)
        for child in rule.children
    ]
    return None if None in pieces else [word for piece in pieces for word in piece]


class AsTerms:
    """A notation in which a form is its place in a list, for forms that no notation writes."""

    spec = None

    def __init__(self, forms):
        self.forms = forms

    def read(self, text):
        return self.forms[int(text)]


def random_model(seed, write, **options):
    """Gives the checked grammar, a model of it, the forms to enumerate, and sentences to parse."""
    rng, with_variables = random.Random(seed), seed % 3 == 2
    path = write(random_source(rng, with_variables))
    spec, _ = front_end(gather(path))
    forms = all_goals() if with_variables else all_trees()
    pairs = [
        (say(spec, "S", forms[n], rng), n)
        for n in list(range(len(forms))) * 2 + [0, 1, 2, 3, 4] * 9
    ]
    pairs = [(words, n) for words, n in pairs if words and len(words) <= 4]
    rng.shuffle(pairs)
    # The last forms have every symbol, so that the vocabulary covers all that is enumerated.
    examples = [gsgdsl.Example(" ".join(words), str(n)) for words, n in pairs[:40]]
    examples += [gsgdsl.Example("u", str(n)) for n in range(0, len(forms), 9)]
    grammar = gsgdsl.compile(path)
    grammar._tables.notation = AsTerms(forms)
    model = grammar.train(examples, iterations=3, chains=1, seed=seed, **options)
    sentences = sorted({tuple(words) for words, _ in pairs}, key=lambda words: (-len(words), words))
    return spec, model, forms, [*sentences[:2], *sentences[-1:], ("w", "new", "u")]
