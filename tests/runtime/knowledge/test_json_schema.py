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
        [{"type": "function", **TIMER}, {"type": "function", "name": "stop", "parameters": None}],
        {"jsonrpc": "2.0", "id": 1, "result": {"tools": [{"name": "stop", "inputSchema": {"type": "object", "additionalProperties": False}}, {"name": "timer", "inputSchema": LIMITS}]}},
        {"contents": [], "tools": [{"functionDeclarations": [{"name": "stop"}, {"name": "timer", "parametersJsonSchema": LIMITS}]}]},
        {"function_declarations": [{"name": "stop"}, {"name": "timer", "parameters": {"type": "OBJECT", "properties": {"minutes": {"type": "INTEGER", "maximum": 10, "enum": None}}}}]},
        {"tools": [{"name": "stop", "parameters": {}}, {"name": "timer", "input_schema": LIMITS}]},
    ],
)  # fmt: skip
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
        ("{}", "constrains nothing"),
        ("true", "constrains nothing"),
        ('{"name": "a", "schema": {"title": "A", "required": []}}', "constrains nothing"),
        ('{"properties": {"a": {"$ref": "#"}, "b": {"format": "date"}}}', "constrains nothing"),
        ('{"$defs": {"A": {"type": "string"}}}', 'nothing under "$defs" applies'),
        ('{"type": "object", "fields": {"a": {"type": "string"}}}', 'nothing under "fields"'),
        ('[{"parameters": {}}]', 'tool 1 must be an object with a "name"'),
        ('[{"name": "a"}, {"name": "a"}]', "two tools named a"),
        ('{"name": "a", "parameters": {"type": "dict"}}', "the schema of a is wrong at /type"),
    ],
)
def test_a_bad_schema_gets_its_file_and_cause(write, content, cause):
    with pytest.raises(gsgdsl.GsgError, match=r"s\.json") as caught:
        read_schema(write(content, "s.json"))
    assert cause in str(caught.value)


@pytest.fixture
def fault_under(write):
    def fault(document, value):
        return schema_of(read_schema(write(json.dumps(document), "s.json"))).fault(
            json.dumps(value)
        )

    return fault


NAMED = {"name": "wait", "strict": True, "schema": LIMITS}


@pytest.mark.parametrize(
    "document",
    [
        NAMED,
        {"type": "json_schema", "json_schema": NAMED},
        {"model": "m", "tools": [], "response_format": {"type": "json_schema", "json_schema": NAMED}},
        {"text": {"format": {"type": "json_schema", **NAMED}}},
        {"output_config": {"format": {"type": "json_schema", "schema": LIMITS}}},
        {"generationConfig": {"responseMimeType": "application/json", "responseSchema": LIMITS}},
        {"response_json_schema": LIMITS},
    ],
)  # fmt: skip
def test_a_schema_is_found_in_its_wrapper(fault_under, document):
    assert fault_under(document, {"minutes": 10}) == ""
    assert "at /minutes, 11 is greater" in fault_under(document, {"minutes": 11})


def test_geminis_dialect_is_understood(fault_under):
    floor = {"type": "INTEGER", "format": "enum", "enum": ["1", "2"], "nullable": True}
    schema = {"type": "OBJECT", "properties": {"type": floor, "ids": {"type": "ARRAY", "max_items": "1"}}}  # fmt: skip
    assert fault_under(schema, {"type": 2, "ids": [1]}) == fault_under(schema, {"type": None}) == ""
    assert "3 is not one of" in fault_under(schema, {"type": 3})
    assert "too long" in fault_under(schema, {"ids": [1, 2]})


def test_a_tool_may_be_of_an_older_draft(fault_under):
    point = {"items": [{"type": "number"}], "additionalItems": False}
    older = {"$schema": "http://json-schema.org/draft-07/schema#", "properties": {"at": point}}
    tool = {"name": "go", "inputSchema": older}
    faults = [fault_under(tool, {"name": "go", "arguments": {"at": at}}) for at in ([1], ["a"], [1, 2])]  # fmt: skip
    assert list(map(bool, faults)) == [False, True, True]


def test_a_built_in_tool_is_passed_over(fault_under):
    with pytest.warns(gsgdsl.GsgWarning, match="passed over tool 1, web_search"):
        assert (
            fault_under([{"type": "web_search"}, TIMER], {"name": "timer", "arguments": {}}) == ""
        )


def test_a_schema_of_any_object_warns(fault_under):
    with pytest.warns(gsgdsl.GsgWarning, match="allows any object"):
        assert "not of type" in fault_under({"type": "object"}, [])


def test_a_stored_schema_may_constrain_nothing(grammar, tmp_path):
    model = grammar.train(PAIRS, chains=1)
    model._learned.knowledge.schema = json.dumps({"name": "wait", "schema": {"maximum": 1}})
    model.save(tmp_path / "m")
    assert best(gsgdsl.load(tmp_path / "m"), "wait 50") == ['{"minutes": 50}']


def branch(kind, **properties):
    tag = {"kind": {"const": kind}}
    return {"type": "object", "properties": tag | properties, "required": ["kind", *properties]}


LEVEL = {"anyOf": [{"type": "null"}, {"type": "integer", "maximum": 100}]}
BRANCHES = [branch("stop"), branch("dim", level=LEVEL, room={"enum": ["hall"]}), branch("note", text={}), {"type": "null"}]  # fmt: skip


@pytest.mark.parametrize("union", ["oneOf", "anyOf"])
@pytest.mark.parametrize(
    ("value", "reason"),
    [
        ({"kind": "dim", "room": "hall", "level": 140}, "at /level, 140 is greater"),
        ({"kind": "dim", "room": "hall", "level": "a"}, "at /level, 'a' is not valid"),
        ({"kind": "dim", "room": "den", "level": 1}, "at /room, 'den' is not one of"),
        ({"kind": "dim"}, "at /, 'level' is a required"),
        ({"kind": "go"}, "at /kind, 'go' is not one of ['stop', 'dim', 'note']"),
    ],
)
def test_a_reason_is_about_the_branch_that_was_meant(fault_under, union, value, reason):
    assert reason in fault_under({union: BRANCHES}, value)


@pytest.mark.parametrize(("amount", "is_valid"), [(19.99, True), (0.07, True), (3, True), (1e30, True), (1.001, False), (1e-9, False)])  # fmt: skip
def test_multiples_are_decimal(fault_under, amount, is_valid):
    draft = {"$schema": "http://json-schema.org/draft-07/schema#"}
    schema = draft | {"multipleOf": 0.01, "items": {"$ref": "#"}}
    assert (not fault_under(schema, amount)) == (not fault_under(schema, [amount])) == is_valid
