"""Logs of chats with tools. The sentences are model-labelled."""

import json
import pickle

import pytest

import gsgdsl
from gsgdsl import Example
from gsgrt.inputs.corpus import read_pairs
from gsgrt.inputs.follow_ups import standing_alone

SAID, ARGUMENTS = "dim the porch lamp", {"lamp": "porch"}
DIM = {"name": "dim", "arguments": ARGUMENTS}
USE = {"type": "tool_use", "id": "t1", "name": "dim", "input": ARGUMENTS}
ITEM = {"type": "function_call", "call_id": "c", "name": "dim", "arguments": json.dumps(ARGUMENTS)}
THOUGHT = {"type": "reasoning", "id": "r", "summary": []}
RESULT = {"role": "tool", "tool_call_id": "c", "content": "ok"}


def user(content):
    return {"role": "user", "content": content}


def reply(content):
    return {"role": "assistant", "content": content}


def calling(name="dim", arguments=ARGUMENTS, **more):
    call = {"type": "function", "function": {"name": name, "arguments": arguments}}
    return {"role": "assistant", "tool_calls": [call], **more}


@pytest.fixture
def read(write):
    return lambda *rows: read_pairs([write("\n".join(map(json.dumps, rows)), "log")])


LOGS = {
    "anthropic": [{"system": "Help.", "messages": [user(SAID), reply([{"type": "thinking", "thinking": "Hm."}, {"type": "text", "text": "Yes."}, USE]), user([{"type": "tool_result", "content": "ok"}]), reply([USE | {"name": "log"}])]}],
    "anthropic's response": [{"request": {"messages": [user(SAID)]}, "response": {"type": "message", **reply([USE])}}],
    "a query and its response": [{"query": SAID, "response": reply([USE])}],
    "text, then the call": [{"messages": [user(SAID), reply("One moment."), calling()]}],
    "two messages of the user": [{"messages": [user("dim the"), user("porch lamp"), calling()]}],
    "encoded twice": [{"messages": [user(SAID), calling(arguments=json.dumps(json.dumps(ARGUMENTS)))]}],
    "input for arguments": [{"query": SAID, "tool_calls": [USE]}],
    "a completion": [{"request": {"messages": [user(SAID)]}, "response": {"body": {"choices": [{"message": calling()}, {"message": calling("stop")}]}}}],
    "a preference": [{"input": {"messages": [user(SAID)]}, "preferred_output": [calling()], "non_preferred_output": [calling("stop")]}],
    "a response": [{"input": SAID, "output": [THOUGHT, ITEM]}],
    "input items": [{"input": [user([{"type": "input_text", "text": SAID}]), THOUGHT, ITEM, {"type": "function_call_output", "output": "ok"}, ITEM | {"name": "log"}]}],
    "an item to a line": [user(SAID), THOUGHT, ITEM],
    "arrays of messages": [[user(SAID), calling()]],
    "gemini": [{"contents": [{"role": "user", "parts": [{"text": SAID}]}, {"role": "model", "parts": [{"functionCall": {"name": "dim", "args": ARGUMENTS}}]}]}],
}  # fmt: skip


@pytest.mark.parametrize("kind", LOGS)
def test_every_log_gives_the_same_pair(read, kind):
    assert read(*LOGS[kind]) == [Example(SAID, json.dumps(DIM))]


def test_each_array_of_messages_is_a_chat_of_its_own(read):
    assert read(*2 * LOGS["arrays of messages"]) == 2 * [Example(SAID, json.dumps(DIM))]


def test_calls_before_any_result_are_one_form(read):
    custom = {"type": "custom_tool_call", "name": "run", "input": "ls"}
    (example,) = read({"input": SAID, "output": [ITEM, custom]})
    assert json.loads(example.logical_form) == [DIM, {"name": "run", "arguments": {"input": "ls"}}]


def test_a_turn_of_no_weight_is_only_context(read):
    turns = [user(SAID), calling("stop", {}, weight=0), RESULT, user("no, dim"), calling(weight=1)]
    context = {"previous": '{"name": "stop", "arguments": {}}'}
    assert read({"messages": turns}) == [Example("no, dim", json.dumps(DIM), context=context)]


def test_an_answer_has_its_question(read):
    turns = [user("dim a lamp"), reply("Which one?"), user("porch"), calling()]
    assert read({"messages": turns})[0].context == {"prompt": "Which one?"}


@pytest.mark.parametrize(("opening", "is_kept"), [("Hello!", False), ("Dim the porch?", True)])
def test_a_greeting_is_no_context(read, opening, is_kept):
    (example,) = read({"messages": [reply(opening), user("yes"), calling()]})
    assert example.context == ({"prompt": opening} if is_kept else None)


def test_a_response_goes_on_from_the_one_that_it_names(read):
    first = {"id": "r1", "input": SAID, "output": [ITEM]}
    second = {"id": "r2", "previous_response_id": "r1", "input": "again", "output": [ITEM]}
    assert [e.context for e in read(first, second)] == [None, {"previous": json.dumps(DIM)}]


def test_a_pair_may_give_its_context(read):
    context = {"now": "2022-03-15T09:00", "previous": {"n": 2}, "names": {"guest": ["Ann"]}}
    (example,) = read({"sentence": "4", "logical_form": {"n": 4}, "context": context})
    assert example.context == context | {"previous": '{"n": 2}'}
    assert {example} == {pickle.loads(pickle.dumps(example))}


@pytest.mark.parametrize(
    ("context", "cause"),
    [({"now": "today"}, "not a time"), ({"prompt": 1}, "must be a string"), ({"names": ["Ann"]}, "array of strings")],
)  # fmt: skip
def test_a_bad_context_is_refused(read, context, cause):
    with pytest.raises(gsgdsl.GsgError, match=f"log:1: .*{cause}"):
        read({"sentence": "4", "logical_form": "4", "context": context})


def test_an_older_pickle_has_no_context():
    example = Example("a", "b")
    del vars(example)["context"]
    assert pickle.loads(pickle.dumps(example)).context is None


@pytest.mark.parametrize(
    ("sentence", "prompt", "is_kept"),
    [
        ("porch", "Which one?", False),
        ("the porch lamp", "Which one?", False),
        ("yes, dim it", "The porch?", False),
        ("the dim porch one", "Which shall I dim?", False),
        ("now dim the porch", "Done.", True),
        ("and make the porch darker", "Done.", True),
    ],
)
def test_a_later_turn_stands_alone_if_it_says_its_whole_form(sentence, prompt, is_kept):
    firsts = [
        Example("make the hall darker", '{"name": "dim_lamp", "lamp": "hall"}'),
        Example("light the hall", '{"name": "light_lamp", "lamp": "hall"}'),
    ]
    later = Example(sentence, '{"name": "dim_lamp", "lamp": "porch"}', context={"prompt": prompt})
    assert standing_alone([*firsts, later]) == ([*firsts, later] if is_kept else firsts)
