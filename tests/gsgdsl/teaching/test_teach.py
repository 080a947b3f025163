import itertools
import json
import re
import shlex

import pytest
from hypothesis import given, strategies

import gsgdsl
from gsgdsl.teaching import endpoint
from gsgdsl.teaching.replies import objects_in
from gsgdsl.teaching.rounds import apportioned, divided
from support import library
from support.command import gsgc
from support.upstream import mock_upstream

KEY, NOW = "sk-not-a-real-key", "2024-05-15T10:30"
ROOMS = ["hall", "study", "attic", "porch"]
TOOLS = [
    {"name": "light", "description": "Switch a lamp on.", "parameters": {"properties": {"room": {"enum": ROOMS}}, "required": ["room"]}},
    {"name": "remind", "parameters": {"properties": {"text": {"type": "string"}, "day": {"type": "string", "format": "date"}, "minutes": {"type": "integer"}}, "required": ["text"]}},
]  # fmt: skip


def pair(sentence, name, **arguments):
    return {"sentence": sentence, "logical_form": {"name": name, "arguments": arguments}}


def lines(*rows):
    return "\n".join(map(json.dumps, rows))


def rows_of(path):
    return list(map(json.loads, path.read_text().splitlines()))


def sound_pairs():
    """They never light the porch."""
    verbs, chores = ["light", "brighten", "light up", "do light"], ["pay", "call", "feed", "fetch"]
    for word, chore in itertools.product(["Ann", "Bo", "Cy", "Di", "Ed"], chores):
        yield pair(f"remind me to {chore} {word}", "remind", text=f"{chore} {word}")
        room = ROOMS[len(word + chore) % 3]
        yield pair(f"{verbs[chores.index(chore)]} the {room} for {word}", "light", room=room)


@pytest.fixture
def teacher(monkeypatch):
    """Gives as many sound pairs as each prompt asks for."""
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    with mock_upstream() as server:
        supply = sound_pairs()

        def answer(handler):
            wanted = int(re.search(r"Write (\d+) new", handler.body.decode())[1])
            handler.complete({"content": lines(*itertools.islice(supply, wanted))})

        server.behaviour = server.answer = answer
        server.options = {"teacher": server.url, "teacher_model": "large", "schema": TOOLS}
        yield server


def prompts_seen(server):
    return [json.loads(body)["messages"][0]["content"] for _, _, body in server.seen]


def answered(output, reply, *data, **options):
    """Answers the first prompt in its file, and gives each sentence's fate."""
    options |= {"now": NOW, "pairs": options.get("pairs", 200)}
    first = gsgdsl.teach(output, *data, **options).waiting[0]
    first.with_name(first.name.replace("prompt", "reply")).write_text(reply)
    gsgdsl.teach(output, *data, **options)
    fates = {row["sentence"]: "kept" for row in rows_of(output)} if output.exists() else {}
    rejected = first.with_name("rejects.jsonl")
    rejects = rows_of(rejected) if rejected.exists() else []
    return fates | {r["reply"]["sentence"]: r["cause"] for r in rejects if "sentence" in dict(r["reply"] if isinstance(r["reply"], dict) else {})}  # fmt: skip


