"""Other tools' files as DATA. The sentences are model-labelled."""

import json
import random
import re
import warnings
from contextlib import suppress
from pathlib import Path

import pytest

import gsgdsl
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.forms.notations.top import TopNotation
from gsgrt.inputs.corpus import read_pairs
from support.command import gsgc

JSON, TERM, TOP = (NOTATIONS[name](NotationSpec(name)) for name in ("json", "term", "top"))
FRAMES = [
    ("play Zoë Ray or Ash now", '{"intent": "Play", "artist": ["Zoë Ray", "Ash"], "time": "now"}'),
    ("stop , please", '{"intent": "Stop"}'),
]
MARKS = [((5, 12, "artist", "Zoë Ray"), (16, 19, "artist", "Ash"), (20, 23, "time", "now")), ()]
RASA = """version: "3.1"
nlu:
- intent: Play
  examples: |
    - play [Zoë Ray](artist) or  [Ash]{"entity": "artist"} [now][{"entity": "time"}]
- intent: Stop
  examples:
  - text: |
      stop , please
    metadata: {mood: calm}
"""
CHUNKS = [{"text": "\x1b[32m play "}, {"text": "Zoë Ray ", "entity": "artist"}, {"text": " or "}, {"text": "Ash", "entity": "artist "}, {"text": "\nnow", "entity": "time"}]  # fmt: skip
UTTERANCES = {"Play": [{"data": CHUNKS}], "Stop": [{"data": [{"text": "stop , please"}]}]}
DATASET = {"entities": {}, "intents": {k: {"utterances": v} for k, v in UTTERANCES.items()}}
PLAY = "play\tO\nZoë\tB-artist\nRay\tI-artist\nor\tO\nAsh\tB-artist\nnow\tB-time\n"
STOP = "stop\tO\n,\tO\nplease\tO\n"
BIO = f"# intent = Play\n{PLAY}\n# intent: Stop\n{STOP}"


def numbered(rows):
    return "".join(f"{n}\t" + row.replace("\t", "\tx\t") + "\n" for n, row in enumerate(rows.splitlines(), 1))  # fmt: skip


