import json
import pickle

import pytest

import gsgdsl
from gsgdsl import Example
from support.command import gsgc
from support.english import TENSES, VERBS, conjugated

BELIEFS = "orbit(io,jupiter)\norbit(europa,jupiter)\norbit(titan,saturn)\nvisit(juno,io)\nvisit(cassini,titan)\nvisit(titan_probe,saturn)"
TYPES = "io : moon\neuropa : moon\ntitan : moon\njupiter : planet\nsaturn : planet\njuno : probe\ncassini : probe\ntitan_probe : probe\nmoon <: body\nplanet <: body\norbit : moon -> planet -> t\nvisit : probe -> body -> t"
PAIRS = "Io circles Jupiter.\torbit(io,jupiter)\nEuropa circles Jupiter.\torbit(europa,jupiter)\nJuno reached Io.\tvisit(juno,io)\nCassini reached Titan.\tvisit(cassini,titan)\n"


@pytest.fixture(scope="module")
def files(write):
    texts = {"beliefs": BELIEFS, "types": TYPES, "lexicon": "titan\ttitan_probe"}
    return {part: write(text, part) for part, text in texts.items()}


@pytest.fixture(scope="module")
def model(files, write):
    grammar = gsgdsl.compile("triples")
    return grammar.train(grammar.read_examples(write(PAIRS * 10, "pairs")), **files)


def best(model, sentence):
    return model.parse(sentence)[0].logical_form


def test_types_and_beliefs_each_settle_an_ambiguous_name(model):
    uniform = model.with_knowledge(prior="uniform").parse("Titan reached Jupiter", 2)
    assert uniform[0].log_probability == pytest.approx(uniform[1].log_probability)
    typed = model.with_knowledge(prior="types")
    assert best(typed, "Titan reached Jupiter") == "visit(titan_probe,jupiter)"
    assert best(model, "Titan circles Saturn") == "orbit(titan,saturn)"


def test_the_weights_are_soft(model):
    soft = model.with_knowledge(type_weight=0.5, belief_weight=1)
    assert best(soft, "Europa circles Saturn") == "orbit(europa,saturn)"
    assert best(soft, "Juno circles Cassini") == "orbit(juno,cassini)"
    assert soft.explain("Juno circles Cassini").best.log_prior == -1.5


def test_beliefs_are_swapped_without_training(model, write):
    other = model.with_knowledge(beliefs=write("orbit(phobos,mars)", "beliefs"))
    assert best(other, "Phobos circles Mars") == "orbit(phobos,mars)"
    assert "phobos" not in best(model, "Phobos circles Mars")


def test_an_unknown_name_leaves_a_hole_unless_one_belief_fills_it(model):
    (one,), (several,) = model.parse("Xyz circles Saturn"), model.parse("Xyz circles Jupiter")
    assert (one.logical_form, one.is_set) == ("orbit(titan,saturn)", False)
    assert (several.logical_form, several.is_set) == ("orbit(?,jupiter)", True)


def test_a_set_is_no_answer_unless_sets_are_accepted(model):
    examples = [
        Example("Xyz circles Jupiter", f) for f in ("orbit(io,jupiter)", "orbit(io,saturn)")
    ]
    strict, lenient = model.evaluate(examples), model.evaluate(examples, accept_sets=True)
    assert (strict.answered, lenient.answered, lenient.correct) == (0, 2, 1)


def test_a_model_keeps_its_index_and_weights(model, tmp_path):
    model.with_knowledge(belief_weight=3).save(path := tmp_path / "model")
    for opened in (gsgdsl.load(path), pickle.loads(pickle.dumps(gsgdsl.load(path)))):
        assert best(opened, "Xyz circles Saturn") == "orbit(titan,saturn)"
        assert opened.explain("Europa circles Saturn", "orbit(io,saturn)").best.log_prior >= -3
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(gsgdsl.GsgError, match="cut short"):
        gsgdsl.load(path)