def test_rounds_ask_for_what_is_lacking_and_end_in_a_parser(teacher, tmp_path):
    (tools := tmp_path / "tools.json").write_text(json.dumps(TOOLS))
    gsgc("new", project := tmp_path / "project", "--from", tools)
    readme = (project / "README.md").read_text().replace("URL", teacher.url)
    teach, train, *_ = (shlex.split(line)[1:] for line in re.findall("^gsgc .*", readme, re.M))
    told = gsgc(*teach, "--pairs", 36, cwd=project).stderr
    assert told.startswith(
        f"sending to {teacher.url}/chat/completions, for NAME: the definitions of 2"
    )
    assert re.search(r"has 36 model-labelled pairs\n(.*\n)?\d+ tokens", told)
    first, *_, last = prompts_seen(teacher)
    assert "porch" not in first.partition("## Task")[2]
    assert "cover them: light room porch; remind day; remind minutes" in last
    assert {row["labelled_by"] for row in rows_of(project / "taught.jsonl")} == {"model"}
    assert {headers["Authorization"] for _, headers, _ in teacher.seen} == {f"Bearer {KEY}"}
    assert not [f for f in project.rglob("*") if f.is_file() and KEY in f.read_text()] + [KEY] * (KEY in told)  # fmt: skip

    quick = [word for word in train if word != "--vectors"][::-1]
    quick.remove("auto")
    report = gsgc(*quick[::-1], "--chains", 1, cwd=project).stderr
    assert "on sentences like the teacher's own" in report
    (parse,) = gsgdsl.load(project / "my.model").parse("remind me to call Zoe")
    assert parse.value() == {"name": "remind", "arguments": {"text": "call Zoe"}}


def test_each_pair_is_checked(tmp_path):
    edit = pair("make that the study", "light", room="study") | {"previous": pair("", "light", room="hall")["logical_form"]}  # fmt: skip
    cases = [
        (pair("light the hallway", "light", room="hall"), "kept"),
        (pair("remind me to row tomorrow", "remind", text="row", day="2024-05-16"), "kept"),
        (pair("remind me to run in an hour and a half", "remind", text=" run", minutes="90"), "kept"),
        (pair("remind me to call anna", "remind", text="call Anna", day=None), "kept"),
        (edit, "kept"),
        ({"sentence": "is the hall lit", "logical_form": None}, "kept"),
        (pair("light the shed", "light", room="shed"), "does not fit the schema"),
        (pair("light it", "light"), "does not fit the schema"),
        (pair("light the hall red", "light", room="hall", colour="red"), "does not fit the schema"),
        (pair("light the study", "light", room="hall"), "value not in its sentence"),
        (pair("remind me to shop", "remind", text="buy milk"), "value not in its sentence"),
        (pair("remind me to ski on Friday", "remind", text="ski", day="2024-05-18"), "value not in its sentence"),
        (pair("remind me to nap in 15 minutes", "remind", text="nap", minutes=1), "value not in its sentence"),
        (pair("Light the hallway!", "light", room="hall"), "repeats a sentence"),
        (pair("Light the attic.", "light", room="attic"), "repeats a test sentence"),
        ({"sentence": "light up", "logical_form": "light(hall"}, "unreadable form"),
    ]  # fmt: skip
    (test := tmp_path / "test.txt").write_text("light the attic\n")
    reply = lines(*(row for row, _ in cases))
    fates = answered(output := tmp_path / "p.jsonl", reply, schema=TOOLS, test=test)
    assert fates == {row["sentence"]: fate for row, fate in cases}
    kept = gsgdsl.compile("auto").read_examples(output)
    assert (kept[1].context, kept[3].logical_form) == ({"now": NOW}, '{"name": "remind", "arguments": {"text": "call anna"}}')  # fmt: skip
    assert "hall" in kept[4].context["previous"]
    assert "light the attic" not in "".join(p.read_text() for p in tmp_path.glob("*/*prompt*"))


GOOD = '{"sentence": "a", "logical_form": {"sentence": "inner"}}'


@pytest.mark.parametrize(
    ("reply", "whole", "broken"),
    [
        (f"Here you go:\n```json\n{GOOD}\n{GOOD}\n```\nEnjoy!", 2, 0),
        (json.dumps({"pairs": [json.loads(GOOD)] * 3}, indent=2), 3, 0),
        (f"1. {GOOD}\n2. {GOOD[:-9]}", 1, 1),
        (f'{{"sentence": "b" "logical_form": 1}}\n{GOOD}', 1, 1),
        (f"<think>{GOOD}</think>{GOOD}", 1, 0),
        ('{"sentence": "\\ud800"}\n{"sentence": NaN}\n{"sentence": 1e999}', 0, 3),
        ('{"sentence": ' + "[" * 100_000, 0, 1),
    ],
    ids=range(7),
)
def test_a_reply_gives_all_that_is_whole_in_it(reply, whole, broken):
    found = list(objects_in(reply))
    assert [row for row in found if isinstance(row, dict)] == [json.loads(GOOD)] * whole
    assert len(found) == whole + broken


