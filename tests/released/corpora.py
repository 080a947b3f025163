"""The pairs that a release is trained on, each with as many others. All are model-labelled."""

import itertools
import json
import random
import re
from dataclasses import dataclass, field
from pathlib import Path

from support import assistant, library
from support.conllu import conllu

GRAMMARS = Path(__file__).parents[2] / "grammars"
# No model should answer these.
STRAYS = ["zork blip", "Is it going to rain on my parade?", "the the the", "Sing a sea shanty"]
CHATTER = "tell me a joke\nwhat is the capital of peru\nhow tall is a giraffe\ni like trains\nwho won the match\nwhat a lovely day it is\n"


@dataclass
class Corpus:
    """A pair is a sentence and its form. `files` has the texts of other inputs, by their names."""

    trained: list[tuple[str, str]]
    others: list[tuple[str, str]]
    files: dict[str, str] = field(default_factory=dict)


def halves(pairs, count, files=None):
    distinct = list(dict(pairs).items())
    random.Random(0).shuffle(distinct)
    assert len(distinct) >= 2 * count
    return Corpus(distinct[:count], distinct[count : 2 * count], files or {})


def filled(wordings, **values):
    """Each wording with each choice of the values that it names, as in `$planet`."""
    for sentence, form in wordings:
        names = re.findall(r"\$([a-z]+)", sentence)
        for chosen in itertools.product(*(values[name] for name in names)):
            pair = [sentence, form]
            for name, value in zip(names, chosen, strict=True):
                pair = [text.replace(f"${name}", str(value)) for text in pair]
            yield tuple(pair)


def bundled(folder, more, *files):
    """A shipped corpus. Its test pairs are made up to the number of its training pairs."""

    def pairs_in(name):
        lines = (GRAMMARS / folder / name).read_text().splitlines()
        return [tuple(line.split("\t")) for line in lines if not line.startswith("#")]

    trained, tested = pairs_in("train.tsv"), pairs_in("test.tsv")
    known = {sentence.lower() for sentence, _ in trained + tested}
    fresh = [pair for pair in dict(more(trained)).items() if pair[0].lower() not in known]
    others = tested + random.Random(0).sample(fresh, len(trained) - len(tested))
    return Corpus(trained, others, {name: (GRAMMARS / folder / name).read_text() for name in files})


NAMES = {
    "planet": ["mars", "venus", "saturn", "jupiter", "neptune", "uranus", "earth", "mercury"],
    "moon": ["io", "titan", "europa", "triton", "phobos", "deimos", "callisto", "enceladus"],
    "probe": ["juno", "cassini", "galileo", "magellan"],
}
NAMES_LEXICON = "".join(f"{name}\t{name}\n" for names in NAMES.values() for name in names)


def renamed(pairs):
    for (sentence, form), names in itertools.product(pairs, NAMES.values()):
        for old, new in itertools.permutations(names, 2):
            if f"({old})" in form and f"({new})" not in form:
                yield sentence.replace(old.title(), new.title()), form.replace(f"({old})", f"({new})")  # fmt: skip


def more_commands(_):
    wordings = [
        ("Remind me to $chore.", '{"call": "remind", "args": {"text": "$chore"}}'),
        ("Please remind me to $chore", '{"call": "remind", "args": {"text": "$chore"}}'),
        ("Remind me in $count hours to $chore", '{"call": "remind", "args": {"text": "$chore", "hours": $count}}'),
        ("Note that $news", '{"call": "note", "args": {"text": "$news"}}'),
        ("Set a timer for $count minutes", '{"call": "timer", "args": {"minutes": $count}}'),
        ("Warm the $room to $count degrees", '{"call": "heat", "args": {"room": "$room", "degrees": $count}}'),
        ("Could you light the $room?", '{"call": "light", "args": {"room": "$room"}}'),
    ]  # fmt: skip
    return filled(
        wordings,
        chore=["buy milk", "stretch", "feed the cat", "book a table", "sweep the hall"],
        news=["we need eggs", "rent went up", "the lift is broken", "soup is ready"],
        room=["garage", "living room", "hall"],
        count=[7, 16],
    )


