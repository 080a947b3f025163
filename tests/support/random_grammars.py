"""Small random grammars, with left recursion and with unary cycles that shrink the form."""

import functools
import itertools
import random

import gsgdsl
from gsgdsl.checking import reference
from gsgdsl.language.spec import Word
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.engine.tables import Role
from gsgrt.forms.notations import NotationSpec
from gsgrt.forms.terms import BRACES, BRACKETS, apply, bag, lambda_, name, variable

WORDS = ("u", "v", "w")
A, B, F, G, H = map(name, "abfgh")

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

# From this seed on, grammars have repetition, inner rests, parameters and schemas.
RICH = 100
GENERIC = """
Some<Item, $h> given head -> Item:$xs+ for $h{...$xs} -> Item:$x "v" for $h{$x} weight 2
"""
COLLECTION_RULES = [
    "X:$xs+ for {...$xs}", 'X:$xs+ separated by "u"? for [...$xs]', "P:$h X:$xs* for $h{...$xs}",
    "X:...$xs+ for h{...$xs}", "Z X:...$xs+ separated by Z* for {...$xs}", "Z* X", "P+",
    "X:(h{...$a}) Y:$b for h{...$a, $b}", 'X:(h{...$a}) Y:$b "u"? Z for h{...$a, $b}',
    "X:$a Y:$b for [...$a, $b]", "X:$a P:$b Y:$c for [...$a, $b, ...$c]", "P:$a for {$a}",
    "X:$a P:$b for g(...$a, $b)", "X:$a for $e where $e is f($a) | h{$a} | [$a]",
    'W X:$a for $d($a) where W, $d($x) is "u", f($x) | Z, {$x} | Z, h{$x, a}',
    "Some<X, h> -> Some<P, g>", "Z Some<P, h> -> Some<Y, h> Z", "X:$a Y:$b Z for {$a, $b}",
    "X:$a Y:$b for f(h{...$a, $b})", "X:(h{$a}) P:$b Z for h{$a, $b}",
]  # fmt: skip
COLLECTION_SCHEMAS = [
    "h: a, b?, f*", "h: (a | b)+ distinct, _?", "h: f default a, _*", "h: a+, b+", "h: _* distinct",
    "{}: a?, _* distinct", "{}: f default b, (a | b | h)*", "g: a+, _?", "f: (a | h)",
]  # fmt: skip
JSON_RULES = [
    "X:$xs+ for {...$xs}", "X:$xs+ for {...$xs}", "P:$k X:$v for $k($v)", "P:$v for f($v)",
    "P:$v for g($v)", 'X:$xs+ separated by "u" for h{...$xs}', "X:$xs+ for g([...$xs])",
    "X:$a Y:$b for {...$a, $b}", "X:$a Y:$b Z for g({...$a, $b})", "P:$v for {f($v)}",
    "X:$xs+ for {h{...$xs}}", "X:...$xs+ Z P:$v for {h{...$xs}, f($v)}", "Z? X:$v for {g($v)}",
]  # fmt: skip
JSON_SCHEMAS = [
    "h: f, g?",
    "h: f?, g default a",
    "g: f, _?",
    "{}: f default b, _?",
    "{}: (f | g), h?",
]
RICH_GOAL_RULES = [
    *GOAL_RULES[2:], r"X:...$a+ Z for \x. {...$a[x]}", r'Goal:$a+ separated by "u"? for \x. {...$a[x]}',
    r"Goal:$a* P:$c for \x. {g(x, $c), ...$a[x]}", r"Z Goal:$a+ for \x. {...$a[x]}",
    r"P:$r X:$b for \x. {f(\y. {$e, ...$b[y]})} where $e is $r(x, y) | $r(y, x)",
]  # fmt: skip
GOAL = r"Goal -> P:$p for \x. $p(x) -> P:$c for \x. g(x, $c)"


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


