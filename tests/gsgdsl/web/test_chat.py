import json
import socket
import threading
from contextlib import contextmanager

import httpx
import openai
import pytest

import gsgdsl
from gsgdsl.web.chat import fallback
from gsgdsl.web.chat.fallback import Fallback
from gsgdsl.web.server import Server
from support.assistant import TOOLS, flat_frame, pairs, tool, tool_call
from support.command import gsgc
from support.serving import eventually, in_thread, served
from support.upstream import mock_upstream

KEY, OWN_KEY = "key-of-the-client", "key-of-the-server"
ROUTE = "/v1/chat/completions"
OFF_TOPIC = "what is the capital of France"
HALL = "turn on the lights in the hall"
HALL_ON = ("lights", {"room": "hall", "on": True})
PICTURE = {"type": "image_url", "image_url": {"url": "data:image/png;base64," + "A" * 100_000}}
HEAT = tool("heat", "Make a room warmer, with its radiator", room="string")


def user(content):
    return {"role": "user", "content": content}


def wrapped(name, arguments):
    return {
        "id": "c",
        "type": "function",
        "function": {"name": name, "arguments": json.dumps(arguments)},
    }


def done(sentence, *call):
    result = {"role": "tool", "tool_call_id": "c", "content": "ok"}
    return [user(sentence), {"role": "assistant", "tool_calls": [wrapped(*call)]}, result]


def client_of(site, path="v1"):
    return openai.OpenAI(base_url=site.url + path, api_key=KEY, max_retries=0, timeout=120)


def asking(messages, **more):
    messages = [user(messages)] if isinstance(messages, str) else messages
    return {"model": "large", "messages": messages, "tools": TOOLS, **more}


def ask(client, messages, **more):
    return client.chat.completions.create(**asking(messages, **more))


def calls_of(completion):
    calls = completion.choices[0].message.tool_calls or ()
    return [(call.function.name, json.loads(call.function.arguments)) for call in calls]


@pytest.fixture(scope="module")
def model(write):
    schema = write(json.dumps(TOOLS), "tools.json")
    return gsgdsl.compile("auto").train(pairs(tool_call, 120), schema=schema, chains=1)


@contextmanager
def serving(model, url=None, **options):
    server = Server(model, "127.0.0.1", 0, jobs=1, fallback=url and Fallback(url), **options)
    with in_thread(server) as site, client_of(site) as client:
        client.site = site
        yield client


@pytest.fixture(scope="module")
def alone(model):
    with serving(model) as client:
        yield client


def test_the_printed_address_serves_as_the_base_url(alone):
    with client_of(alone.site, "") as client:
        assert calls_of(ask(client, "stop it all")) == [("stop", {})]
        reply = ask(client, "what is the capital of Peru").choices[0].message.content
    assert reply.startswith("I cannot answer") and "confidence" not in reply


@pytest.fixture(scope="module")
def backed(model, tmp_path_factory):
    log = tmp_path_factory.mktemp("log") / "log.jsonl"
    with mock_upstream() as upstream, serving(model, upstream.url, log=log) as client:
        yield client, upstream, log


@pytest.fixture
def front(backed):
    client, upstream, log = backed
    upstream.seen.clear()
    upstream.behaviour = lambda handler: handler.complete({"content": "Paris"})
    log.unlink(missing_ok=True)
    return client


@pytest.fixture
def upstream(backed, front):
    return backed[1]


@pytest.fixture
def logged(backed):
    log = backed[2]
    return lambda: list(map(json.loads, log.read_text().splitlines())) if log.exists() else []


def test_the_official_client_gets_the_same_calls_streamed_or_not(alone):
    request = asking(f"{HALL} and call Ada")
    whole = alone.chat.completions.create(**request)
    assert calls_of(whole) == [HALL_ON, ("phone", {"who": "Ada", "video": False})]
    assert (whole.model, whole.choices[0].finish_reason) == ("gsgdsl", "tool_calls")
    assert len({call.id for call in whole.choices[0].message.tool_calls}) == 2
    with alone.chat.completions.stream(**request, stream_options={"include_usage": True}) as stream:
        streamed = stream.get_final_completion()
    assert calls_of(streamed) == calls_of(whole)
    assert (streamed.choices[0].finish_reason, streamed.usage.total_tokens) == ("tool_calls", 0)
    assert [own.id for own in alone.models.list()] == ["gsgdsl"]