# Each question in Prolog, in FunQL and in lambda calculus.
QUESTIONS = {
    "which moons orbit $planet": ("answer(A,(moon(A),orbit(A,B),const(B,planetid($planet))))", "answer(moon(orbit_2(planetid($planet))))", "(lambda $0 e (and (moon:t $0) (orbit:t $0 $planet:p)))"),
    "how many moons orbit $planet": ("answer(A,count(B,(moon(B),orbit(B,C),const(C,planetid($planet))),A))", "answer(count(moon(orbit_2(planetid($planet)))))", "(count $0 (and (moon:t $0) (orbit:t $0 $planet:p)))"),
    "which probes visited $planet": ("answer(A,(probe(A),visit(A,B),const(B,planetid($planet))))", "answer(probe(visit_2(planetid($planet))))", "(lambda $0 e (and (probe:t $0) (visit:t $0 $planet:p)))"),
    "how many probes visited $moon": ("answer(A,count(B,(probe(B),visit(B,C),const(C,moonid($moon))),A))", "answer(count(probe(visit_2(moonid($moon)))))", "(count $0 (and (probe:t $0) (visit:t $0 $moon:m)))"),
    "which planet does $moon orbit": ("answer(A,(planet(A),orbit(B,A),const(B,moonid($moon))))", "answer(planet(orbit_1(moonid($moon))))", "(lambda $0 e (and (planet:t $0) (orbit:t $moon:m $0)))"),
    "what is the mass of $planet": ("answer(A,(mass(B,A),const(B,planetid($planet))))", "answer(mass_1(planetid($planet)))", "(mass:i $planet:p)"),
    "what is the diameter of $moon": ("answer(A,(diameter(B,A),const(B,moonid($moon))))", "answer(diameter_1(moonid($moon)))", "(diameter:i $moon:m)"),
    "list the icy moons that orbit $planet": ("answer(A,(icy(A),moon(A),orbit(A,B),const(B,planetid($planet))))", "answer(icy(moon(orbit_2(planetid($planet)))))", "(lambda $0 e (and (icy:t $0) (moon:t $0) (orbit:t $0 $planet:p)))"),
}  # fmt: skip
TYPED_LEXICON = "".join(
    f"{name}\t{name}:{kind[0]}\n" for kind in ("planet", "moon") for name in NAMES[kind]
)


def questions(column, lexicon):
    wordings = [(sentence, forms[column]) for sentence, forms in QUESTIONS.items()]
    beliefs = "orbit(io,jupiter)\norbit(titan,saturn)\nplanetid(uranus)\nmoonid(deimos)\n"
    files = {"lexicon.tsv": lexicon, "beliefs.txt": beliefs}
    return halves(filled(wordings, **NAMES), 30, files)


def paraphrases():
    """Whole forms suit a corpus that says each form in several ways."""
    wordings = [
        (sentence.replace("@", word), f"(call list (call keep (call all x.body) (string {key}) (string {sign}) $planet:p))")
        for key, word in (("mass", "heavy"), ("diameter", "wide"))
        for sign, sentences in (
            (">", ["bodies more @ than $planet", "what is more @ than $planet"]),
            ("<", ["bodies less @ than $planet", "anything not so @ as $planet"]),
        )
        for sentence in sentences
    ]  # fmt: skip
    return halves(filled(wordings, **NAMES), 30, {"lexicon.tsv": TYPED_LEXICON})


def clauses():
    wordings = [
        ("$name waved .", "wave ( agent = $name )"),
        ("A $thing nudged $name .", "nudge ( agent = $thing , theme = $name )"),
        ("$name knitted the $thing .", "knit ( agent = $name , theme = * $thing )"),
        ("$name swore that the $thing waved .", "swear ( agent = $name , ccomp = wave ( agent = * $thing ) )"),
        ("$name nudged a $thing under the bed .", "nudge ( agent = $name , theme = $thing ( nmod . under = * bed ) )"),
    ]  # fmt: skip
    return halves(filled(wordings, name=["Ann", "Bo", "Cy"], thing=["newt", "hat", "toad", "fern"]), 24)  # fmt: skip


STATEMENTS = [("$moon circles $planet.", "orbit($moon,$planet)"), ("$probe reached $moon.", "visit($probe,$moon)")]  # fmt: skip


def statements(**names):
    return [(sentence.title().replace("Circles", "circles").replace("Reached", "reached"), form) for sentence, form in filled(STATEMENTS, **names)]  # fmt: skip


def facts():
    files = {
        "beliefs.txt": "orbit(io,jupiter)\norbit(europa,jupiter)\norbit(titan,saturn)\nvisit(juno,io)\nvisit(cassini,titan)\nvisit(titan_probe,saturn)\n",
        "types.txt": "io : moon\neuropa : moon\ntitan : moon\njupiter : planet\nsaturn : planet\njuno : probe\ncassini : probe\ntitan_probe : probe\nmoon <: body\nplanet <: body\norbit : moon -> planet -> t\nvisit : probe -> body -> t\n",
        "lexicon.tsv": "titan\ttitan_probe\n",
    }
    pairs = statements(moon=["io", "europa", "titan"], planet=["jupiter", "saturn"], probe=["juno", "cassini"])  # fmt: skip
    trained = [pair for pair in pairs if pair[1] in files["beliefs.txt"] and pair[1] != "orbit(titan,saturn)"]  # fmt: skip
    others = [pair for pair in pairs if pair not in trained]
    return Corpus(trained * 10, [*others, ("Titan reached Jupiter.", "visit(titan_probe,jupiter)")], files)  # fmt: skip


