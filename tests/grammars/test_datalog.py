import gsgdsl
from gsgdsl.drawing import atoms_of
from gsgdsl.gather import gather
from gsgdsl.passes import front_end
from gsgrt.terms import parts

OPERATORS = {"answer", "const", "count", "sum", "exists", "not", "{}", ";", "_"}


def knowledge(folder):
    files = {"lexicon": "lexicon.tsv", "types": "types.txt", "beliefs": "beliefs.txt"}
    return {option: folder / file for option, file in files.items() if (folder / file).exists()}


def test_nearly_all_of_geoquery_has_a_derivation(corpora):
    grammar = gsgdsl.compile("datalog")
    model = grammar.train(grammar.read_examples(corpora / "geoquery/train.tsv"), iterations=1)
    assert len(model.underivable) <= 10


def test_geoquery_is_learned(corpora):
    grammar, folder = gsgdsl.compile("datalog"), corpora / "geoquery"
    assert (
        grammar.crossval(grammar.read_examples(folder / "train.tsv"), **knowledge(folder)).f1 >= 85
    )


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