def all_collections():
    small = [A, B, apply(F, A), apply(F, B)]
    members = [each.kids[1:] for each in bags(small, 2) + bags([A, B], 3)[6:]]
    lists = [row for n in range(4) for row in itertools.product([A, B], repeat=n)]
    inner = [bag(H, some) for some in members]
    return [
        *small,
        *inner,
        *(bag(head, some) for head in (BRACES, G) for some in members),
        *(apply(head, *row) for head in (BRACKETS, G) for row in lists),
        *(apply(head, one) for head in (BRACKETS, F) for one in inner),
        *(bag(BRACES, [one, *more]) for one in inner for more in ([], [A])),
    ]


def all_objects():
    fields = [apply(key, value) for key in (F, G) for value in (A, B)]
    objects = bags(fields, 2)[1:]
    arrays = [each.kids[1:] for each in bags([objects[n] for n in (0, 2, 4, 6)], 2)[1:]]
    holders = [apply(G, one) for one in objects] + [bag(H, some) for some in arrays]
    holders += [apply(G, apply(BRACKETS, *some)) for some in arrays]
    nested = [bag(BRACES, [one, *more]) for one in holders for more in ([], fields[:1])]
    return [A, B, *fields, *objects, *holders, *nested]


def rich_source(rng, kind):
    notation, header, first, pool, schemas = (
        ("term", TREES + GENERIC, "P", COLLECTION_RULES, COLLECTION_SCHEMAS),
        ("json", TREES, "P", JSON_RULES, JSON_SCHEMAS),
        ("sexpr", GOALS + GOAL, GOAL_RULES[0], RICH_GOAL_RULES, ["{}: f?", "g: a?, _*"]),
    )[kind]
    lines = ["gsg 1", f"notation {notation}", "start S", header]
    lines += {one.split(":")[0]: f"schema {one}" for one in rng.sample(schemas, 2)}.values()
    # A rule may repeat a later category with no word besides, since that makes no cycle.
    for parent, later in ("S", "TU"), ("T", "U"), ("U", "P"):
        lines.append(parent + " given head" * rng.randrange(2))
        for rule in [first, *rng.sample(pool, 5)]:
            shares = "X:..." in rule or rule == "Z* X" or "<X" in rule
            rule = rule.replace("X", rng.choice(later if shares else "STU"))
            lines.append(f"  -> {rule.replace('Y', rng.choice('STU'))}")
    return "\n".join(lines)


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


@functools.cache
def divisions(case, form):
    return sorted(reference.run(case, form))


def say(spec, family, form, rng, depth=0):
    """A random sentence for a form, or None."""
    category = spec.categories[family]
    if category.role == Role.OPEN:
        path = [reference.feature_value(spec.features[f], form) for f in category.features]
        usual = WORDS[sum(path[0].text.encode()) % 3] if path and path[0] else "w"
        return None if None in path else [usual if rng.random() < 0.8 else rng.choice(WORDS)]
    options = [(r, x) for r in category.rules for c in r.cases for x in divisions(c, form)]
    if depth > 4 + 2 * bool(spec.schemas) or not options:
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

    spec, fixes_names = NotationSpec(), False

    def __init__(self, forms):
        self.forms = forms

    def read(self, text):
        return self.forms[int(text)]


def random_model(seed, write, **options):
    """Gives the checked grammar, a model of it, the forms to enumerate, and sentences to parse."""
    rng, with_variables = random.Random(seed), seed % 3 == 2
    if seed >= RICH:
        path = write(rich_source(rng, seed % 3))
        forms = (all_collections, all_objects, all_goals)[seed % 3]()
    else:
        path = write(random_source(rng, with_variables))
        forms = all_goals() if with_variables else all_trees()
    spec, _ = front_end(gather(path))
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
    options.setdefault("without", ["calibration", "spans"])
    model = grammar.train(examples, iterations=3, chains=1, seed=seed, **options)
    sentences = sorted({tuple(words) for words, _ in pairs}, key=lambda words: (-len(words), words))
    if seed >= RICH:
        return spec, model, forms, sentences[:: len(sentences) // 5 + 1]
    return spec, model, forms, [*sentences[:2], *sentences[-1:], ("w", "new", "u")]
