"""`auto` learns from the pairs how the figures of dates and times are written."""

import json
from datetime import datetime

import pytest

import gsgdsl

ENGLISH = ["please book me a table for the {}", "is there a table that is free on {}", "can you find me a table in the hall on {}"]  # fmt: skip
FINNISH = ["varaa pöytä {}", "onko vapaata {}", "haluan pöydän {} kiitos"]
# No day here could be a month, so even a month-first reader gets each right.
MOMENTS = [datetime(2025, month, 12 + 2 * month, 7 + month, 5 * month) for month in range(1, 10)]
ASKED = datetime(2025, 6, 2, 18, 55)
DATE, DAY, TIME = "%Y-%m-%d", "--%m-%d", "%H:%M"


def pair(wording, moment, typed, meant, **more):
    form = {"intent": "book", "when": moment.strftime(meant), **more}
    return gsgdsl.Example(wording.format(moment.strftime(typed)), json.dumps(form))


def trained(pairs):
    return gsgdsl.compile("auto").train(pairs, chains=1)


def answer(model, sentence):
    return json.loads(model.parse(sentence)[0].logical_form)


@pytest.mark.parametrize(
    ("wordings", "typed", "meant"),
    [
        (ENGLISH, "%d/%m/%Y", DATE),
        (ENGLISH, "%m/%d/%Y", DATE),
        (ENGLISH, "%d-%m-%y", DATE),
        (ENGLISH, "%d.%m.%y", DATE),
        (ENGLISH, "%y/%m/%d", DATE),
        (ENGLISH, "%d/%m", DAY),
        (ENGLISH, "%H.%M", TIME),
        (FINNISH, "%d.%m.%Y", DATE),
        (FINNISH, "%m/%d/%Y", DATE),
        (FINNISH, "klo %H.%M", TIME),
    ],
)
def test_new_figures_are_read_as_those_of_the_pairs(wordings, typed, meant, tmp_path):
    pairs = [pair(wordings[n % 3], moment, typed, meant) for n, moment in enumerate(MOMENTS)]
    trained(pairs).save(tmp_path / "m")
    asked = pair(wordings[1], ASKED, typed, meant)
    assert answer(gsgdsl.load(tmp_path / "m"), asked.sentence) == json.loads(asked.logical_form)


def test_most_pairs_decide_and_numbers_keep_their_decimal_mark():
    pairs = [
        pair(f"{ENGLISH[n % 3]} for {n + 2} people", moment, "%d.%m.%y" if n else "%m/%d/%Y", DATE, people=n + 2)
        for n, moment in enumerate(MOMENTS)
    ]  # fmt: skip
    form = answer(trained(pairs), "please book me a table for the 02.06.25 for 1,200 people")
    assert form == {"intent": "book", "when": "2025-06-02", "people": 1200}
