"""The grammar `sql` with no pairs, on SQLite and on a real PostgreSQL."""

import json
import random
from pathlib import Path
from types import SimpleNamespace

import pytest

import gsgdsl
from gsgdsl import Database
from gsgdsl.web.answers import Task, answer
from gsgdsl.web.views.describing import describe
from gsgdsl.web.views.reading import reading
from gsgdsl.web.workbench.checking import account, review
from gsgdsl.web.worker import Desk
from support import firm, library
from support.command import gsgc
from support.firm import NOW, asked, rows_of

LINES = Path(__file__).with_name("cases.tsv").read_text().splitlines()
CASES = dict(line.split("\t") for line in LINES if not line.startswith("#"))


@pytest.mark.parametrize("question", CASES)
def test_a_question_gets_its_rows(model, database, path, question):
    assert asked(model, database, question) == rows_of(path, CASES[question])


@pytest.mark.parametrize("trained_there", [True, False])
def test_postgres_gives_the_same_rows(model, path, server, trained_there):
    there = Database(server.reset(firm.SCRIPT))
    model = gsgdsl.compile("auto").train([], database=there) if trained_there else model
    wrong = [q for q in CASES if asked(model, there, q) != rows_of(path, CASES[q])]
    assert wrong == []


def test_sorting_goes_both_ways(model, database):
    def first(question):
        return model.ask(question, database).rows[0]

    assert first("projects sorted by fee") == ("Mosaic",)
    assert first("projects by fee, highest first") == ("Basalt",)
    assert first("list the departments alphabetically") == ("Archive",)


@pytest.mark.parametrize(
    ("question", "word"),
    [
        ("how many trips are refunded", "refunded"),
        ("trips refunded by Mara Quist", "refunded"),
        ("how many departments are in Glasgow", "Glasgow"),
        ("how many departments are in new lyon", "new"),
        ("salary of Mara Smith", "Mara Smith"),
        ("which trips are taken", "taken"),
        ("delete all employees", "delete"),
    ],
)
def test_a_word_that_nothing_explains_is_named_and_there_is_no_answer(
    model, database, question, word
):
    assert f'"{word}"' in asked(model, database, question)


@pytest.mark.parametrize("question", ["departments whose city is Glasgow", "salary of Mara Lenz"])
def test_a_value_that_is_not_stored_gives_no_rows(model, database, question):
    assert asked(model, database, question) == set()


def test_a_mended_value_is_listed(model):
    assert model.parse("budget of Fiannce")[0].corrected == (("Fiannce", "Finance"),)
    assert not model.parse("departments in Lion")  # a changed letter makes another name


@pytest.mark.parametrize(
    ("question", "english"),
    [
        ("the 3 cheapest trips", "The id, for trips rows, only the 3 with the lowest cost."),
        ("how many trips were booked last month", "The number of trips rows where booked at is from 2025-05-01 to 2025-05-31."),
        ("departments with no active projects", 'The name, for departments rows where there is no projects row (where status of projects is "active").'),
        ("average cost of trips to Porto by transport", 'The transport and the average cost, over all trips rows where city of destination is "Porto", for each transport.'),
    ],
)  # fmt: skip
def test_an_answer_says_what_it_ran(model, question, english):
    assert (
        model.parse(question, context={"now": NOW}).as_dict()["parses"][0]["paraphrase"] == english
    )


def test_a_close_second_reading_is_offered_only_if_its_rows_differ(model, database):
    result = model.ask("how many Legal trips", database).result
    both = result[0].logical_form + result.as_dict()["alternative"]["logical_form"]
    assert "origin_id" in both and "destination_id" in both
    assert result[0].confidence < 0.6
    assert model.parse("how many Design trips").alternative
    assert model.ask("how many Design trips", database).result.alternative is None


def test_follow_ups_edit_the_query_before(model, database, path):
    joined = "FROM trips t JOIN employees e ON e.id = t.employee_id"
    turns = {
        "total cost of trips by transport": "SELECT transport, SUM(cost) FROM trips GROUP BY 1",
        "only in 2025": "SELECT transport, SUM(cost) FROM trips WHERE id > 3 GROUP BY 1",
        "just chemists": f"SELECT transport, SUM(cost) {joined} WHERE t.id IN (4, 6) GROUP BY 1",
        "and by month": "SELECT '2025-03', 402 UNION SELECT '2025-05', 12",
        "what about 2024": "SELECT '2024-06', 96.25",
        "which departments are in Lyon": "SELECT name FROM departments WHERE city = 'Lyon'",
        "and their budgets": "SELECT name, budget FROM departments WHERE city = 'Lyon'",
        "what about Porto": "SELECT 'Finance', 150000",
        "how many": "SELECT 1",
    }  # fmt: skip
    previous = None
    for question, query in turns.items():
        found = model.ask(question, database, context={"now": NOW, "previous": previous})
        assert set(found.rows) == rows_of(path, query), question
        previous = found.result[0].logical_form