SPANS = [{"start": a, "end": b, "entity": slot} for a, b, slot, _ in MARKS[0]]
COMMON = [{"text": FRAMES[0][0], "intent": "Play", "entities": SPANS[::-1]}, {"text": FRAMES[1][0], "intent": "Stop"}]  # fmt: skip
SNIPS_YAML = """# Music
---
type: intent
name: Play
slots:
  - name: time
    entity: snips/datetime
utterances:
  - play [artist:singer](Zoë Ray) or [artist](Ash) [time](now)
---
type: intent
name: Stop
utterances: ["stop , please"]
"""
MASSIVE = [
    {"id": "1", "partition": "dev", "intent": "Play", "utt": FRAMES[0][0], "annot_utt": "play [artist : Zoë Ray] or [artist : Ash] [time : now]"},
    {"id": "2", "partition": "dev", "intent": "Stop", "utt": FRAMES[1][0], "annot_utt": FRAMES[1][0]},
]  # fmt: skip
MARKED = {
    "rasa": RASA,
    "rasa in quotes": "nlu:\n- intent: Play\n  examples: \"- play [Zoë Ray](artist) or [Ash](artist)\n    [now](time)\\n\"\n- intent: Stop\n  examples: '- stop , please\n\n    '\n",
    "rasa json": json.dumps(
        {"rasa_nlu_data": {"common_examples": COMMON, "regex_features": []}}, indent=1
    ),
    "rasa markdown": "<!-- Music\n-->\n## intent:Play\n- play [Zoë Ray](artist) or [Ash](artist) [now](time)\n\n## intent: Stop\n* stop , please <!-- polite -->\n",
    "snips yaml": SNIPS_YAML,
    "massive": "\n".join(map(json.dumps, MASSIVE)),
    "snips benchmark": json.dumps(UTTERANCES, indent=1),
    "snips dataset": json.dumps(DATASET),
    "bio": BIO,
    "bio with spaces": BIO.replace("\t", "  "),
    "bio with commas": BIO.replace(",", '","').replace("\t", ",").replace("Play", "Play,"),
    "bio with a header": "My data\ntoken\ttag\n" + BIO,
    "bio with intents below": f"-DOCSTART- O\n\n{PLAY}Play\n\n\n{STOP}Stop",
    "bio with intents above": f"Play\n{PLAY}\nStop\n{STOP}",
    "bio with bare comments": f"# Play\n{PLAY}\n#Stop\n{STOP}",
    "bioes": BIO.replace("I-", "E-").replace("Ash\tB", "Ash\tS").replace("B-time", "S-time"),
    "bio with tags first": re.sub(r"(.*)\t(.*)", r"\2\t\1", BIO),
    "bio with quotes and remarks": re.sub(r"(.*)\t(.*)", r'"\1"\t"\2"\tseen', BIO),
    "io": BIO.replace("B-", "I-"),
    "numbered bio": f"# id = 1\n# intent = Play\n{numbered(PLAY)}\n# intent = Stop\n{numbered(STOP)}",
    "a column of tags": f"text\tslots\tintent\n{FRAMES[0][0]}\tO B-artist I-artist O B-artist B-time\tPlay\nstop , please\tO O O\tStop\n",
}
TABLES = {
    "repeated": "Intent\tText\tartist\tartist\ttime\nPlay\tplay Zoë Ray or Ash now\tZoë Ray\tAsh\tnow\nStop\tstop , please\n",
    "listed": "Songs\n\ntext,label,artist,time\nplay Zoë Ray or Ash now,Play,\"['Zoë Ray', 'Ash']\",now\n\"stop , please\",Stop,[],\n",
    "semicolons": 'utterance;intent;artist;time\n# a remark\nplay Zoë Ray or Ash now;Play;["Zoë Ray", "Ash"];now\nstop , please;Stop;;\n',
}
PLAY_CALL, STOP_CALL = {"name": "play", "arguments": {"n": 2}}, {"name": "stop", "arguments": {}}
WRAPPED = {"id": "c1", "type": "function", "function": {"name": "play", "arguments": '{"n": 2}'}}
BRACKETS = "[IN:WAKE wake me [SL:TIME at 7 : 30 ] [SL:PLACE [IN:HOME at [SL:OWNER my ] home ] ] ]"
TOKENS = "wake me at 7 : 30 at my home"


@pytest.fixture
def read(write):
    return lambda *texts, notation=None: read_pairs([write(t, "data") for t in texts], notation)


def texts(examples):
    return [(example.sentence, example.logical_form) for example in examples]


def chat(*messages):
    return {"messages": [{"role": "system", "content": "Help."}, *messages]}


def user(content):
    return {"role": "user", "content": content}


@pytest.mark.parametrize("notation", [None, JSON])
@pytest.mark.parametrize("kind", [*MARKED, *TABLES])
def test_every_format_gives_the_same_frames(read, kind, notation):
    examples = read((MARKED | TABLES)[kind], notation=notation)
    assert texts(examples) == FRAMES
    assert [example.marks for example in examples] == (MARKS if kind in MARKED else [(), ()])


@pytest.mark.parametrize(("kind", "lines"), [("rasa", [5, 8]), ("snips benchmark", [3, 27]), ("bio", [2, 10])])  # fmt: skip
def test_a_pair_knows_its_line(read, kind, lines):
    assert [example.place.line for example in read(MARKED[kind])] == lines


def test_rasa_files_share_their_synonyms_and_lookups(read):
    intents = """nlu:
- intent: yes
  examples: |
    - from [NYC]{"entity": "city", "role": "from"} to [LA](city:Los Angeles) [sic]
    - to [la](city)
"""
    lists = """nlu:
- synonym: New York
  examples: |
    - nyc
- regex: zip
  examples: |
    - \\d{5}
- lookup: tree
  examples: |
    - oak
stories: []
"""
    with pytest.warns(gsgdsl.GsgWarning, match="data:5: warning: passed over: regex, stories"):
        first, second = read(intents, lists)
    assert first.sentence == "from NYC to LA [sic]"
    assert first.marks == ((5, 8, "city.from", "New York"), (12, 14, "city", "Los Angeles"))
    assert second.logical_form == '{"intent": "yes", "city": "Los Angeles"}'
    assert set(first.synonyms) == {("oak", "oak", "tree")} | {
        (phrase, "New York", slot) for phrase in ("nyc", "New York") for slot in ("city", "city.from")
    }  # fmt: skip


