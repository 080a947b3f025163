"""What pairs and a lexicon add to the grammar `sql`."""

import pickle

import pytest

import gsgdsl
from gsgdsl import Example, GsgError, GsgWarning
from gsgrt.storage.model_file import encode, pack
from support import firm, library
from support.firm import NOW, asked, rows_of

PEOPLE = "SELECT first_name, last_name FROM employees"
RANK = "SELECT COUNT(*) + 1 FROM employees WHERE salary > (SELECT salary FROM employees WHERE last_name = '{}')"
PAIRS = {
    "what is our turnover": "SELECT SUM(fee) FROM projects WHERE status <> 'cancelled'",
    "list the veterans": f"{PEOPLE} WHERE hire_date < '2020-06-18'",
    "what is the daily rate of Pau Soler": "SELECT salary / 250.0 FROM employees WHERE last_name = 'Soler'",
    "who staffs Lantern": f"{PEOPLE} e JOIN assignments a ON a.employee_id = e.id JOIN projects p ON p.id = a.project_id WHERE p.name = 'Lantern'",
    "which departments sent travellers in 2024": "SELECT name FROM departments WHERE id IN (SELECT origin_id FROM trips WHERE booked_at LIKE '2024%')",
    "our 2 flagships": "SELECT name FROM projects ORDER BY fee DESC LIMIT 2",
    "list the trips by taxi": "SELECT id, cost FROM trips WHERE transport = 'taxi'",
    "trips under 100": "SELECT id, cost FROM trips WHERE cost < 100",
    "which departments are French": "SELECT name FROM departments WHERE city = 'Lyon'",
    "pay rank of Soler": RANK.format("Soler"),
}  # fmt: skip
EXAMPLES = [Example(*pair) for pair in PAIRS.items()]


@pytest.fixture(scope="module")
def taught(database):
    return gsgdsl.compile("auto").train(EXAMPLES, database=database, now=NOW)


@pytest.mark.parametrize(
    ("question", "query"),
    [
        ("turnover by department", "SELECT d.name, SUM(fee) FROM projects p JOIN departments d ON d.id = p.department_id WHERE status <> 'cancelled' GROUP BY 1"),
        ("turnover of cancelled projects", "SELECT 8000"),
        ("how many veterans are in Research", "SELECT 1"),
        ("who has the highest daily rate", f"{PEOPLE} WHERE id = 1"),
        ("who staffs Tundra", f"{PEOPLE} WHERE id = 3"),
        ("the 3 flagships", "SELECT name FROM projects WHERE fee >= 40000 ORDER BY fee DESC LIMIT 3"),
        ("trips by train", "SELECT id, cost FROM trips WHERE transport = 'train'"),
        ("total budget of the French departments", "SELECT 490000"),
        ("what is the pay rank of Lenz", RANK.format("Lenz")),
    ],
)  # fmt: skip
def test_a_word_from_one_pair_works_in_other_questions(taught, database, path, question, query):
    assert asked(taught, database, question) == rows_of(path, query)


def test_a_date_in_a_words_meaning_moves_with_the_time_of_asking(taught, database):
    assert asked(taught, database, "how many veterans", now="2026-12-01T09:00") == {(5,)}


def test_a_saved_or_pickled_model_knows_the_same(taught, tmp_path):
    taught.save(tmp_path / "m")
    for copy in (gsgdsl.load(tmp_path / "m"), pickle.loads(pickle.dumps(taught))):
        for question in PAIRS:
            assert copy.parse(question, context={"now": NOW}) == taught.parse(
                question, context={"now": NOW}
            )
    assert ("Total", "turnover") in {(own.category, own.choice) for own in taught.lessons()}


@pytest.mark.parametrize("damage", [{"labels": {}}, {"kinds": 3}])
def test_a_damaged_model_is_refused(taught, tmp_path, damage):
    document = encode(taught._tables, taught._learned)
    questions = document["questions"] | {"schema": document["questions"]["schema"] | damage}
    (tmp_path / "m").write_bytes(pack(document | {"questions": questions}))
    with pytest.raises(GsgError, match="damaged"):
        gsgdsl.load(tmp_path / "m")


def test_induce_writes_the_words_as_a_short_grammar(database, tmp_path):
    gsgdsl.induce("auto", EXAMPLES[:1] + EXAMPLES[2:3], tmp_path / "firm.gsg", database=database)
    text = (tmp_path / "firm.gsg").read_text()
    assert "import sql" in text and len(text.splitlines()) < 20
    model = gsgdsl.compile(tmp_path / "firm.gsg").train([], database=database)
    assert asked(model, database, "turnover in Legal") == {(15000,)}


