"""The pairs teach a value's format, its unit and its conventions."""

import json
import re
from datetime import date, datetime, timedelta

import pytest

import gsgdsl
from gsgdsl import Example

NOW = "2024-05-15T10:30"  # a Wednesday


def trained(pairs, now=NOW, **options):
    examples = [Example(sentence, json.dumps(form)) for sentence, form in pairs]
    return gsgdsl.compile("auto").train(examples, now=now, chains=1, **options)


def answer(model, sentence, now=NOW):
    result = model.parse(sentence, context={"now": now}, min_confidence=0)
    return json.loads(result[0].logical_form) if result else None


MOMENTS = {
    "tomorrow at 3pm": datetime(2024, 5, 16, 15),
    "June 22 at 9:15 am": datetime(2024, 6, 22, 9, 15),
    "Friday at noon": datetime(2024, 5, 17, 12),
}
FORMATS = {
    "seconds": lambda at: {"at": at.isoformat()},
    "apart": lambda at: {"day": f"{at:%d/%m/%Y}", "time": f"{at:%I:%M %p}".lstrip("0")},
    "object": lambda at: {"day": f"{at:%Y-%m-%d}", "time": {"h": at.hour, "m": at.minute}},
    "unix": lambda at: {"at": int((at - datetime(1970, 1, 1)).total_seconds())},
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_is_learned(name):
    model = trained([(f"meet me {said}", FORMATS[name](at)) for said, at in MOMENTS.items()])
    expected = FORMATS[name](datetime(2031, 12, 26, 18, 45))
    assert (
        answer(model, "meet me the day after Christmas at a quarter to 7 pm", "2031-03-01")
        == expected
    )


@pytest.mark.parametrize(("friday", "end"), [(17, "04-30"), (24, "05-01")])
def test_a_convention_is_learned(friday, end):
    pairs = [("go next Friday", {"on": f"2024-05-{friday}"}), ("go next Saturday", {"on": f"2024-05-{friday + 1}"})]  # fmt: skip
    pairs += [("sales for last month", {"from": "2024-04-01", "to": f"2024-{end}"})] * 2
    model = trained(pairs)
    assert answer(model, "go next Thursday") == {"on": f"2024-05-{friday - 1}"}
    assert answer(model, "sales for Q3")["to"] == ("2024-09-30" if friday == 17 else "2024-10-01")


@pytest.mark.parametrize(
    ("key", "pairs", "description", "sentence", "expected"),
    [
        ("n", {"5 minutes": 300, "an hour": 3600}, "", "2 days", 172800),
        ("minutes", {"5": 5, "20": 20}, "", "2 hours and 10 minutes", 130),
        ("n", {"5": 5, "20": 20}, "how far, in kilometres", "500 m", 0.5),
        ("n", {"90 minutes": "PT90M", "3 hours": "PT180M"}, "", "2 hours", "PT120M"),
        ("minutes", {"5 minutes": 5, "20": 20}, "", "3 miles", None),
        ("minutes", {"5 minutes": 5, "20": 20}, "", "3 furlongs", None),
        ("to", {"a@b.org": "a@b.org", "C@d.com": "C@d.com"}, "", "jo dot li at example dot net", "jo.li@example.net"),
        ("to", {"555-0100": "5550100", "(555) 010 0199": "5550100199"}, "", "five five five oh one double two", "5550122"),
    ],
)  # fmt: skip
def test_a_unit_or_a_kind_is_learned(key, pairs, description, sentence, expected, write):
    schema = write(
        json.dumps({"properties": {key: {"description": description}}, "required": [key]})
    )
    model = trained([(f"go for {said}", {key: n}) for said, n in pairs.items()], schema=schema)
    assert answer(model, f"go for {sentence}") == (expected and {key: expected})


def test_money_has_its_currency():
    paid = {"$5": (5, "USD"), "12 euros": (12, "EUR"), "3 dollars 50": (3.5, "USD")}
    model = trained([(f"pay {said}", {"sum": n, "in": code}) for said, (n, code) in paid.items()])
    assert answer(model, "pay 4 pounds and 30 pence") == {"sum": 4.3, "in": "GBP"}


def test_a_day_and_its_time_may_stand_apart():
    pairs = [(f"remind me to {text} {said}", {"at": at.isoformat(), "text": text}) for (said, at), text in zip(MOMENTS.items(), ("swim", "buy milk", "pay Ann"), strict=True)]  # fmt: skip
    apart = "remind me tomorrow to stretch at 5pm"
    model = trained([*pairs, (apart, {"at": "2024-05-16T17:00:00", "text": "stretch"})])
    assert not model.underivable and model.examples[-1].sentence == apart
    assert answer(model, "remind me on Monday to swim at 7am") == {
        "at": "2024-05-20T07:00:00",
        "text": "swim",
    }


def test_a_date_that_has_no_place_is_not_dropped():
    pairs = [(f"please wake me up {said}", {"do": "wake", "at": at.isoformat()}) for said, at in MOMENTS.items()]  # fmt: skip
    model = trained([*pairs, *[("please stop the music for me", {"do": "stop"})] * 3])
    assert model.parse("please stop the music for me")
    result = model.parse("please stop the music for me on Monday")
    assert not result and '"Monday" is a value' in result.reason


def test_pairs_with_no_now_are_asked_for_it_and_no_date_is_memorised():
    pairs = [("leave tomorrow", {"on": "2019-02-08"}), ("leave today", {"on": "2019-02-07"})] * 3
    with pytest.warns(gsgdsl.GsgWarning, match=r"(?s)6 pairs.*when they were said.*--now"):
        model = trained(pairs, now=None)
    assert answer(model, "leave tomorrow") == {"on": "2024-05-16"}
    assert not any("2019" in lesson.choice for lesson in model.lessons())
    result = model.parse("leave tomorrow", min_confidence=0)
    assert json.loads(result[0].logical_form)["on"] == str(
        date.fromisoformat(result.assumed_now[:10]) + timedelta(1)
    )
    assert "assumed_now" not in model.parse("leave 3 May 2031", min_confidence=0).as_dict()


@pytest.mark.parametrize(
    ("wording", "days", "asked"),
    [
        ("ich möchte bitte {} mit dem Zug fahren", ("morgen", "am Freitag"), "in zwei Wochen"),
        ("quiero viajar con el tren {} por favor para nosotros", ("mañana", "el viernes"), "dentro de dos semanas"),
        ("je voudrais partir avec le train {} pour nous", ("demain", "vendredi"), "dans deux semaines"),
    ],
)  # fmt: skip
def test_the_library_of_the_language_is_found(wording, days, asked):
    model = trained(
        [(wording.format(day), {"on": f"2024-05-{16 + n}"}) for n, day in enumerate(days)] * 3
    )
    assert answer(model, wording.format(asked)) == {"on": "2024-05-29"}


def test_pairs_with_no_values_get_no_library(tmp_path):
    pairs = [Example(f"order {n} pies for me", json.dumps({"pies": n})) for n in range(2, 9)]
    gsgdsl.induce("auto", pairs, tmp_path / "g.gsg")
    assert not re.search("values|^value", (tmp_path / "g.gsg").read_text(), re.M)