@pytest.mark.parametrize(("uses", "value"), [(True, "lounge"), (False, "den")])
def test_a_snips_entity_gives_its_slots_synonyms(read, uses, value):
    chunks = [{"text": "heat the "}, {"text": "den", "entity": "room", "slot_name": "where"}]
    room = {"data": [{"value": "lounge", "synonyms": ["den"]}], "use_synonyms": uses}
    dataset = {"intents": {"Heat": {"utterances": [{"data": chunks}]}}, "entities": {"room": room, "snips/number": {}}}  # fmt: skip
    (example,) = read(json.dumps(dataset))
    assert example.marks == ((9, 12, "where", value),)
    assert example.synonyms == (("lounge", "lounge", "where"), ("den", value, "where"))


@pytest.mark.parametrize(
    ("content", "sentence", "form"),
    [
        ("# text = at 7:30!\nat O\n7 B-t\n: I-t\n30 I-t\n! O\n", "at 7:30!", {"t": "7:30"}),
        ("去 O\n北 B-to\n京 I-to\n", "去北京", {"to": "北京"}),
        ("# B-n\n1 I-n\n% O\n", "# 1 %", {"n": "# 1"}),
        ("a S-n\nb S-n\nc I-m\n", "a b c", {"n": ["a", "b"], "m": "c"}),
    ],
)
def test_tokens_make_a_sentence(read, content, sentence, form):
    assert texts(read(content)) == [(sentence, json.dumps(form, ensure_ascii=False))]


@pytest.mark.parametrize("notation", [None, TOP])
@pytest.mark.parametrize(
    "content",
    [
        f"Wake me at 7:30 at my home\t{TOKENS}\t{BRACKETS}\n",
        f"domain\tutterance\tsemantic_parse\nalarm\t{TOKENS}\t{BRACKETS}\n",
        f"domain\tutterance\tsemantic_parse\nalarm\tWake me at 7:30 at my home\t{BRACKETS}\n",
        f"domain\tutterance\tseqlogical\nalarm\twake me at 7:30 at my home\t{BRACKETS}\n",
        f"wake me at 7:30 at my home\t{BRACKETS}\n",
        json.dumps({"utterance": "wake me at 7:30 at my home", "semantic_parse": BRACKETS}),
        f"{TOKENS}\t{BRACKETS}\n",
    ],
)
def test_top_gives_its_brackets_and_their_spans(read, content, notation):
    (example,) = read(content, notation=notation)
    assert texts([example]) == [(TOKENS, BRACKETS)]
    spans = TopNotation(NotationSpec("top")).spans(example.logical_form, example.sentence)
    assert [(t.text, *span) for t, *span in spans if t.is_atom] == [
        ("at 7 : 30", 8, 17),
        ("my", 21, 23),
    ]


@pytest.mark.parametrize(
    ("row", "form"),
    [
        (chat(user("go"), {"role": "assistant", "content": None, "tool_calls": [WRAPPED]}), PLAY_CALL),
        (chat(user([{"type": "text", "text": "go"}]), {"role": "assistant", "function_call": WRAPPED["function"]}, {"role": "function"}, {"role": "assistant", "function_call": STOP_CALL}), PLAY_CALL),
        ({"query": "go", "tool_calls": [WRAPPED, {"name": "stop"}], "answer": "Done."}, [PLAY_CALL, STOP_CALL]),
        ({"prompt": "go", "function_call": {"name": "stop", "arguments": ""}}, STOP_CALL),
        ({"query": "go", "answers": [WRAPPED]}, PLAY_CALL),
        ({"query": "go", "answers": json.dumps([PLAY_CALL, STOP_CALL])}, [PLAY_CALL, STOP_CALL]),
        ({"query": "go", "answers": [PLAY_CALL]}, [PLAY_CALL]),  # a pair like any other
    ],
)  # fmt: skip
def test_tool_calls_have_one_shape(read, row, form):
    assert texts(read(json.dumps(row), notation=JSON)) == [("go", json.dumps(form))]