def newer_facts():
    beliefs = "orbit(phobos,mars)\norbit(deimos,mars)\nvisit(viking,phobos)\n"
    pairs = statements(moon=["phobos", "deimos"], planet=["mars"], probe=["viking"])
    return Corpus([], pairs, {"beliefs.txt": beliefs})


def groupings():
    """Only a tree can tell how "a and b and c" groups."""
    rng, pairs, trees = random.Random(0), [], {}
    for a, b, c in itertools.permutations(["ash", "elm", "fir", "oak", "yew"], 3):
        sentence, is_left = f"{a} and {b} and {c}", rng.random() < 0.5
        heads = (0, 3, 1, 5, 1) if is_left else (5, 1, 5, 5, 0)
        words = zip(sentence.split(), heads, strict=True)
        trees[sentence] = " ".join(f"{word}/X/{head}/dep" for word, head in words)
        pairs.append((sentence, f"both(both({a},{b}),{c})" if is_left else f"both({a},both({b},{c}))"))  # fmt: skip
    corpus = halves(pairs, 30)
    corpus.files = {
        "grammar.gsg": 'gsg 1\nnotation term\nstart S\nfeature symbol: $c -> $c\npreterminal Name given symbol up to 1 word\nS -> Name for $a if $a is name -> S:$a "and" S:$b for both($a, $b)\n',
        "trained.conllu": conllu(*(trees[sentence] for sentence, _ in corpus.trained)),
        "bracketed.tsv": "".join(f"[Name {sentence[:3]}]{sentence[3:]}\t{form}\n" for sentence, form in corpus.trained),
        "all.conllu": conllu(*trees.values()),
    }  # fmt: skip
    return corpus


def drawn(write, count, files=None):
    pairs = assistant.pairs(write, 20 * count)
    return halves([(pair.sentence, pair.logical_form) for pair in pairs], count, files)


def json_lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


def calls():
    """Some reminders are further off than the schema allows."""
    text, minutes = {"type": "string"}, {"type": "integer", "maximum": 120}
    arguments = {
        "phone": {"who": text, "video": {"type": "boolean"}},
        "remind": {"what": text, "minutes": minutes},
        "lights": {"room": {"enum": ["kitchen", "living_room", "hall", "attic"]}, "on": {"type": "boolean"}},
        "shop": {"items": {"type": "array", "items": text}, "who": text},
        "stop": {},
    }  # fmt: skip
    tools = [
        {"name": name, "parameters": {"type": "object", "properties": properties}}
        for name, properties in arguments.items()
    ]
    corpus = drawn(assistant.tool_call, 36, {"tools.json": json.dumps(tools), "chatter.txt": CHATTER})  # fmt: skip
    taught = [
        {"sentence": "give Uma a buzz", "logical_form": {"name": "phone", "arguments": {"who": "Uma", "video": False}}},
        {"sentence": "that will do", "logical_form": {"name": "stop", "arguments": {}}},
        *({"sentence": line, "logical_form": None} for line in CHATTER.splitlines()),
    ]  # fmt: skip
    corpus.files["taught.jsonl"] = json_lines(taught)
    corpus.others += [
        ("remind me to wash up in 500 minutes", None),
        ("turn on the lights in the attic", '{"name": "lights", "arguments": {"room": "attic", "on": true}}'),
        ("please phone Ada", '{"name": "phone", "arguments": {"who": "Ada", "video": false}}'),
        ("switch off the lamps in the kitchen", '{"name": "lights", "arguments": {"room": "kitchen", "on": false}}'),
    ]  # fmt: skip
    return corpus


def bookings():
    """Numbers in words, times, dates and durations."""
    counts = {"two": 2, "4": 4, "twelve": 12}
    times = {"7 pm": "19:00", "half past six": "06:30", "9:15": "09:15", "noon": "12:00"}
    dates = {"March 5, 2024": "2024-03-05", "1 June 2023": "2023-06-01", "2025-12-24": "2025-12-24"}
    lengths = {"2 hours": "PT2H", "45 minutes": "PT45M", "ten minutes": "PT10M"}
    pairs = []
    for count, time in itertools.product(counts, times):
        form = {"intent": "book", "people": counts[count], "time": times[time]}
        pairs.append((f"book a table for {count} at {time}", form))
        pairs += [(f"a table for {count} on {date} at {time}", form | {"date": dates[date]}) for date in dates]  # fmt: skip
    for length, time in itertools.product(lengths, times):
        form = {"intent": "hold", "length": lengths[length], "time": times[time]}
        pairs.append((f"hold the room for {length} from {time}", form))
    return halves([(sentence, json.dumps(form)) for sentence, form in pairs], 30)


