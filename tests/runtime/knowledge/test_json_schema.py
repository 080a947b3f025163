"""Every answer satisfies the JSON Schema that training was given."""

import json
import pickle

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.knowledge.json_schema import read_schema, schema_of
from support.command import gsgc

GRAMMAR = """gsg 1
notation json
preterminal Number copies number
start S
S -> "wait" Number:$n for {minutes($n)}
  -> "wait" Number:$n for {seconds($n)}
  -> "wait" Number:$n for {days($n)} weight 0.000001
"""
PAIRS = [Example(f"wait {n}", f'{{"{"minutes" if n % 4 else "seconds"}": {n}}}') for n in range(1, 9)]  # fmt: skip
LIMITS = {"properties": {"minutes": {"$ref": "#/$defs/few"}, "seconds": {"maximum": 100}}, "$defs": {"few": {"maximum": 10}}}  # fmt: skip
TIMER = {"name": "timer", "parameters": LIMITS}


@pytest.fixture(scope="module")
def grammar(write):
    return gsgdsl.compile(write(GRAMMAR))


@pytest.fixture(scope="module")
def limits(write):
    return write(json.dumps(LIMITS), "schema.json")


def best(model, sentence):
    return [parse.logical_form for parse in model.parse(sentence, min_confidence=0)]


@pytest.mark.parametrize("scoring", ["generative", "loglinear"])
def test_the_schema_stays_with_the_model(grammar, limits, tmp_path, scoring):
    assert best(grammar.train(PAIRS, chains=1, scoring=scoring), "wait 50") == ['{"minutes": 50}']
    model = grammar.train(PAIRS, schema=limits, chains=1, scoring=scoring)
    model.save(tmp_path / "m")
    again = gsgdsl.load(tmp_path / "m"), pickle.loads(pickle.dumps(model))
    for one in (model, *again, model.train(PAIRS, chains=1)):
        assert best(one, "wait 9") == ['{"minutes": 9}']
        assert best(one, "wait 50") == ['{"seconds": 50}']


def test_a_forbidden_request_is_not_read_in_a_far_fetched_way(grammar, limits):
    model = grammar.train(PAIRS, schema=limits, chains=1)
    result = model.parse("wait 500", min_confidence=0)
    assert not result
    assert "at /minutes, 500 is greater than the maximum of 10" in result.reason
    assert "breaks the schema" in model.explain("wait 50", '{"minutes": 50}').given.problem


def test_a_pair_that_breaks_it_is_reported_and_kept(write, limits, tmp_path):
    rows = [f"{e.sentence}\t{e.logical_form}" for e in PAIRS] + ['wait 20\t{"minutes": 20}']
    common = write(GRAMMAR), write("\n".join(rows), "pairs"), "--schema", limits, "--chains", 1
    said = gsgc("train", *common, "-o", tmp_path / "m").stderr
    assert "pairs:9: warning: the form breaks the schema" in said
    assert "9 of 9 pairs" in said
    run = gsgc("crossval", *common, "--folds", 2, "--predictions", tmp_path / "p")
    assert run.stderr.count("breaks the schema") == 1
    answer = json.loads((tmp_path / "p").read_text().splitlines()[-1])
    assert '{"minutes": 20}' not in [parse["logical_form"] for parse in answer["parses"]]


def test_another_notation_is_refused(limits):
    with pytest.raises(gsgdsl.GsgError, match="needs `notation json`"):
        gsgdsl.compile("figure2").train([Example("Io runs", "run(io, nil)")], schema=limits)


@pytest.mark.parametrize(
    "tools",
    [
        [{"type": "function", "function": TIMER}, {"name": "stop"}],
        {"tools": [{"name": "stop", "parameters": {}}, {"name": "timer", "input_schema": LIMITS}]},
    ],
)
def test_tools_allow_their_calls(write, tools):
    schema = schema_of(read_schema(write(json.dumps(tools), "tools.json")))

    def fault(value):
        return schema.fault(json.dumps(value))

    timer, stop = {"name": "timer", "arguments": {"minutes": 5}}, {"name": "stop", "arguments": {}}
    assert fault(timer) == fault([timer, stop]) == ""
    assert "/1/arguments/minutes, 11 is" in fault([stop, timer | {"arguments": {"minutes": 11}}])
    assert "'go' is not one of" in fault(stop | {"name": "go"})
    assert all(map(fault, ([], {"name": "stop"}, timer | {"name": "stop"}, 5)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{\n"type": }', "s.json:2:9: error: not JSON"),
        ('{"maximum": NaN}', "not a schema"),
        ("5", "wrong at /"),
        ('{"properties": {"a": {"type": "text"}}}', "wrong at /properties/a/type"),
        ('{"pattern": "("}', "wrong at /pattern"),
        ('{"items": {"$ref": "#/$defs/gone"}}', "cannot find #/$defs/gone"),
        ('{"$ref": "other.json"}', "must point into this file"),
        ('{"$ref": "#/parts/a", "parts": {"a": {"$ref": "other.json"}}}', "cannot find other.json"),
        ('{"$ref": "#/parts/a", "parts": {"a": {"type": 5}}}', "target of a $ref is wrong"),
        ('{"anyOf": [{"$ref": "#"}]}', "leads back to itself"),
        ("[]", "is empty"),
        ('[{"parameters": {}}]', 'tool 1 must be an object with a "name"'),
        ('[{"name": "a"}, {"name": "a"}]', "two tools named a"),
        ('{"name": "a", "parameters": {"type": "dict"}}', "the schema of a is wrong at /type"),
    ],
)
def test_a_bad_schema_gets_its_file_and_cause(write, content, cause):
    with pytest.raises(gsgdsl.GsgError, match=r"s\.json") as caught:
        read_schema(write(content, "s.json"))
    assert cause in str(caught.value)