def test_brackets_with_only_slots_space_only_those(read):
    (example,) = read("Wake me, at 7:30am!\t[IN:WAKE [SL:TIME at 7 : 30 am ] ]\n")
    assert example.sentence == "Wake me, at 7 : 30 am!"


def test_a_rasa_folder_is_read_as_one(tmp_path):
    files = {
        "nlu/heat.yml": HEAT.replace("[loft]", "[top floor]"),
        "lists.json": json.dumps({"rasa_nlu_data": {"entity_synonyms": [{"value": "attic", "synonyms": ["top floor"]}], "lookup_tables": [{"name": "room", "elements": ["den"]}]}}),
        "stories.yml": "stories:\n- story: a\n",
        "test.tsv": "a\tb\n",
        ".old/nlu.yml": RASA,
    }  # fmt: skip
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    with pytest.warns(gsgdsl.GsgWarning, match=r"passed over: (test\.tsv|stories)\n") as caught:
        examples = read_pairs([tmp_path])
    assert len(caught) == 2
    assert [e.marks[0].value for e in examples] == ["hall", "attic"] * 6
    assert ("den", "den", "room") in examples[0].synonyms


def test_a_folder_of_other_files_is_refused(write):
    with pytest.raises(gsgdsl.GsgError, match="the folder has no training data"):
        read_pairs([write("a\tb\n", "train.tsv").parent])


@pytest.mark.parametrize(("before", "start"), [("🍕", 2), ("🍕", 3), ("e\u0301", 3)])
def test_rasa_offsets_count_as_their_writer_did(read, before, start):
    span = {"start": start, "end": start + 4, "entity": "room", "value": "hall"}
    data = {"common_examples": [{"text": f"{before} hall now", "entities": [span]}]}
    (example,) = read(json.dumps({"rasa_nlu_data": data}, ensure_ascii=False))
    assert example.marks == ((2, 6, "room", "hall"),)


def test_snips_yaml_fills_a_bare_mark_from_another_file(read):
    intent = (
        "type: intent\nname: Heat\nutterances:\n- heat [where:room]\n- '[where] too'\n- at [time]\n"
    )
    entity = "type: entity\nname: room\nvalues:\n- [lounge, den]\n- 101\n"
    with pytest.warns(gsgdsl.GsgWarning, match="data:6: .* no text and no values"):
        examples = read(intent, entity)
    form = '{"intent": "Heat", "where": "lounge"}'
    assert texts(examples) == [("heat lounge", form), ("den too", form)]
    assert ("101", "101", "where") in examples[0].synonyms


def test_massive_keeps_the_spacing_of_its_sentence(read):
    row = {"intent": "go", "utt": "明天去北京", "annot_utt": "[date : 明天] 去 [to : 北京]"}
    (example,) = read(json.dumps(row))
    assert example.sentence == "明天去北京"
    assert example.marks == ((0, 2, "date", "明天"), (3, 5, "to", "北京"))


def test_massive_warns_that_its_test_set_is_read(read):
    with pytest.warns(gsgdsl.GsgWarning, match="1 test, 1 dev"):
        assert len(read(MARKED["massive"].replace("dev", "test", 1))) == 2


def test_an_emoji_may_come_as_its_two_halves(read):
    start, end = b'{"Play": [{"data": [{"text": "caf\xc3\xa9 \xed\xa0\xbc', b'"}]}]}'
    assert read(start + b"\xed\xbd\x95" + end)[0].sentence == "café 🍕"
    assert read('nlu:\n- intent: a\n  examples: "- \\uD83C\\uDF55"')[0].sentence == "🍕"
    with pytest.raises(gsgdsl.GsgError, match=r"data:1: .* half of a character"):
        read(start + end)


def test_a_request_with_no_call_is_passed_over_with_a_note(read):
    rows = [{"query": "go", "tool_calls": [WRAPPED]}, chat(user("hi"), {"role": "assistant"})]
    with pytest.warns(gsgdsl.GsgWarning, match="data:2: .* no tool call"):
        assert len(read("\n".join(map(json.dumps, rows)))) == 1


