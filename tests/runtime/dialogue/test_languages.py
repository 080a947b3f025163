"""The shipped cues of each language. The pairs are model-labelled."""

import json

import pytest

import gsgdsl


def timer(**arguments):
    return {"name": "timer", "arguments": arguments}


def lights(room):
    return {"name": "lights", "arguments": {"room": room}}


# The pairs, the two rooms, and the turns.
LANGUAGES = {
    "de": (
        {
            "stell einen Timer auf 5 Minuten": 300,
            "bitte einen Timer für eine halbe Stunde": 1800,
            "Timer auf 45 Sekunden": 45,
            "starte einen Timer für zehn Minuten": 600,
            "ich brauche einen Timer für 2 Stunden": 7200,
            "mach das Licht in der Küche an": "Küche",
            "schalte das Licht im Flur an": "Flur",
            "bitte das Licht im Bad an": "Bad",
            "mach im Flur das Licht an": "Flur",
            "kannst du das Licht in der Küche anmachen": "Küche",
        },
        ("Bad", "Küche"),
        [
            "stell einen Timer auf 10 Minuten",
            "nein, lieber 4",
            "mach das Licht im Bad an",
            "und in der Küche auch",
            "zwei Stunden und 10 Minuten",
            "Timer auf 10, nein warte, 15 Minuten",
        ],
    ),
    "fr": (
        {
            "mets un minuteur de 5 minutes": 300,
            "lance un minuteur pour une demi-heure": 1800,
            "un minuteur de 45 secondes": 45,
            "je veux un minuteur de dix minutes": 600,
            "mets un minuteur pour 2 heures": 7200,
            "allume la lumière dans la cuisine": "cuisine",
            "allume la lumière dans le salon": "salon",
            "peux-tu allumer dans le couloir": "couloir",
            "allume le salon pour moi": "salon",
            "mets la lumière dans la cuisine": "cuisine",
        },
        ("salon", "cuisine"),
        [
            "mets un minuteur de 10 minutes",
            "plutôt 4",
            "allume le salon",
            "et la cuisine aussi",
            "deux heures et 10 minutes",
            "un minuteur de 10, non attends, 15 minutes",
        ],
    ),
    "es": (
        {
            "pon un temporizador de 5 minutos": 300,
            "quiero un temporizador de media hora": 1800,
            "un temporizador de 45 segundos por favor": 45,
            "pon un temporizador para diez minutos": 600,
            "necesito un temporizador de 2 horas": 7200,
            "enciende la luz de la cocina": "cocina",
            "enciende la luz del salón": "salón",
            "puedes encender la luz en el pasillo": "pasillo",
            "enciende las luces del salón": "salón",
            "quiero luz en la cocina": "cocina",
        },
        ("salón", "cocina"),
        [
            "pon un temporizador de 10 minutos",
            "mejor 4",
            "enciende la luz del salón",
            "y la cocina también",
            "dos horas y 10 minutos",
            "un temporizador de 10, no espera, 15 minutos",
        ],
    ),
}


def trained(pairs):
    forms = (timer(seconds=v) if isinstance(v, int) else lights(v) for v in pairs.values())
    examples = list(map(gsgdsl.Example, pairs, map(json.dumps, forms)))
    return gsgdsl.compile("auto").train(examples, chains=2)


@pytest.mark.parametrize(("pairs", "rooms", "turns"), LANGUAGES.values(), ids=list(LANGUAGES))
def test_follow_ups_and_corrections(pairs, rooms, turns):
    model = trained(pairs)
    steps = [
        (None, timer(seconds=600)),
        (timer(seconds=600), timer(seconds=240)),
        (timer(seconds=240), lights(rooms[0])),
        (lights(rooms[0]), list(map(lights, rooms))),
        (timer(), timer(seconds=7800)),
        (None, timer(seconds=900)),
    ]
    for turn, (previous, expected) in zip(turns, steps, strict=True):
        result = model.parse(turn, context={"previous": previous})
        assert json.loads(result[0].logical_form) == expected


def test_an_article_is_no_amount():
    result = trained(LANGUAGES["de"][0]).parse("stell einen Timer")
    assert result.incomplete.missing == ("seconds",)