def test_a_lexicon_names_values_tables_columns_and_parts_of_queries(database):
    lexicon = {
        "flight": "'plane'",
        "crew": "employees",
        "allowance": "departments.budget",
        "long haul": "SELECT * FROM trips WHERE duration_minutes > 200",
        "effort": "SELECT SUM(hours) FROM assignments",
        "oddity": "departments.colour",
    }
    with pytest.warns(GsgWarning, match='"oddity" is left out'):
        model = gsgdsl.compile("auto").train([], database=database, lexicon=lexicon)
    questions = {
        "how many flights": 5,
        "how many crew are in Design": 2,
        "allowance of Legal": 60000,
        "how many long haul trips": 2,
        "effort on Heron": 460,
    }
    assert {q: asked(model, database, q) for q in questions} == {
        q: {(n,)} for q, n in questions.items()
    }


def test_a_table_that_no_pair_uses_is_asked_from_the_database(database):
    model = gsgdsl.compile("auto").train(EXAMPLES[:1], database=database)
    assert not model.parse("how many trips are by taxi")
    assert asked(model, database, "how many trips are by taxi") == {(1,)}
    closed = gsgdsl.Database(database._address, exclude=["trips"])
    model = gsgdsl.compile("auto").train(EXAMPLES[:1], database=closed)
    assert "unknown" in asked(model, database, "how many trips are by taxi")


def test_a_model_from_sqlite_says_the_pairs_functions_in_postgres(database, server):
    pairs = [
        Example("fee of Heron with tax", "SELECT ROUND(fee * 1.2, 2) FROM projects WHERE name = 'Heron'"),
        Example("the span of Heron", "SELECT julianday(end_date) - julianday(start_date) FROM projects WHERE name = 'Heron'"),
    ]  # fmt: skip
    model, url = gsgdsl.compile("auto").train(pairs, database=database), server.reset(firm.SCRIPT)
    assert asked(model, url, "fee of Quill with tax") == {(18000,)}
    assert asked(model, url, "which project has a span under 100") == {("Mosaic",)}


def test_pairs_that_read_the_clock_teach_nothing_false(tmp_path):
    script = """CREATE TABLE orders (id INTEGER PRIMARY KEY, order_date TEXT, total REAL);
        INSERT INTO orders VALUES (1, '2024-05-15', 5), (2, '2024-05-01', 7), (3, '2025-06-18', 9)"""
    pairs = {
        "revenue per month": "SELECT strftime('%Y-%m', order_date), SUM(total) FROM orders GROUP BY 1",
        "orders in the last 30 days": "SELECT id FROM orders WHERE order_date >= date('now','-30 days')",
        "orders in 2024": "SELECT id FROM orders WHERE strftime('%Y', order_date) = '2024'",
        "orders today": "SELECT id FROM orders WHERE order_date = CURRENT_DATE",
    }  # fmt: skip
    path = library.execute(tmp_path / "db", script)
    model = gsgdsl.compile("auto").train([Example(*own) for own in pairs.items()], database=path)
    questions = "orders in the last 7 days", "orders today", "orders in 2025"
    assert [asked(model, path, question) for question in questions] == [{(3,)}] * 3
    assert asked(model, path, "revenue per year") == {("2024", 12), ("2025", 9)}


def test_the_grammar_needs_its_database():
    with pytest.raises(GsgError, match="--database"):
        gsgdsl.compile("sql").train(EXAMPLES)


def test_a_pair_kept_whole_lends_no_open_end_to_a_period_that_is_over(database):
    least = "SELECT MIN(cost) FROM trips WHERE booked_at >= '2025-05-19'"
    query = f"SELECT COUNT(*) + 1 FROM trips WHERE cost > ({least})"
    pair = Example("travel index in the past 30 days", query)
    model = gsgdsl.compile("auto").train([pair], database=database, now=NOW)

    def forms(question):
        return [parse.logical_form for parse in model.parse(question, context={"now": NOW})]

    assert "'2025-05-09'" in forms("travel index in the past 40 days")[0]
    assert forms("travel index in June 2024") == []


def test_a_table_with_no_name_is_listed_by_its_first_text_if_that_never_repeats(tmp_path):
    script = """CREATE TABLE flats (id INTEGER PRIMARY KEY, address TEXT, town TEXT);
    INSERT INTO flats VALUES (1, '4 Elm Row', 'Leith'), (2, '9 Mill Lane', 'Leith');"""
    database = gsgdsl.Database(library.execute(tmp_path / "flats.db", script))
    model = gsgdsl.compile("auto").train([], database=database)
    assert asked(model, database, "list the flats") == {("4 Elm Row",), ("9 Mill Lane",)}