def test_a_column_of_row_numbers_is_no_slot(read):
    with pytest.warns(gsgdsl.GsgWarning, match="passed over the column id"):
        assert texts(read("id,text,n\n1,add 2,2\n")) == [("add 2", '{"n": "2"}')]


def test_a_table_has_only_text_and_flat_json_keeps_its_numbers(read):
    with pytest.warns(gsgdsl.GsgWarning, match="cells of n stay text"):
        assert texts(read("text,n\ntwo,2\n")) == [("two", '{"n": "2"}')]
    line = '{"id": 7, "text": "add two", "intent": "add", "n": 2, "context": {"prompt": "Yes?"}}'
    (pair,) = read(line)
    assert texts([pair]) == [("add two", '{"intent": "add", "n": 2}')]
    assert pair.context == {"prompt": "Yes?"}


@pytest.mark.parametrize(
    ("content", "notation", "form"),
    [
        ("text\tlabel\tseen\nhi there\tgreet\tyes\n", TERM, "greet"),
        ("sentence,form\nhi there,greet\n", None, "greet"),
        ('input,output\nhi there,"f(a, b)"\n', None, "f(a, b)"),
        ("hi there\t* f ( x = y )\n", None, "* f ( x = y )"),
        ("parse([hi,there], f(a)).\n", None, "f(a)"),
    ],
)
def test_a_table_of_forms_is_no_table_of_slots(read, content, notation, form):
    assert texts(read(content, notation=notation)) == [("hi there", form)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (RASA.replace("(artist)", "(artist"), 5, "never closed"),
        (RASA.replace("(artist)", "()"), 5, "names no entity"),
        (RASA.replace("(artist)", "(intent)"), 5, 'cannot be named "intent"'),
        (RASA.replace('"entity": "artist"', "entity: artist"), 5, "not JSON"),
        (RASA.replace('"entity": "time"', '"role": "time"'), 5, 'no "entity"'),
        (RASA.replace("    - play", "    play"), 5, 'expected "- "'),
        (RASA.replace("- intent: Stop", "  intent: Stop"), 6, "key twice"),
        (RASA.replace("  examples: |", "  example: |"), 3, "no `examples:`"),
        (RASA.replace("  examples:\n", "\texamples:\n"), 7, "not YAML"),
        (MARKED["snips benchmark"].replace('"text": "Ash"', '"txt": "Ash"'), 15, 'expected "text"'),
        (MARKED["snips benchmark"].replace('"Ash"', '" "'), 3, "has no text"),
        (MARKED["snips benchmark"].replace('"Ash",', '"Ash"'), 17, "not JSON"),
        (MARKED["rasa json"].replace('"end": 23', '"end": 99'), 4, "from 20 to 99, in a text of 23"),
        (MARKED["rasa json"].replace('"end": 19', '"end": 21'), 4, "overlaps"),
        (MARKED["rasa json"].replace('"start": 20,', '"start": 20'), 10, "not JSON"),
        (SNIPS_YAML.replace("(now)", "(now"), 9, "never closed"),
        (SNIPS_YAML.replace("name: Stop", "title: Stop"), 11, "expected `name:`"),
        (MARKED["massive"].replace("now]", "now"), 1, "never closed"),
        ('{"query": "a", "tool_calls": [{"name": "f", "values": {"n": 2}}]}', 1, 'no arguments, but has "values"'),
        (BIO.replace("or\tO", "or"), 5, "expected a token and a tag"),
        (BIO.replace("or\tO", "or\tX-a"), 5, "expected a token and a tag"),
        (BIO.replace("or\tO", "or\tx\tO"), 5, "3 columns"),
        (f"{BIO}\n{STOP}", 14, "no intent"),
        (f"{PLAY}\n{STOP}now\n", 11, "found 'now'"),
        (f"a\ta\t{BRACKETS}\n" * 2 + "b\tb\n", 3, "its brackets"),
        ('{"query": "a", "tool_calls": [{"name": "f", "arguments": "{n: 2}"}]}', 1, "arguments of f are not JSON"),
        ('\n{"query": "a", "tool_calls": [{"arguments": {}}]}', 2, '"name"'),
        ('{"query": "a", "function_call": {"name": "f"}\n{"query": "a", "function_call": {"name": "f"}}', 1, "not JSON"),
        ('{"messages": [{"role": "assistant", "content": "a", "weight": "0"}]}', 1, "number 0 or 1"),
        ('{"messages": [1]}', 1, "array of objects"),
        ("text,intent\nwell, hi,Greet\n", 2, "3 cells"),
        ("text,intent,n\nhi,Greet\nbye,,2\n", 3, "intent is empty"),
        (MARKED["a column of tags"].replace("O O O", "O O"), 3, "expected 3 tags"),
    ],
)  # fmt: skip
def test_bad_input_gets_its_line_and_cause(read, content, line, cause):
    with pytest.raises(gsgdsl.GsgError) as caught:
        read(content)
    (problem,) = caught.value.diagnostics
    assert problem.place.line == line
    assert cause in problem.message


