"""Seeded pairs for a made-up assistant, in several notations and scripts."""

import json
import random

from gsgdsl import Example

PEOPLE = [
    "Ada",
    "Bo Lind",
    "Cato",
    "Dee Fox",
    "Emeka",
    "Gus Hay",
    "Ivo",
    "Jo Kim",
    "Lena",
    "Max Oh",
]
CHORES = ["water the ferns", "feed the cat", "buy stamps", "pay the rent", "mend a sock", "wash up"]
ROOMS = {
    "kitchen": "kitchen",
    "lounge": "living_room",
    "living room": "living_room",
    "hall": "hall",
}
FRUIT = ["figs", "plums", "pears", "limes", "dates", "kiwis"]


def call(rng):
    person, chore, room = rng.choice(PEOPLE), rng.choice(CHORES), rng.choice(list(ROOMS))
    minutes, fruit, is_on = (
        rng.randrange(2, 90),
        rng.sample(FRUIT, rng.randrange(1, 4)),
        rng.random() < 0.5,
    )
    return rng.choice([
        (f"call {person}", "phone", {"who": person, "video": False}),
        (f"ring {person} on video", "phone", {"who": person, "video": True}),
        (f"remind me to {chore} in {minutes} minutes", "remind", {"what": chore, "minutes": minutes}),
        (f"remind me to {chore}", "remind", {"what": chore}),
        (f"turn {'on' if is_on else 'off'} the lights in the {room}", "lights", {"room": ROOMS[room], "on": is_on}),
        (f"put {' and '.join(fruit)} on the list", "shop", {"items": fruit}),
        (f"get {fruit[0]} for {person} and also some nuts", "shop", {"items": [fruit[0], "nuts"], "who": person}),
        ("stop it all", "stop", {}),
    ])  # fmt: skip


def pairs(write, count, seed=0):
    rng = random.Random(seed)
    return [write(rng) for _ in range(count)]


def tool_call(rng):
    sentence, name, arguments = call(rng)
    return Example(sentence, json.dumps({"name": name, "arguments": arguments}))


def flat_frame(rng):
    sentence, name, arguments = call(rng)
    return Example(sentence, json.dumps({"intent": name, **arguments}))


def tool_calls(rng):
    calls = [tool_call(rng) for _ in range(rng.randrange(1, 3))]
    sentence = " then ".join(one.sentence for one in calls)
    return Example(sentence, f"[{', '.join(one.logical_form for one in calls)}]")


def keywords(rng):
    sentence, name, arguments = call(rng)
    said = (f"{key}={json.dumps(value)}" for key, value in arguments.items() if key != "items")
    return Example(sentence, f"{name}({', '.join(said)})")


def label(rng):
    return Example(*call(rng)[:2])


def lowercase_with_nulls(rng):
    sentence, name, arguments = call(rng)
    who = arguments.get("who", "").lower() or None
    return Example(
        sentence, json.dumps({"intent": name, "who": who, "minutes": arguments.get("minutes")})
    )


def top(rng):
    person, chore = rng.choice(PEOPLE), rng.choice(CHORES)
    form = rng.choice([
        f"[IN:CALL please call [SL:WHO {person} ] ]",
        f"[IN:CALL ring [SL:WHO [IN:FIND the boss of [SL:OF {person} ] ] ] now ]",
        f"[IN:REMIND remind [SL:WHO {person} ] to [SL:TODO {chore} ] ]",
        "[IN:STOP stop it ]",
    ])  # fmt: skip
    return Example(" ".join(word for word in form.split() if word[0] not in "[]"), form)


def salad_order(rng):
    words, orders = [], []
    for _ in range(rng.randrange(1, 3)):
        count, size, fruit = rng.randrange(1, 4), rng.choice(["big", "tiny"]), rng.sample(FRUIT, 4)
        wanted, refused = fruit[: rng.randrange(1, 3)], fruit[2 : 2 + rng.randrange(3)]
        said = f"{['', 'two ', 'three '][count - 1]}{size} salad with {' and '.join(wanted)}"
        words.append(said + f" but no {' or '.join(refused)}" * bool(refused))
        members = [f"(FRUIT {f.upper()})" for f in wanted] + [
            f"(NOT (FRUIT {f.upper()}))" for f in refused
        ]
        orders.append(f"(SALAD (COUNT {count}) (SIZE {size.upper()}) {' '.join(members)})")
    return Example("i would like " + " plus ".join(words), f"(ORDER {' '.join(orders)})")


def chinese(rng):
    city, day = (
        rng.choice(["北京", "上海", "哈尔滨", "成都", "西安", "广州", "杭州"]),
        rng.choice(["今天", "明天", "后天", "周末"]),
    )
    person = rng.choice("王李张刘陈杨") + rng.choice("小大老") + rng.choice("明红刚丽")
    sentence, form = rng.choice([
        (f"{day}{city}的天气怎么样", {"intent": "weather", "city": city, "day": day}),
        (f"查一下{city}的天气", {"intent": "weather", "city": city}),
        (f"给{person}打电话", {"intent": "phone", "who": person}),
    ])  # fmt: skip
    return Example(sentence, json.dumps(form, ensure_ascii=False))


def german(rng):
    count, word = rng.choice([(2, "zwei"), (3, "drei"), (5, "fünf"), (12, "zwölf")])
    person = rng.choice(PEOPLE)
    sentence, form = rng.choice([
        (f"wecke mich in {word} Minuten", {"intent": "wake", "minutes": count}),
        (f"ruf bitte {person} an", {"intent": "phone", "who": person}),
    ])  # fmt: skip
    return Example(sentence, json.dumps(form, ensure_ascii=False))


def tool(name, description, required=(), **kinds):
    properties = {key: {"type": kind} for key, kind in kinds.items()}
    parameters = {"type": "object", "properties": properties, "required": list(required)}
    function = {"name": name, "description": description, "parameters": parameters}
    return {"type": "function", "function": function}


TOOLS = [
    tool("phone", "Call a person", ["who"], who="string", video="boolean"),
    tool("remind", "Remind the user of a chore", ["what"], what="string", minutes="integer"),
    tool("lights", "Turn the lights on or off", ["room", "on"], room="string", on="boolean"),
    tool("shop", "Put things on the shopping list", ["items"], items="array", who="string"),
    tool("stop", "Stop everything"),
]