def test_earlier_messages_are_the_context_and_no_call_is_made_twice(alone):
    before = done(
        "remind me to wash up in 10 minutes", "remind", {"what": "wash up", "minutes": 10}
    )
    changed = ask(alone, [*before, {"role": "assistant", "content": "Done."}, user("make that 4")])
    assert calls_of(changed) == [("remind", {"what": "wash up", "minutes": 4})]
    assert calls_of(ask(alone, [*before, user("in 4 minutes")])) == calls_of(changed)
    assert not calls_of(ask(alone, "make that 4"))
    assert not calls_of(ask(alone, [*before, user("make that 10")]))
    more = ask(alone, [*done(HALL, *HALL_ON), user("and the kitchen too")])
    assert calls_of(more) == [("lights", {"room": "kitchen", "on": True})]
    assert calls_of(ask(alone, [*done(HALL, *HALL_ON), user(HALL)])) == [HALL_ON]
    assert calls_of(ask(alone, [*done("warm it", "heat", {}), user(HALL)])) == [HALL_ON]


def test_a_call_is_not_edited_once_the_talk_has_moved_on(alone):
    before = done(
        "remind me to wash up in 10 minutes", "remind", {"what": "wash up", "minutes": 10}
    )
    other = [user("write a poem of 3 verses"), {"role": "assistant", "content": "Roses are red"}]
    assert not calls_of(ask(alone, [*before, *other, user("make that 4")]))
    for sentence in (OFF_TOPIC, f"and {OFF_TOPIC}", "is it 12 times 7", "thanks"):
        assert not calls_of(ask(alone, [*before, user(sentence)])), sentence


def test_what_is_missing_is_asked_for_and_a_later_turn_fills_it(alone):
    tools = [tool("remind", "", ["what", "minutes"], what="string", minutes="integer")]
    messages = [user("remind me to buy stamps")]
    for said, reply in (
        ("tell me a joke", "Please give the minutes."),
        ("in 5 minutes", "I cannot answer"),
    ):
        message = ask(alone, messages, tools=tools).choices[0].message
        assert message.content.startswith(reply) and not message.tool_calls
        messages += [message, user(said)]
    assert calls_of(ask(alone, messages, tools=tools)) == [("remind", {"what": "buy stamps", "minutes": 5})]  # fmt: skip


def test_a_request_that_lists_no_tools_may_get_any_if_there_is_no_fallback(alone):
    assert calls_of(ask(alone, HALL, tools=openai.NOT_GIVEN)) == [HALL_ON]


NAMED = {"type": "function", "function": {"name": "lights"}}
ONLY_STOP = {"mode": "auto", "tools": [{"type": "function", "function": {"name": "stop"}}]}
NOT_OURS = [
    (OFF_TOPIC, {}, "off topic"),
    (HALL, {"tool_choice": "none"}, "allows no tool"),
    (HALL, {"tools": []}, "allows no tool"),
    (HALL, {"tools": TOOLS[:2]}, "does not allow"),
    ("stop it all", {"tool_choice": NAMED}, "does not allow"),
    (HALL, {"tool_choice": {"type": "allowed_tools", "allowed_tools": ONLY_STOP}}, "does not allow"),
    (HALL, {"tools": [tool("lights", "", room="integer", on="boolean")]}, "does not fit"),
    (HALL, {"tools": [tool("lights", "", room="string")]}, "no parameter on"),
    (HALL, {"tools": [tool("lights", "", room="text")]}, "schema of lights is wrong"),
    (HALL, {"tools": [*TOOLS, tool("hall_lamp", "Switch it")]}, "meant for hall_lamp"),
    (f"{HALL} and call Ada", {"parallel_tool_calls": False}, "several calls"),
    ([*done("ring", "phone", {"who": float("nan")}), user("make that Ada")], {}, "is no form"),
    (HALL, {"n": 2}, "several choices"),
    (done(HALL, *HALL_ON), {}, "not the user's"),
    ([user([{"type": "text", "text": HALL}, PICTURE])], {}, "more than text"),
    pytest.param("call Ada " * 9000, {}, "too long", id="long"),
]  # fmt: skip