def test_a_damaged_file_is_refused_or_has_sound_marks(read, fuzz_rounds):
    rng, checked = random.Random(0), 0
    samples = [*MARKED.values(), *TABLES.values(), f"a\t{TOKENS}\t{BRACKETS}\n"]
    samples.append(json.dumps(chat(user("go"), {"tool_calls": [WRAPPED]})))
    bits = ["", *'\n\t ,;:"#[]{}()-O*&\xa0\x1f', "null", "[]", "{}", "\n\n"]
    for _ in range(3 * fuzz_rounds):
        text = rng.choice(samples)
        for _ in range(rng.choice((1, 1, 3))):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(bits) + text[at + rng.choice((0, 1, 5)) :]
        with suppress(gsgdsl.GsgError), warnings.catch_warnings(action="ignore"):
            for example in read(text):
                for start, end, _, value in example.marks:
                    assert example.sentence[start:end].split() == value.split(), text
                    checked += 1
    assert checked > fuzz_rounds


ROOMS = """gsg 1
notation json
feature value: $v -> $v
preterminal Room given value from lexicon
start S
S -> "heat" Room:$r for {intent("heat"), room($r)}
"""
HEAT = "nlu:\n- intent: heat\n  examples: |\n" + "    - heat [hall](room)\n    - heat [loft](room)\n" * 6  # fmt: skip
LISTS = "nlu:\n- lookup: room\n  examples: |\n    - attic\n- synonym: attic\n  examples: |\n    - top floor\n"


def test_training_takes_the_lists_of_another_file_and_keeps_the_marks(write, tmp_path):
    files = write(HEAT, "nlu.yml"), write(LISTS, "lists.yml")
    gsgc("train", write(ROOMS), *files, "--chains", 1, "-o", tmp_path / "m")
    model = gsgdsl.load(tmp_path / "m")
    assert model.parse("heat top floor")[0].logical_form == '{"intent": "heat", "room": "attic"}'
    assert model.examples[0].marks == ((5, 9, "room", "hall"),)


@pytest.mark.filterwarnings("ignore:.*few pairs")
def test_induction_takes_the_lists(write, tmp_path):
    data = [write(HEAT, "nlu.yml"), write(LISTS, "lists.yml")]
    gsgdsl.induce(write(ROOMS), data, tmp_path / "new.gsg")
    grammar = gsgdsl.compile(tmp_path / "new.gsg")
    model = grammar.train(grammar.read_examples(*data), chains=1, scoring="generative")
    assert '"attic"' in model.parse("heat top floor", min_confidence=0)[0].logical_form


def test_the_files_in_the_manual_are_read(read):
    page = (Path(__file__).parents[3] / "docs/files.md").read_text()
    section = page.partition("## Other formats of DATA")[2].partition("\n## ")[0]
    files = re.findall(r"^```\w+\n(.*?)^```", section, re.M | re.S)
    forms = [example.logical_form for file in files for example in read(file)]
    assert len(forms) == 14
    assert [form for form in re.findall(r'is `(\{"intent": "[FH].*?)`', section) if form not in forms] == []  # fmt: skip
