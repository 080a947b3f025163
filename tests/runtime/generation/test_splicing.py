import json
import pickle
import re

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.generation.associations import Associations, junction, junctions_in
from support import assistant
from support.command import gsgc

AUTO = gsgdsl.compile("auto")
ORDERS = [
    ("a small tea", "(COUNT 1) (SIZE small) (KIND tea)"),
    ("a large mocha with cream", "(COUNT 1) (SIZE large) (KIND mocha) (EXTRA cream)"),
    ("a small mocha with honey", "(COUNT 1) (SIZE small) (KIND mocha) (EXTRA honey)"),
    ("a large tea with milk and honey", "(COUNT 1) (SIZE large) (KIND tea) (EXTRA milk) (EXTRA honey)"),
    ("a small latte with no cream", "(COUNT 1) (SIZE small) (KIND latte) (NOT (EXTRA cream))"),
    ("two large teas", "(COUNT 2) (SIZE large) (KIND tea)"),
    ("three small lattes with milk", "(COUNT 3) (SIZE small) (KIND latte) (EXTRA milk)"),
    ("two small mochas with no honey", "(COUNT 2) (SIZE small) (KIND mocha) (NOT (EXTRA honey))"),
    ("four large lattes with cream and milk", "(COUNT 4) (SIZE large) (KIND latte) (EXTRA cream) (EXTRA milk)"),
    ("a large latte with milk but no honey", "(COUNT 1) (SIZE large) (KIND latte) (EXTRA milk) (NOT (EXTRA honey))"),
    ("two small teas with honey but no cream", "(COUNT 2) (SIZE small) (KIND tea) (EXTRA honey) (NOT (EXTRA cream))"),
    ("a small tea and two large mochas", "(COUNT 1) (SIZE small) (KIND tea)) (DRINK (COUNT 2) (SIZE large) (KIND mocha)"),
]  # fmt: skip
MENU = "teas\ttea\nmochas\tmocha\nlattes\tlatte\ncinnamon\t(EXTRA cinnamon)\na\t1\n"
DATED = [
    ("set a timer for 5 minutes", "timer", {"seconds": 300}),
    ("set a timer for 45 seconds", "timer", {"seconds": 45}),
    ("set a timer for 2 hours", "timer", {"seconds": 7200}),
    ("set a timer for 20 minutes", "timer", {"seconds": 1200}),
    ("book a table on Friday at 7 pm", "book", {"at": "2025-03-07T19:00"}),
    ("book a table on March 9 at 1 pm", "book", {"at": "2025-03-09T13:00"}),
    ("book a table tomorrow at 8 pm", "book", {"at": "2025-03-04T20:00"}),
    ("book a table on April 2 at 6:30 pm", "book", {"at": "2025-04-02T18:30"}),
]


def order(members):
    return f"(ORDER (DRINK {members}))"


def call(name, **arguments):
    return json.dumps({"name": name, "arguments": arguments})


def best(model, form):
    return model.generate(form)[0].sentence


def parses_back(model, sentence, form):
    return model.evaluate([Example(sentence, form)]).correct == 1


@pytest.fixture(scope="module")
def cafe(write):
    pairs = [Example(f"i would like {said}", order(members)) for said, members in ORDERS]
    return AUTO.train(pairs * 2, lexicon=write(MENU, "menu.tsv"), chains=2)


@pytest.fixture(scope="module")
def calls():
    return AUTO.train(assistant.pairs(assistant.tool_call, 80), chains=2)


@pytest.fixture(scope="module")
def dated():
    now = {"now": "2025-03-03T09:00"}
    pairs = [Example(said, call(name, **own), context=now) for said, name, own in DATED]
    return AUTO.train(pairs * 2, chains=2)


@pytest.mark.parametrize(
    ("members", "said"),
    [
        ("(COUNT 1) (SIZE large) (KIND tea) (EXTRA cream)", "a large tea with cream"),
        ("(COUNT 2) (SIZE small) (KIND tea) (EXTRA cream)", "two small teas with cream"),
        ("(COUNT 1) (SIZE small) (KIND tea) (NOT (EXTRA milk))", "a small tea with no milk"),
        ("(COUNT 1) (SIZE small) (KIND tea) (EXTRA cinnamon)", "a small tea with cinnamon"),
        (
            "(COUNT 3) (SIZE large) (KIND mocha) (EXTRA cream) (NOT (EXTRA milk))",
            "three large mochas with cream but no milk",
        ),
    ],
)
def test_a_new_order_is_worded_as_the_pairs_are(cafe, members, said):
    assert best(cafe, order(members)) == f"i would like {said}"


def test_each_item_of_an_order_keeps_its_own_members(cafe):
    tea = "(COUNT 1) (SIZE large) (KIND tea) (EXTRA milk)"
    form = order(f"{tea}) (DRINK (COUNT 2) (SIZE small) (KIND latte)")
    said = best(cafe, form)
    assert "a large tea with milk" in said
    assert "two small lattes" in said
    assert parses_back(cafe, said, form)


