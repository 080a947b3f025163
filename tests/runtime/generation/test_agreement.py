import itertools
import pickle
import random
from functools import cache

import pytest

import gsgdsl
from gsgdsl.language.spec import Word
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.generation.sentences import INFORMAL
from gsgrt.ranking.ranker import FAULT_COST

PROPERTIES = {"size": ("big", "small"), "hue": ("red", "blue")}
CATEGORIES = "SABC"

CLAUSES = """gsg 1
notation term
import english
feature name: $c -> $c
preterminal Noun given name up to 1 word inflects as noun
preterminal Verb given name up to 1 word inflects as verb
preterminal Near given name up to 1 word inflects as preposition
start Clause
Clause
  -> Det[number] Noun[number]:$s Verb[finite, present, number]:$v   for $v($s)
  -> Noun:$s "yeah" Verb:$v   for $v($s)   informal
  -> Noun[plural]:$s Near:$p "home"   for at($s, $p)
"""
PAIRS = [
    ("a moon spins", "spin(moon)"),
    ("all moons rise", "rise(moon)"),
    ("a mouse rises", "rise(mouse)"),
    ("a galaxy spins", "spin(galaxy)"),
    *[("moon yeah spin", "spin(moon)")] * 5,
    *[("moons hug home", "at(moon, close)")] * 3,
    ("moons near home", "at(moon, close)"),
    *[("all moons in", "enter(moon)")] * 3,
    ("all moons enter", "enter(moon)"),
]


def trained(write, text, pairs):
    examples = [gsgdsl.Example(*pair) for pair in pairs]
    return gsgdsl.compile(write(text)).train(examples, chains=1)


@pytest.fixture(scope="module")
def clauses(write):
    return trained(write, CLAUSES, PAIRS)


def random_grammar(rng):
    """Each category uses only later ones, so it has few sentences."""
    words = (f'"w{n}"' for n in itertools.count())

    def child(category):
        options = ([p, p, f"own {p}", *values, None] for p, values in PROPERTIES.items())
        marks = ", ".join(filter(None, map(rng.choice, options)))
        return category + f"[{marks}]" * bool(marks)

    def gives():
        cells = [[rng.choice((*v, None)) for v in PROPERTIES.values()] for _ in range(2)]
        lists = [", ".join(filter(None, cell)) for cell in cells[: rng.randint(1, 2)] if any(cell)]
        return f" as {' or '.join(lists)}" * bool(lists)

    lines = ["gsg 1", "notation term", "start S"]
    lines += [f"property {name} = {', '.join(values)}" for name, values in PROPERTIES.items()]
    for at, category in enumerate(CATEGORIES):
        lines += [f"{category} -> {next(words)}{gives()}" for _ in range(2)]
        if later := CATEGORIES[at + 1 :]:
            children = [child(later[0]), child(later[-1]), *[child(later[-1])] * (at == 0)]
            children.insert(rng.randint(0, len(children)), next(words))
            lines.append(f"{category} -> {' '.join(children)}{gives() * (rng.random() < 0.3)}")
            lines.append(f"{category} -> {later[-1]}")
    return "\n".join(lines) + "\n"


def sentences_that_agree(spec):
    """Tries every assignment of values to a phrase, and to the marks that are a rule's own."""
    assignments = list(itertools.product(*PROPERTIES.values()))

    def fits(marks, child, parent, own):
        for mark in marks:
            if mark.property == "*":
                return child == parent
            at = list(PROPERTIES).index(mark.property)
            if child[at] != (mark.value or (own if mark.is_own else parent)[at]):
                return False
        return True

    @cache
    def said(category, values):
        found = set()
        for rule, own in itertools.product(spec.categories[category].rules, assignments):
            cells = rule.marking.gives or [()]
            if not any(all(value in values for _, value in cell) for cell in cells):
                continue
            parts, each = [], iter(rule.marking.children)
            for child in rule.children:
                if isinstance(child, Word):
                    parts.append({child.text})
                else:
                    marks = next(each)
                    allowed = [v for v in assignments if fits(marks, v, values, own)]
                    parts.append(set().union(*(said(child, v) for v in allowed)))
            found.update(map(" ".join, itertools.product(*parts)))
        return found

    return set().union(*(said("S", values) for values in assignments))