def test_a_failed_run_goes_on_without_paying_twice_or_undoing_edits(teacher, tmp_path):
    def fail_second(handler):
        if len(teacher.seen) == 2:
            return handler.reply(401, {"error": {"message": f"Incorrect key: {KEY}"}})
        return teacher.answer(handler)

    teacher.behaviour, output = fail_second, tmp_path / "p.jsonl"
    with pytest.raises(gsgdsl.GsgError, match=r"answered 401: .*Incorrect key: \*\*\*"):
        gsgdsl.teach(output, pairs=8, **teacher.options)
    edited = output.read_text().replace("pay Ann", "pay Annie")
    output.write_text(edited)
    done = gsgdsl.teach(output, pairs=8, **teacher.options)
    assert output.read_text().startswith(edited) and "Annie" in edited and done.pairs == 8
    prompts = prompts_seen(teacher)
    assert prompts[1] == prompts[2] and len(set(prompts)) == len(prompts) - 1
    output.unlink()
    assert gsgdsl.teach(output, pairs=8, **teacher.options) == done
    assert len(teacher.seen) == len(prompts)


def test_it_waits_as_it_is_told_and_changes_the_limit_that_is_refused(teacher, monkeypatch):
    faults = [
        lambda h: h.reply(429, {}, **{"Retry-After": "7"}),
        lambda h: h.reply(503, {}, **{"Retry-After": "Wed, 21 Oct 2015 07:28:00 GMT"}),
        lambda h: h.reply(400, {"error": "use max_completion_tokens"}),
        lambda h: h.reply(200, {"choices": []}),
        lambda h: setattr(h, "close_connection", True),
        lambda h: h.complete({"content": "done"}),
    ]
    teacher.behaviour, waits = lambda handler: faults.pop(0)(handler), []
    monkeypatch.setattr(endpoint, "sleep", waits.append)
    assert endpoint.Endpoint(teacher.url, "large", print).complete("hello", 99).text == "done"
    assert waits == [7, 0, 2, 4]
    assert json.loads(teacher.seen[-1][2])["max_completion_tokens"] == 99


def test_it_stops_at_its_budget_and_when_the_teacher_is_of_no_use(teacher, tmp_path):
    spent = gsgdsl.teach(tmp_path / "a", pairs=8, tokens=1500, **teacher.options)
    assert (len(teacher.seen), len(spent.waiting)) == (1, 1) and 0 < spent.tokens <= 1500
    teacher.behaviour = lambda handler: handler.complete({"content": "I cannot help."})
    useless = gsgdsl.teach(tmp_path / "b", pairs=8, **teacher.options)
    assert (useless.pairs, useless.rejects, len(teacher.seen)) == (
        0,
        {"malformed or cut off": 1},
        2,
    )


def test_real_pairs_are_never_added_to(tmp_path):
    (output := tmp_path / "mine.jsonl").write_text(lines(*sound_pairs()))
    with pytest.raises(gsgdsl.GsgError, match="pairs that no model wrote"):
        gsgdsl.teach(output, schema=TOOLS)


def test_the_sentences_that_suggest_picks_are_labelled(tmp_path):
    real = [gsgdsl.Example(**row) for row in itertools.islice(sound_pairs(), 14)]
    unlabelled = [real[0].sentence, "remind me to pay Flo", "illuminate the porch", "a test"]
    options = {"unlabelled": unlabelled, "test": [gsgdsl.Example("A test.", "{}")], "pairs": 4}
    reply = lines({"number": 1, "logical_form": {"name": "light", "arguments": {"room": "porch"}}})
    fates = answered(tmp_path / "p", reply, real, schema=TOOLS, **options)
    assert fates == {"illuminate the porch": "kept"}