@pytest.mark.parametrize(("messages", "more", "reason"), NOT_OURS)
def test_what_is_not_ours_is_declined_or_goes_upstream_unchanged(
    alone, front, upstream, messages, more, reason
):
    (choice,) = ask(alone, messages, **more).choices
    assert (choice.finish_reason, choice.message.tool_calls) == ("stop", None)
    assert reason in choice.message.content
    raw = front.chat.completions.with_raw_response.create(**asking(messages, **more))
    assert (raw.headers["x-answered-by"], raw.parse().model) == ("fallback", "large")
    assert reason in raw.headers["x-fallback-reason"]
    ((path, headers, body),) = upstream.seen
    assert (path, body) == (ROUTE, raw.http_request.content)
    assert headers["Authorization"] == f"Bearer {KEY}"


@pytest.mark.parametrize(
    "more", [{}, {"tool_choice": "required"}, {"tool_choice": NAMED}, {"tools": [*TOOLS, HEAT]}]
)
def test_a_sure_call_stays_here(front, upstream, logged, more):
    raw = front.chat.completions.with_raw_response.create(**asking(HALL, **more))
    assert (raw.headers["x-answered-by"], calls_of(raw.parse())) == ("local", [HALL_ON])
    assert not upstream.seen and not logged()


def test_a_strict_tool_gets_null_for_what_was_not_said(alone):
    strict = tool("remind", "", ["what", "minutes"], what="string", minutes=["integer", "null"])
    strict["function"]["strict"] = True
    completion = ask(alone, "remind me to wash up", tools=[strict])
    assert calls_of(completion) == [("remind", {"what": "wash up", "minutes": None})]


def test_frames_of_another_shape_are_calls_too():
    model = gsgdsl.compile("auto").train(pairs(flat_frame, 80), chains=1)
    with serving(model) as client:
        completion = ask(client, [*done(HALL, *HALL_ON), user("and the kitchen too")])
    assert calls_of(completion) == [("lights", {"room": "kitchen", "on": True})]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"messages": []}, "at least one"),
        ({"messages": ["hello"]}, "messages[0]"),
        ({"messages": [user([1])]}, '"content" must be'),
        ({"tools": {}}, "must be an array"),
        ({"tools": [{"type": "function"}]}, 'with a "name"'),
        ({"tool_choice": "any"}, '"tool_choice" must be'),
        ({"tool_choice": NAMED, "tools": TOOLS[:1]}, "names lights"),
        ({"stream": "yes"}, "true or false"),
        ({"context": {"now": "soon"}}, "not a time"),
    ],
)
def test_a_bad_request_gets_an_error_in_the_protocols_shape(alone, more, message):
    with pytest.raises(openai.BadRequestError) as caught:
        ask(alone, HALL, extra_body=more)
    assert caught.value.type == "invalid_request_error"
    assert message in caught.value.body["message"]


def test_a_tool_that_is_nested_too_deeply_is_refused(alone):
    body = json.dumps(asking(HALL, tools=[tool("lights", "DEEP")]))
    status, answer = alone.site.post(ROUTE, body.replace('"DEEP"', "[" * 900 + "]" * 900))
    assert status == 400 and "request" in answer["error"]["message"]


def test_a_stream_is_relayed_as_it_comes_and_ends_when_the_client_leaves(front, upstream):
    has_read, ended = threading.Event(), threading.Event()

    def behaviour(handler):
        handler.begin_stream()
        handler.event({"content": "Pa"})
        has_read.wait(20)
        try:
            while not ended.wait(0.02):
                handler.event({"content": "a"})
        except OSError:
            ended.set()

    upstream.behaviour = behaviour
    with ask(front, OFF_TOPIC, stream=True) as stream:
        assert next(stream).choices[0].delta.content == "Pa"
        assert front.site.get("/health")[1]["at_fallback"] == 1
    has_read.set()
    assert ended.wait(20)
    eventually(lambda: front.site.get("/health")[1]["at_fallback"] == 0)