def german():
    counts = {"zwei": 2, "drei": 3, "fünf": 5, "acht": 8, "zwölf": 12, "zwanzig": 20, "einunddreißig": 31}  # fmt: skip
    wordings = {"wecke mich in {} Minuten": "wake", "warte bitte {} Minuten": "wait", "noch {} Minuten schlafen": "snooze", "heize für {} Minuten": "heat"}  # fmt: skip
    pairs = [
        (wording.format(word), json.dumps({"intent": intent, "minutes": count}))
        for (wording, intent), (word, count) in itertools.product(wordings.items(), counts.items())
    ]
    corpus, turns = halves(pairs, 14), []
    for (sentence, form), word in zip(corpus.trained, itertools.cycle(counts)):
        edited = json.loads(form) | {"minutes": counts[word]}
        turns.append({"sentence": sentence, "logical_form": form})
        turns.append({"sentence": f"lieber {word}", "logical_form": edited, "context": {"previous": form}})  # fmt: skip
    corpus.files["turns.jsonl"] = json_lines(turns)
    return corpus


def flights():
    """A Rasa file also marks where each value stands."""
    cities = ["Oslo", "Rome", "Lima", "Cape Town", "Hanoi"]
    wordings = ["fly to [$to](to) from [$start](from)", "a seat from [$start](from) to [$to](to)"]
    form = '{"intent": "fly", "to": "$to", "from": "$start"}'
    marked = halves(filled([(wording, form) for wording in wordings], to=cities, start=cities), 20)
    lines = "".join(f"    - {sentence}\n" for sentence, _ in marked.trained)

    def unmarked(pairs):
        return [(re.sub(r"\[(.*?)\]\(\w+\)", r"\1", sentence), form) for sentence, form in pairs]

    files = {"nlu.yml": f"nlu:\n- intent: fly\n  examples: |\n{lines}"}
    made_up = ("".join(parts).title() for parts in itertools.product(*[["ba", "de", "ki", "lo", "mu", "ner", "pol", "sav"]] * 4))  # fmt: skip
    files["towns.tsv"] = "".join(f'{town}\t"{town}"\tto\n' for town in (*cities, *made_up))
    return Corpus(unmarked(marked.trained), unmarked(marked.others), files)


def books():
    values = {
        "name": [*library.VALUES["name"], "Di Sato"],
        "country": [*library.VALUES["country"], "Japan", "Ireland"],
        "genre": [*library.VALUES["genre"], "puzzles"],
        "title": [*library.VALUES["title"], "Cold Harbour", "Paper Moons", "Last Tram"],
        "number": [50, 100, 200, 250, 300, 400, 450, 500, 80, 130, 270, 350, 410, 60],
    }
    wordings = [[re.sub(r"\{(\w+)\}", r"$\1", text) for text in pair] for pair in library.WORDINGS.items()]  # fmt: skip
    return halves(filled(wordings, **values), 30, {"library.sql": library.SCRIPT})


def votes():
    """`auto` lets two grammars vote from 200 pairs up, so these few are repeated."""
    corpus = questions(2, TYPED_LEXICON)
    corpus.trained *= 7
    return corpus


CORPORA = {
    "demo": lambda: bundled("demo", renamed, "lexicon.tsv", "types.txt"),
    "commands": lambda: bundled("commands", more_commands, "lexicon.tsv"),
    "prolog": lambda: questions(0, NAMES_LEXICON),
    "funql": lambda: questions(1, NAMES_LEXICON),
    "lambda": lambda: questions(2, TYPED_LEXICON),
    "votes": votes,
    "paraphrases": paraphrases,
    "clauses": clauses,
    "facts": facts,
    "newer-facts": newer_facts,
    "groupings": groupings,
    "calls": calls,
    "bookings": bookings,
    "salads": lambda: drawn(assistant.salad_order, 30),
    "top": lambda: drawn(assistant.top, 30),
    "keywords": lambda: drawn(assistant.keywords, 30),
    "labels": lambda: drawn(assistant.label, 30),
    "chinese": lambda: drawn(assistant.chinese, 30),
    "german": german,
    "flights": flights,
    "books": books,
}