def test_a_generated_sentence_parses_back(model):
    assert best(model, model.generate("orbit(titan,saturn)")[0].sentence) == "orbit(titan,saturn)"


def test_only_a_prior_of_weights_can_be_changed(demo_model, model):
    with pytest.raises(gsgdsl.GsgError, match="prior of weights"):
        demo_model.with_knowledge(prior="types")
    with pytest.raises(gsgdsl.GsgError, match="no use for that weight"):
        model.with_knowledge(prior="types", belief_weight=2)


def test_the_curve_lets_answers_in_by_confidence():
    def outcome(confidence, mistake):
        parses = (gsgdsl.Parse("f", 0, confidence),) * bool(confidence)
        return gsgdsl.Outcome(Example("s", "f"), gsgdsl.ParseResult("s", parses), mistake, "f")

    score = gsgdsl.Score((outcome(0.5, ""), outcome(0.9, ""), outcome(0.5, "x"), outcome(0, "x")))
    assert score.curve == [(25, 100), (50, pytest.approx(200 / 3))]
    assert score.area == pytest.approx(25 + 25 * 2 / 3)


def test_the_commands_index_swap_and_draw(files, write, tmp_path):
    pairs, index, model = write(PAIRS * 10, "pairs"), tmp_path / "index", tmp_path / "model"
    gsgc("index", "triples", "-o", index, *(x for k in files for x in (f"--{k}", files[k])))
    gsgc("train", "triples", pairs, "--index", index, "-o", model)
    beliefs = write("orbit(phobos,mars)", "beliefs")
    run = gsgc("parse", model, "--beliefs", beliefs, stdin="Xyz circles Mars")
    assert run.stdout == "orbit(phobos,mars)\n"
    run = gsgc("eval", model, pairs, "--json", "-k", 3, "--curve", tmp_path / "curve.png")
    assert json.loads(run.stdout)["area"] == 100
    assert (tmp_path / "curve.png").read_bytes().startswith(b"\x89PNG")


NAMES = ["ann", "bob", "cyrus", "dee"]


def said(verb, tense, first, second, word=None):
    sentence = f"{first} {word or conjugated(verb, tense)} {second}"
    return Example(sentence, f"{tense}(r_{verb}({first},{second}))")


@pytest.fixture(scope="module")
def one_tense(write):
    """Each verb is seen in one tense."""
    pairs = [
        said(verb, TENSES[n % 3], NAMES[i], NAMES[i - 1])
        for n, verb in enumerate(VERBS[::4])
        for i in range(3)
    ]
    pairs += [said("teach", "past", NAMES[i], NAMES[i - 1], "taught") for i in range(3)]
    lexicon = write("\n".join(f"{name}\t{name}" for name in NAMES), "lexicon")
    return {g: gsgdsl.compile(g).train(pairs, lexicon=lexicon) for g in ("morphology", "triples")}


def test_a_root_is_read_in_the_tenses_that_training_lacked(one_tense):
    examples = [
        said(verb, TENSES[(n + i) % 3], "dee", "bob")
        for n, verb in enumerate(VERBS[::4])
        for i in (1, 2)
    ]
    joined = [Example(e.sentence.replace(" ", ""), e.logical_form) for e in examples]
    assert one_tense["morphology"].evaluate(examples).recall >= 95
    assert one_tense["morphology"].evaluate(joined).recall >= 95
    assert one_tense["triples"].evaluate(examples).recall < 20
    assert one_tense["triples"].evaluate(one_tense["triples"].examples).recall == 100


def test_irregular_and_regular_forms_are_read_and_said(one_tense):
    model = one_tense["morphology"]
    assert best(model, "Bob teaches Dee") == "present(r_teach(bob,dee))"
    for form, sentence in (("past(r_accept(bob,dee))", "bobaccepteddee"), ("future(r_teach(bob,dee))", "bobwillteachdee")):  # fmt: skip
        assert model.generate(form)[0].sentence.replace(" ", "") == sentence
