import random
import re

import pytest

import gsgdsl
from gsgdsl.checking.random_forms import atoms_of
from gsgdsl.language.syntax.gather import gather
from gsgdsl.toolchain.passes import front_end
from gsgrt.forms.notations.operators import TermNotation
from gsgrt.forms.notations.scoping import AND, operands
from gsgrt.forms.terms import Kind, Term, parts

OPERATORS = {"answer", "const", "count", "sum", "exists", "not", "{}", ";", "_"}


def knowledge(folder):
    files = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}
    return {option: folder / file for option, file in files.items() if (folder / file).exists()}


def test_nearly_all_of_geoquery_has_a_derivation(corpora):
    grammar = gsgdsl.compile("datalog")
    model = grammar.train(
        grammar.read_examples(corpora / "geoquery/train.tsv"),
        iterations=1,
        without=["spans", "calibration"],
    )
    assert len(model.underivable) <= 10


@pytest.mark.parametrize(("corpus", "floor"), [("geoquery", 87), ("jobs", 85)])
def test_a_corpus_is_learned(corpora, corpus, floor):
    grammar, folder = gsgdsl.compile("datalog"), corpora / corpus
    examples = grammar.read_examples(folder / "train.tsv")
    assert (
        grammar.crossval(examples, 3, chains=2, without="calibration", **knowledge(folder)).f1
        >= floor
    )


@pytest.fixture(scope="module")
def geoquery(corpora):
    grammar = gsgdsl.compile("datalog")
    examples = grammar.read_examples(corpora / "geoquery/train.tsv")
    return grammar.train(
        examples, chains=2, without="calibration", **knowledge(corpora / "geoquery")
    )


def test_generated_questions_parse_back(geoquery):
    said = [(geoquery.generate(e.logical_form), e.logical_form) for e in geoquery.examples[::6]]
    pairs = [gsgdsl.Example(best[0].sentence if best else "", form) for best, form in said]
    assert geoquery.evaluate(pairs).recall >= 90


def test_a_typed_question_parses_like_the_corpus_spelling(geoquery):
    for example in geoquery.examples[:50]:
        typed = example.sentence.title().replace(" ?", "?")
        assert list(geoquery.parse(typed)) == list(geoquery.parse(example.sentence)) != []


def test_the_order_of_conjuncts_and_the_names_of_variables_do_not_matter(corpora):
    """Training sees only what is read, so equal readings mean an equal model."""
    grammar, rng = gsgdsl.compile("datalog"), random.Random(0)
    prolog = grammar._tables.notation

    def shuffled(term):
        if term.kind == Kind.VARIABLE:
            return term._replace(text=f"V{999 - ord(term.text[0])}{term.text}")
        if term.kids[:1] == (AND,):
            goals = operands(term, AND)
            return Term(Kind.BAG, kids=(AND, *map(shuffled, rng.sample(goals, len(goals)))))
        return term.with_kids(map(shuffled, term.kids))

    for corpus in ("geoquery", "jobs"):
        for example in grammar.read_examples(corpora / corpus / "train.tsv"):
            text = TermNotation.write(
                prolog, shuffled(TermNotation.read(prolog, example.logical_form))
            )
            assert text != example.logical_form
            assert prolog.read(text) == prolog.read(example.logical_form)


def test_the_grammar_names_no_symbol_of_a_domain(corpora):
    grammar, (spec, _) = gsgdsl.compile("datalog"), front_end(gather("datalog"))
    rules = [rule for category in spec.categories.values() for rule in category.rules]
    named = {atom.text for atom in atoms_of(case for rule in rules for case in rule.cases)[4:]}
    examples = [
        e for c in ("geoquery", "jobs") for e in grammar.read_examples(corpora / c / "train.tsv")
    ]
    forms = [grammar._tables.notation.read(example.logical_form) for example in examples]
    symbols = {part.text for form in forms for part in parts(form) if part.is_atom}
    assert (named | grammar._tables.fixed_words) & symbols <= OPERATORS | {"most", "me", "or", "in"}


def test_the_demo_says_its_forms_in_good_english(demo_model, demo):
    examples = demo_model.read_examples(demo / "test.tsv")
    for example in examples:
        said = [g.sentence for g in demo_model.generate(example.logical_form, 3)]
        pairs = [gsgdsl.Example(sentence, example.logical_form) for sentence in said]
        assert demo_model.evaluate(pairs).correct == 3
    heavy, icy = (
        {g.sentence for g in demo_model.generate(e.logical_form, 100)} for e in examples[1:3]
    )
    assert "how heavy is the largest moon of neptune" in heavy
    assert "how many icy moons did juno visit" in icy


def test_no_sentence_of_the_demo_breaks_agreement(demo_model):
    faults = re.compile(
        r"\b(is|a) (the )?(largest |smallest )?(moons|planets|probes)\b"
        r"|\bhow many (icy )?(moon|planet|probe)\b"
        r"|\b(does|did) \w+ (visited|visits|orbits)\b"
        r"|^(what|which) (moons orbits|moon orbit|planets has|planet have)\b"
    )
    for example in demo_model.examples:
        said = [g.sentence for g in demo_model.generate(example.logical_form, 5)]
        assert not list(filter(faults.search, said))


@pytest.mark.parametrize(
    ("sentence", "like"),
    [
        ("Titan orbits which planet?", "Which planet does Titan orbit?"),
        ("Which probes visited at least one moon?", "Which probes visited a moon?"),
        ("List the probes exploring Venus.", "List the probes that explored Venus."),
    ],
)
def test_a_construction_that_training_lacks_is_parsed(demo_model, sentence, like):
    assert demo_model.parse(sentence)[0].logical_form == demo_model.parse(like)[0].logical_form


def test_an_importer_may_use_the_names_of_parameters(write):
    rules = "".join(
        f'{name} -> "{name}"\nDet -> {name}\n' for name in ("Word", "Rest", "Said", "Cue")
    )
    gsgdsl.compile(write(f"gsg 1\nimport datalog\n{rules}"))


def test_no_sum_is_taken_without_a_word_for_it():
    tables = gsgdsl.compile("datalog")._tables
    sums = [rule for family in tables.families for rule in family.rules if "{sum(" in rule]
    assert sums
    assert [rule for rule in sums if ":(sum)" not in rule] == []