@pytest.mark.parametrize("seed", range(6))
def test_generation_gives_the_sentences_that_break_no_mark(write, seed):
    text = random_grammar(random.Random(seed))
    expected = sentences_that_agree(front_end(gather(write(text)))[0])
    model = trained(write, text, [("w0", "thing")])
    assert {g.sentence for g in model.generate("thing", 1000)} == expected
    assert {g.sentence for g in model.sample("thing", 200)} <= expected


@pytest.mark.parametrize(
    ("sentence", "form"),
    [("all mice spin", "spin(mouse)"), ("all galaxies rose", "rise(galaxy)")],
)
def test_a_word_learned_in_one_form_is_parsed_in_another(clauses, sentence, form):
    (parse,) = clauses.parse(sentence)
    assert (parse.logical_form, list(parse.skipped)) == (form, [])


def test_a_word_learned_in_one_form_is_generated_in_another(clauses):
    said = {g.sentence for g in clauses.generate("rise(mouse)", 8)}
    assert {"a mouse rises", "all mice rise"} <= said
    assert not said & {"a mice rise", "a mouse rise", "all mice rises", "all mouse rises"}


def test_an_informal_rule_is_parsed_but_generated_last(clauses):
    assert clauses.parse("moon yeah spin")[0].logical_form == "spin(moon)"
    said = clauses.generate("spin(moon)", 100)
    assert "yeah" not in said[0].sentence
    assert max(g.log_probability for g in said if "yeah" in g.sentence) < INFORMAL


@pytest.mark.parametrize(("form", "word"), [("at(moon, close)", "near"), ("enter(moon)", "enter")])
def test_a_word_of_another_class_is_generated_last(clauses, form, word):
    assert word in clauses.generate(form)[0].sentence


def test_parsing_prefers_agreement_but_does_not_demand_it(write):
    text = """gsg 1
notation term
property number = singular, plural
start S
S -> A[singular] "x" for one -> A[plural] "x" for two -> A[plural] "y" for two
A -> "this" as singular -> "these" as plural
"""
    pairs = [("this x", "one"), ("these x", "two")] * 10
    model = trained(write, text, pairs)
    unmarked = trained(write, text.replace("[singular]", "").replace("[plural]", ""), pairs)
    for sentence, best, other in [("this x", "one", "two"), ("these x", "two", "one")]:
        plain = {p.logical_form: p.log_probability for p in unmarked.parse(sentence, 2)}
        assert [(p.logical_form, p.log_probability) for p in model.parse(sentence, 2)] == [
            (best, pytest.approx(plain[best])),
            (other, pytest.approx(plain[other] - FAULT_COST)),
        ]
    assert model.parse("this y")[0].logical_form == "two"


def test_a_saved_model_keeps_its_agreement(clauses, tmp_path):
    clauses.save(tmp_path / "m.model")
    for copy in gsgdsl.load(tmp_path / "m.model"), pickle.loads(pickle.dumps(clauses)):
        assert copy.generate("rise(mouse)", 10) == clauses.generate("rise(mouse)", 10)


@pytest.mark.parametrize(
    ("paradigm", "forms"),
    [
        ("noun", "comet comets"),
        ("noun", "galaxy galaxies"),
        ("noun", "day days"),
        ("noun", "mass masses"),
        ("noun", "gas gases"),
        ("noun", "child children"),
        ("verb", "orbit orbits orbited orbited orbiting"),
        ("verb", "circle circles circled circled circling"),
        ("verb", "carry carries carried carried carrying"),
        ("verb", "write writes wrote written writing"),
        ("adjective", "heavy heavier heaviest"),
    ],
)
def test_any_form_of_an_english_word_gives_the_others(clauses, paradigm, forms):
    table, forms = clauses._tables.agreement.paradigms[paradigm], forms.split()
    assert table.inflect(forms[0]) == forms
    assert all(table.forms_of(word, known=forms) == forms for word in forms)