def test_a_failure_upstream_is_passed_on_without_the_key(front, upstream, logged):
    problem = {"error": {"message": f"too many for {KEY}", "code": "rate_limit"}}
    upstream.behaviour = lambda handler: handler.reply(429, problem, **{"Retry-After": "7"})
    with pytest.raises(openai.RateLimitError) as caught:
        ask(front, OFF_TOPIC, stream=True)
    assert caught.value.body == {"message": "too many for ***", "code": "rate_limit"}
    assert caught.value.response.headers["retry-after"] == "7"
    assert not logged()


def test_an_answer_that_breaks_off_or_never_comes_is_an_error(front, upstream, logged, monkeypatch):
    def break_off(handler):
        handler.begin_stream()
        handler.event({"content": "Pa"})
        handler.chunk(b'data: {"cho')
        handler.close_connection = True

    upstream.behaviour = break_off
    with pytest.raises(openai.APIError, match="broke off"):
        list(ask(front, OFF_TOPIC, stream=True))
    upstream.behaviour = lambda handler: setattr(handler, "close_connection", True)
    assert front.site.post(ROUTE, asking(OFF_TOPIC))[0] == 502
    monkeypatch.setattr(fallback, "TIMEOUT", httpx.Timeout(60, read=0.05))
    upstream.behaviour = lambda handler: handler.rfile.read(1)
    assert front.site.post(ROUTE, asking(OFF_TOPIC))[0] == 504
    assert not logged()


def test_no_redirect_is_followed_and_no_cookie_is_kept(front, upstream):
    with mock_upstream() as other:
        headers = {"Location": f"{other.url}/chat/completions", "Set-Cookie": "user=first"}
        upstream.behaviour = lambda handler: handler.reply(307, {}, **headers)
        for _ in range(2):
            with pytest.raises(openai.InternalServerError, match="redirects"):
                ask(front, OFF_TOPIC)
    assert not other.seen
    assert [headers["Cookie"] for _, headers, _ in upstream.seen] == [None, None]


@pytest.mark.parametrize("header", [{"Origin": "http://other.example"}, {"Host": "other.example"}])
def test_a_page_elsewhere_cannot_use_the_fallback(front, upstream, header):
    assert front.site.post(ROUTE, asking(OFF_TOPIC), **header)[0] == 403
    assert not upstream.seen


def test_the_log_has_pairs_with_their_context_that_train_reads(front, upstream, backed, logged):
    def streamed(handler):
        handler.begin_stream()
        handler.event({"tool_calls": [{"index": 0, "function": {"name": "heat", "arguments": '{"room'}}]})  # fmt: skip
        handler.event({"tool_calls": [{"index": 0, "function": {"arguments": '": "hall"}'}}]})
        handler.end_stream("tool_calls")

    upstream.behaviour = streamed
    messages = [*done(HALL, *HALL_ON), user("it is freezing in there")]
    list(ask(front, messages, tools=[*TOOLS, HEAT], stream=True))
    (example,) = gsgdsl.compile("auto").read_examples(backed[2])
    assert example.sentence == "it is freezing in there"
    assert json.loads(example.logical_form) == {"name": "heat", "arguments": {"room": "hall"}}
    assert json.loads(example.context["previous"])["arguments"] == HALL_ON[1]
    assert "now" in example.context

    upstream.behaviour = lambda handler: handler.complete({"content": "Paris"})
    ask(front, OFF_TOPIC)
    expected = {"sentence": OFF_TOPIC, "logical_form": None, "labelled_by": "model"}
    assert logged()[1].items() > expected.items()
    taught = gsgdsl.compile("auto").train(
        pairs(tool_call, 20), taught=backed[2], chains=1, without="calibration"
    )
    sentences = [own.sentence for own in taught.examples]
    assert example.sentence in sentences and OFF_TOPIC not in sentences
    assert KEY not in backed[2].read_text() and not backed[2].stat().st_mode & 0o077