def test_the_clock_is_named_only_if_the_query_depends_on_it(model):
    assert model.parse("trips last month").assumed_now
    assert not model.parse("trips in June 2024").assumed_now


def test_names_in_any_style_and_comments_give_words_and_keys(tmp_path):
    script = """CREATE TABLE Hall (HallId INT PRIMARY KEY, HallName TEXT,
            cap INT, -- seats
            Heated TEXT);
        CREATE TABLE Gig (GigId INT PRIMARY KEY, Title TEXT, HallId INT, ReleaseYear INT);
        INSERT INTO Hall VALUES (1, 'Barn', 90, 'N'), (2, 'Loft', 40, 'Y');
        INSERT INTO Gig VALUES (1, 'Hum', 1, 1999), (2, 'Din', 2, 2011);"""
    path = library.execute(tmp_path / "db", script)
    model = gsgdsl.compile("sql").train([], database=path)
    questions = "gigs in halls with over 50 seats", "gigs in unheated halls", "gigs before 2005"
    assert [asked(model, path, question) for question in questions] == [{("Hum",)}] * 3


def test_postgres_comments_give_words(server):
    url = server.reset(f"{firm.SCRIPT} COMMENT ON COLUMN projects.fee IS 'retainer'")
    model = gsgdsl.compile("auto").train([], database=url)
    assert asked(model, url, "what is the retainer of Heron") == {(75000,)}


def test_any_jumble_of_words_gives_a_query_that_runs_or_a_reason(model, database, fuzz_rounds):
    rng, sentences = random.Random(0), [question.split() for question in CASES]
    odd = ["'", '"', "%", "0", "-3", "1e999", "9" * 30, "\x00", "é", "東京", "(", "'s", "-", "2024"]
    answered = 0
    for _ in range(3 * fuzz_rounds):
        first, second = rng.sample(sentences, 2)
        words = first[: rng.randint(1, len(first))] + second[rng.randrange(len(second)) :]
        words[(at := rng.randrange(len(words))) : at] = rng.choices(odd, k=rng.random() < 0.2)
        previous = rng.choice([None, None, model.parse(" ".join(second))._form_so_far])
        context = {"now": NOW, "previous": previous}
        found = model.ask(" ".join(words), database, context=context, min_confidence=0)
        assert found or found.result.reason, words
        assert not found or model._tables.notation.read(found.result[0].logical_form), words
        answered += bool(found)
    assert answered > fuzz_rounds


def test_the_page_gets_a_derivation_whose_spans_are_its_words(model):
    desk = SimpleNamespace(model=model)
    (parse,) = json.loads(answer(desk, Task("/parse", explain=True), "the 3 cheapest trips"))[
        "parses"
    ]
    waiting = [parse["derivation"]]
    for node in waiting:
        waiting += node["children"]
        words = parse["words"][node["start"] : node["end"]]
        assert " ".join(word["text"] for word in words) == node["words"]
    assert "Superlative" in {node["category"] for node in waiting}


def test_the_commands_need_no_pairs(path, tmp_path):
    gsgc("train", "auto", "--database", path, "-o", tmp_path / "m")
    lines = "trips last month\nonly by taxi\nhow many Legal trips\n"
    options = "--database", path, "--now", NOW, "--conversation"
    _, follow_up, last, _ = gsgc("ask", tmp_path / "m", *options, stdin=lines).stdout.split("\n\n")
    assert follow_up.splitlines()[-2:] == ["6", "(1 row)"]
    assert "Or did you mean: The number of trips" in last


def test_the_workbench_shows_and_reviews_a_question(model, database):
    desk, pair = Desk(), gsgdsl.Example("fees", "SELECT SUM(fee) + 1 FROM projects")
    desk.model, desk.database = model, database
    shown = reading(desk, "how many Legal trips", 3, None, None, None)
    assert shown["parses"][0]["tree"]["derivation"]["end"] == 4
    assert shown["parses"][0]["paraphrase"] != shown["alternative"]["paraphrase"]
    assert describe(desk) and account(desk, pair)["has_rules"]
    assert review(desk, None, pair, None)["warnings"] == []