def test_logical_forms_are_taught_by_rewording(tmp_path, demo):
    options = {"grammar": "datalog", "lexicon": demo / "lexicon.tsv", "pairs": 20}
    real = gsgdsl.compile("datalog").read_examples(demo / "train.tsv")[::4]
    first = gsgdsl.teach(output := tmp_path / "p", real, **options).waiting[0]
    items = json.loads(first.with_name("ledger.json").read_text())[0]["items"]
    assert all(form in first.read_text() for _, form in items)
    name = re.compile(r"id\((\w+)\)")
    number, (sentence, form) = next((n, i) for n, i in enumerate(items, 1) if name.search(i[1]))
    reworded = [f"tell me {sentence}", re.sub(name.search(form)[1], "it", sentence, flags=re.I)]
    reply = lines(*({"number": number, "sentence": text} for text in reworded))
    fates = answered(output, reply, real, **options)
    assert fates == dict(zip(reworded, ["kept", "value not in its sentence"], strict=True))
    assert rows_of(output)[0]["logical_form"] == form


def test_queries_must_run_and_secrets_stay_home(tmp_path):
    more = "CREATE TABLE login (password TEXT, mail TEXT); INSERT INTO login VALUES ('hunter2', 'a@b.org');"
    path = library.execute(tmp_path / "db", library.SCRIPT + more)
    cases = {
        ("who wrote Salt", "SELECT name FROM author JOIN book ON author_id = author.id WHERE title = 'Salt'"): "kept",
        ("who wrote it", "SELECT id FROM book WHERE title = 'Blue Moon'"): "value not in its sentence",
        ("overflow", "SELECT ABS(-9223372036854775807 - 1) FROM book"): "its SQL does not run",
        ("the prices", "SELECT price FROM book"): "unreadable form",
        ("burn the books", "DELETE FROM book"): "unreadable form",
    }  # fmt: skip
    reply = lines(*({"sentence": s, "logical_form": query} for s, query in cases))
    database = gsgdsl.Database(path, exclude=["author.country"])
    assert answered(tmp_path / "p", reply, database=database) == {s: fate for (s, _), fate in cases.items()}  # fmt: skip
    sent = "".join(prompt.read_text() for prompt in tmp_path.glob("p.teaching/*prompt*"))
    assert "Night Ferry" in sent and not re.search("hunter2|password|a@b.org|Sweden", sent)
    bare = gsgdsl.teach(tmp_path / "q", database=gsgdsl.Database(path, store_values=False))
    assert "Night Ferry" not in bare.waiting[0].read_text()


def test_a_real_server_is_asked_and_its_tokens_are_counted(language_model, tmp_path):
    """The model is too weak to write sound pairs, and its reply is cut off."""
    options = {"teacher": language_model, "teacher_model": "small", "schema": TOOLS[:1]}
    (prompt,) = gsgdsl.teach(tmp_path / "p", pairs=2, schema=TOOLS[:1]).waiting
    most = endpoint.tokens_in(prompt.read_text()) + 120
    taught = gsgdsl.teach(tmp_path / "p", pairs=2, tokens=most, **options)
    first = json.loads((tmp_path / "p.teaching/ledger.json").read_text())[0]
    assert (
        first["is_read"] and first["received"] > 0 and 300 < first["sent"] < taught.tokens <= most
    )
    assert taught.pairs + sum(taught.rejects.values()) > 0


@given(strategies.integers(0, 500), strategies.lists(strategies.integers(1, 99), min_size=1))
def test_a_round_is_shared_out_whole(total, sizes):
    weights = {str(n): size for n, size in enumerate(sizes)}
    counts = apportioned(total, weights)
    assert all(abs(counts.get(k, 0) - total * w / sum(sizes)) < 1 for k, w in weights.items())
    groups = [sum(group.values()) for group in divided(counts, 40)]
    assert sum(groups) == total and all(0 < size <= 60 for size in groups)