@pytest.mark.parametrize(
    ("messages", "more", "message", "ending"),
    [
        (OFF_TOPIC, {}, {"content": "Par"}, "length"),
        (OFF_TOPIC, {}, {"tool_calls": [wrapped("invented", {})]}, "tool_calls"),
        (OFF_TOPIC, {}, {"tool_calls": [wrapped("stop", "{")]}, "tool_calls"),
        (f"what is {KEY} for", {}, {"content": "A key"}, "stop"),
        (HALL, {"tool_choice": "none"}, {"content": "I would"}, "stop"),
        (HALL, {"tools": TOOLS[:1]}, {"content": "I cannot"}, "stop"),
        ("stop it all", {"tools": [tool("stop", "", ["when"], when="string")]}, {"content": "When?"}, "stop"),
        (done(HALL, *HALL_ON), {}, {"tool_calls": [wrapped("stop", {})]}, "tool_calls"),
    ],
)  # fmt: skip
def test_an_answer_that_would_mislead_is_not_logged(
    front, upstream, logged, messages, more, message, ending
):
    upstream.behaviour = lambda handler: handler.complete(message, ending)
    assert ask(front, messages, **more).model == "large"
    assert not logged()


def test_the_command_takes_a_threshold_and_its_own_key(model, upstream, tmp_path, monkeypatch):
    model.save(tmp_path / "m")
    monkeypatch.setenv("GSG_FALLBACK_KEY", OWN_KEY)
    upstream.behaviour = lambda handler: handler.reply(401, {"error": {"message": OWN_KEY}})
    options = "--jobs", 1, "--fallback", f"{upstream.url}/?version=2", "--min-confidence", 1
    with served(tmp_path / "m", *options) as site:
        answer = site.post(ROUTE, asking(HALL), Authorization=f"Bearer {KEY}")
        assert not site.post("/parse", {"sentence": HALL})[1]["parses"]
    assert answer == (401, {"error": {"message": "***"}})
    ((path, headers, _),) = upstream.seen
    assert (path, headers.get_all("Authorization")) == (f"{ROUTE}?version=2", [f"Bearer {OWN_KEY}"])


def test_wrong_options_are_refused_at_once(model, upstream, tmp_path, monkeypatch):
    model.save(path := tmp_path / "m")
    assert "needs --fallback" in gsgc("serve", path, "--log", tmp_path / "log", status=2).stderr
    for url, log, message in [
        ("localhost", None, "not an HTTP address"),
        (upstream.url, path, "not a file of JSON Lines"),
        (upstream.url, tmp_path / "no" / "log", "cannot write"),
    ]:
        with pytest.raises(gsgdsl.GsgError, match=message):
            Server(model, "127.0.0.1", 0, fallback=Fallback(url), log=log)
    monkeypatch.setenv("GSG_FALLBACK_KEY", f"{OWN_KEY}\n2")
    with pytest.raises(gsgdsl.GsgError, match="GSG_FALLBACK_KEY") as caught:
        Fallback(upstream.url)
    assert OWN_KEY not in str(caught.value)


def test_with_its_fallback_down_it_says_so_and_still_answers(model):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with serving(model, f"http://127.0.0.1:{unheard.getsockname()[1]}") as client:
            with pytest.raises(openai.InternalServerError, match="cannot be reached"):
                ask(client, OFF_TOPIC)
            assert calls_of(ask(client, HALL)) == [HALL_ON]


def test_it_stands_in_front_of_a_real_language_model(model, language_model, tmp_path):
    request = asking(OFF_TOPIC, temperature=0, max_tokens=30, stop=["."])
    with serving(model, language_model, log=tmp_path / "log") as client:
        assert ask(client, HALL).model == "gsgdsl"
        whole = client.chat.completions.create(**request)
        chunks = list(client.chat.completions.create(**request, stream=True))
        assert whole.model in [own.id for own in client.models.list()]
        with pytest.raises(openai.BadRequestError):
            ask(client, OFF_TOPIC, extra_body={"response_format": {"type": "verse"}})
    assert "Paris" in whole.choices[0].message.content
    words = [chunk.choices[0].delta.content or "" for chunk in chunks if chunk.choices]
    assert len(words) > 3 and "Paris" in "".join(words)
    lines = map(json.loads, (tmp_path / "log").read_text().splitlines())
    assert [(own["sentence"], own["logical_form"]) for own in lines] == [(OFF_TOPIC, None)] * 2