def test_the_best_k_are_distinct_and_in_order_and_all_parse_back(cafe):
    form = order("(COUNT 2) (SIZE large) (KIND latte) (EXTRA honey) (NOT (EXTRA milk))")
    said = cafe.generate(form, 5)
    scores = [one.log_probability for one in said]
    assert len({one.sentence for one in said}) == 5
    assert scores == sorted(scores, reverse=True)
    assert scores[0] < 0
    assert all(parses_back(cafe, one.sentence, form) for one in said)


def test_samples_follow_their_seed_and_parse_back(calls):
    form = call("remind", what="sweep the yard", minutes=7)
    drawn = calls.sample(form, 6, seed=3)
    assert len(drawn) == 6
    assert drawn == calls.sample(form, 6, seed=3)
    assert all(parses_back(calls, one.sentence, form) for one in drawn)


@pytest.mark.parametrize(
    ("form", "said"),
    [
        (call("remind", what="sweep the yard", minutes=7), "remind me to sweep the yard in 7 minutes"),
        (call("phone", who="Zoe Ng", video=True), "ring Zoe Ng on video"),
        (call("phone", who="Zoe Ng", video=False), "call Zoe Ng"),
        (call("lights", room="hall", on=False), "turn off the lights in the hall"),
        (call("stop"), "stop it all"),
    ],
)  # fmt: skip
def test_a_call_has_its_copied_learned_and_implied_values(calls, form, said):
    assert best(calls, form) == said


def test_a_list_of_calls_is_joined_though_no_pair_has_one(calls):
    form = f"[{call('phone', who='Ada', video=False)}, {call('remind', what='wash up')}]"
    assert best(calls, form) == "call Ada and remind me to wash up"


@pytest.mark.parametrize(
    "form", [call("fly", to="Oslo"), call("phone", who="Ada", video=False, colour="red")]
)
def test_a_form_that_the_rules_cannot_say_has_no_sentence(calls, form):
    assert calls.generate(form) == calls.sample(form) == []


def test_a_measure_gets_the_unit_that_suits_it(dated):
    assert best(dated, call("timer", seconds=2700)) == "set a timer for 45 minutes"
    assert best(dated, call("timer", seconds=50)) == "set a timer for 50 seconds"


@pytest.mark.parametrize(
    ("day", "said"), [("2031-06-05", "June 5, 2031"), ("2025-03-04", "March 4, 2025")]
)
def test_a_date_is_said_so_that_it_holds_on_any_day(dated, day, said):
    assert re.fullmatch(
        rf"book a table on {said} at 8:00\sPM", best(dated, call("book", at=f"{day}T20:00"))
    )


def test_a_script_with_no_spaces_gets_none():
    model = AUTO.train(assistant.pairs(assistant.chinese, 60), chains=2)
    assert best(model, '{"intent": "phone", "who": "赵小云"}') == "给赵小云打电话"


def test_a_saved_or_pickled_model_says_the_same(calls, tmp_path):
    form = call("remind", what="sweep the yard")
    calls.save(tmp_path / "calls.model")
    run = gsgc("generate", tmp_path / "calls.model", "--json", stdin=form)
    (said,) = calls.generate(form)
    assert json.loads(run.stdout)["sentences"] == [pytest.approx(vars(said))]
    assert pickle.loads(pickle.dumps(calls)).generate(form) == [said]


def test_a_written_grammar_of_frames_still_speaks_by_its_rules(write):
    rules = """gsg 1
notation json
start Call
preterminal Text copies string up to 2 words
Call -> "please"? "ring" Text:$v for {who($v)}
"""
    pairs = [Example(f"please ring {who}", json.dumps({"who": who})) for who in ("Ada", "Bo")]
    model = gsgdsl.compile(write(rules)).train(pairs, chains=1)
    assert [one.sentence for one in model.generate('{"who": "Cy"}', 5)] == [
        "please ring Cy",
        "ring Cy",
    ]


def test_the_next_letter_chooses_between_articles():
    sentences = ["a pear", "a plum", "a peach", "an apple", "an apricot"]
    seen = Associations((own for text in sentences for own in junctions_in(text)), ["a", "an"])
    assert seen.cost(junction("eat an", "almond")) == seen.cost(junction("eat a", "prune")) == 0
    assert min(seen.cost(junction("eat a", "almond")), seen.cost(junction("eat an", "prune"))) > 1


def test_a_sentence_can_end_where_its_template_goes_on():
    said = [
        (f"i would like {n} pizzas with {top} on it", n, top)
        for n, top in enumerate(assistant.FRUIT, 2)
    ]
    pairs = [Example(text, json.dumps({"count": n, "topping": top})) for text, n, top in said]
    pairs += [Example("i would like the one with figs on it", '{"topping": "figs"}')]
    pairs += [Example("can i have two pizzas with plums", '{"count": 2, "topping": "plums"}')]
    pairs += [Example("can i have five pizzas with kiwis", '{"count": 5, "topping": "kiwis"}')]
    model = AUTO.train(pairs * 2, chains=2)
    assert best(model, '{"count": 9}') == "i would like 9 pizzas"
