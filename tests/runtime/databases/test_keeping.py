"""What a model holds of its database. Every secret here is made up."""

import gzip
import pickle
import warnings
from dataclasses import replace

import pytest

import gsgdsl
from gsgdsl import Database, Example, GsgError, GsgWarning
from gsgrt.databases.credentials import has_secret_name, has_secret_shape
from gsgrt.databases.stored import StoredValues
from gsgrt.model import Model, unpickled
from support import library
from support.command import gsgc

QUICK = {"chains": 1, "iterations": 4, "without": ["spans", "calibration"]}
UNUSED = """CREATE TABLE vaultuser (vaultmail TEXT, api_token TEXT, author_id INTEGER REFERENCES author (id));
INSERT INTO vaultuser VALUES ('vault@example.com', 'tok_live_123', 1);"""
DIGEST = "5f4dcc3b5aa765d61d8327deb882cf99"
STAFF = f"""CREATE TABLE staff (name TEXT, town TEXT, phone TEXT, password TEXT, extra TEXT);
INSERT INTO staff VALUES ('Ann', 'Ely', '555-0101', 'hunter2', '$2b$12$abcdefghijklmnop'),
  ('Bo', 'Bath', '555-0102', 'letmein', '$2b$12$ponmlkjihgfedcba'),
  ('Cyprian', 'Hove', '555-0103', 'opensesame', NULL), ('{DIGEST}', 'Hove', NULL, NULL, NULL);"""
PAIRS = [
    Example(f"{words} {name}", f"SELECT {column} FROM staff WHERE name = '{name}'")
    for words, column in (("town of", "town"), ("phone of", "phone"))
    for name in ("Ann", "Bo")
]
BY_HAND = """gsg 1
notation sql
columns "staff.name" "staff.town"
preterminal Name copies value in "staff.name"
start S
S -> "town of" Name:$n  for select{show('staff.town'), '='('staff.name', $n)}
"""
pytestmark = pytest.mark.filterwarnings("ignore:.*look like credentials, and are left out")


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return library.execute(tmp_path_factory.mktemp("staff") / "db", library.SCRIPT + UNUSED + STAFF)


def trained(path, pairs=PAIRS, **choices):
    return gsgdsl.compile("auto").train(pairs, database=Database(path, **choices), **QUICK)


def contents(model, folder):
    model.save(folder / "m")
    return (gzip.decompress((folder / "m").read_bytes()) + pickle.dumps(model)).decode("latin-1")


def test_an_unused_table_leaves_no_trace(place, tmp_path):
    def written(folder):
        folder.mkdir()
        model = gsgdsl.compile("auto").train(library.pairs(), database=place.address)
        gsgdsl.induce("auto", library.pairs(), folder / "g.gsg", database=place.address)
        assert model.ask("who wrote Salt", place.address)
        assert "vault" not in contents(model, folder)
        return {file.name: file.read_bytes() for file in folder.rglob("*") if file.is_file()}

    before = written(tmp_path / "before")
    place.execute(UNUSED)
    assert written(tmp_path / "after") == before
    assert before.keys() == {"m", "g.gsg"}


def test_only_columns_that_the_pairs_look_in_keep_their_values(path, tmp_path):
    with pytest.warns(GsgWarning, match=r"left out: staff\.password, staff\.extra"):
        model = trained(path)
    assert model.stored_columns == {"staff.name": 3}
    held = contents(model, tmp_path)
    assert [text for text in ("555-01", "Hove", "hunter2", "password", "$2b$", DIGEST) if text in held] == []  # fmt: skip
    assert "'Cyprian'" in model.parse("town of Cyprian")[0].logical_form
    assert model.ask("phone of Bath", path, min_confidence=0).rows == (("555-0102",),)


def test_a_credential_that_a_pair_uses_keeps_no_values(path, tmp_path):
    pair = Example("who has hunter2", "SELECT name FROM staff WHERE password = 'hunter2'")
    model = trained(path, [*PAIRS, pair])
    assert not model.underivable
    assert "letmein" not in contents(model, tmp_path)


@pytest.mark.parametrize(
    ("choices", "columns"),
    [
        ({"include": ["staff"]}, "staff.name staff.phone staff.town"),
        ({"include": ["Staff.Password"]}, "staff.name staff.password"),
        ({"include": "vaultuser"}, "staff.name vaultuser.vaultmail"),
        ({"include": ["staff"], "exclude": ["*.ph*"]}, "staff.name staff.town"),
        ({"include": ["staff.town"], "exclude": ["staff"]}, "staff.name staff.town"),
        ({"exclude": ["staff.name"]}, "staff.name"),
    ],
)
def test_the_user_includes_and_excludes(path, tmp_path, choices, columns):
    model = trained(path, **choices)
    assert list(model.stored_columns) == columns.split()
    is_excluded = not {"staff", "staff.name"}.isdisjoint(choices.get("exclude", ()))
    assert ("Cyprian" in contents(model, tmp_path)) != is_excluded  # the pairs' own names stay
    assert not model.underivable
    model.save(tmp_path / "m")
    with warnings.catch_warnings(action="error"):
        assert gsgdsl.load(tmp_path / "m").stored_columns == model.stored_columns
        assert pickle.loads(pickle.dumps(model)).stored_columns == model.stored_columns


def test_a_mistyped_name_is_refused(path):
    with pytest.raises(GsgError, match=r"no table or column staff\.fone\n.*staff\.phone"):
        Database(path, exclude=["staff.fone"])


def test_a_model_with_no_values_asks_and_stays_so_when_trained_further(path, tmp_path):
    trained(path, store_values=False).save(tmp_path / "first")
    model = gsgdsl.load(tmp_path / "first").train(PAIRS[:1], database=path, **QUICK)
    assert model.ask("town of Cyprian", path).rows == (("Hove",),)
    assert "Cyprian" not in contents(model, tmp_path)


def test_train_says_which_columns_it_holds(path, write, tmp_path):
    data = write("".join(f"{pair.sentence}\t{pair.logical_form}\n" for pair in PAIRS), "d.tsv")
    command = ["train", "auto", data, "-o", tmp_path / "m", "--chains", 1, "--iterations", 2]
    said = gsgc(*command, "--database", path, "--include", "staff.town", "--exclude", "*.phone")
    assert "holds values of staff.name (3), staff.town (3)\n" in said.stderr
    said = gsgc(*command, "--database", path, "--no-values")
    assert "holds no values of staff.name, staff.phone, staff.town;" in said.stderr
    assert "holds values" not in said.stderr
    assert "--no-values needs --database" in gsgc(*command, "--no-values", status=2).stderr


def test_an_earlier_releases_model_warns_of_its_secrets_until_trained_again(path, write, tmp_path):
    model = gsgdsl.compile(write(BY_HAND)).train(PAIRS[:2], database=path, **QUICK)
    stored = StoredValues({"staff.name": ["Ann", "Bo"], "u.token": ["abc"], "u.note": [DIGEST]})
    learned = replace(model._learned, knowledge=replace(model._learned.knowledge, stored=stored))
    Model(model._tables, learned).save(tmp_path / "old")
    with pytest.warns(GsgWarning, match=r"old: .*credentials, from u\.token, u\.note"):
        old = gsgdsl.load(tmp_path / "old")
    with pytest.warns(GsgWarning, match=r"u\.token"):
        unpickled(pickle.dumps((model._tables, learned, None)))
    assert old.train(PAIRS[:1], **QUICK).stored_columns == {"staff.name": 2}


def test_a_table_that_cannot_be_read_does_not_stop_training(server):
    server.reset(
        f"""{STAFF} CREATE TABLE payroll (who TEXT);
        CREATE MATERIALIZED VIEW report AS SELECT name FROM staff WITH NO DATA;
        CREATE ROLE reader LOGIN PASSWORD 'made-up'; GRANT USAGE ON SCHEMA public TO reader;
        GRANT SELECT ON staff, report TO reader"""
    )
    url = server.url(password="made-up").replace("owner", "reader")
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*cannot be read")
        assert trained(url).ask("town of Cyprian", url).rows == (("Hove",),)
    others = [Example("who is paid", "SELECT who FROM payroll"), Example("the report", "SELECT name FROM report")]  # fmt: skip
    with pytest.warns(
        GsgWarning, match=r"payroll\.who cannot be read.*denied|report\.name.*populated"
    ):
        model = trained(url, [*PAIRS, *others])
    assert model.ask("town of Cyprian", url).rows == (("Hove",),)


def test_a_broken_or_endless_view_does_not_stop_training(tmp_path):
    views = """CREATE VIEW broken AS SELECT * FROM gone;
        CREATE VIEW endless AS WITH RECURSIVE r(n) AS (SELECT 1 UNION ALL SELECT n FROM r)
        SELECT n + 1 AS m FROM r WHERE n < 0"""
    assert trained(library.execute(tmp_path / "db", STAFF + views)).stored_columns


def test_names_that_look_like_credentials():
    secret = "u.password u.passwordHash u.PASSWD u.api_token u.apikey api_keys.key u.client_secret u.pin u.salt u.token2 u.reset_code tokens.value"
    harmless = "u.name u.secretary u.passenger u.shipping u.author u.hashtag song.key secrets.title u.compass u.address"
    assert list(filter(has_secret_name, [*secret.split(), *harmless.split()])) == secret.split()


def test_values_that_look_like_credentials():
    secret = [DIGEST, "tok_live_123", "$argon2id$v=19$m=65536,t=3,p=4$c2FsdA", "pbkdf2_sha256$260000$abc$def", "eyJhbGciOiJub25lIn0.eyJzdWIiOiIxIn0.", "q7Zk2LmP9xWv4TbN8cRy", "k3j9x0q2m8z7w1v5b4n6c8d2", "db://me:hunter2@host/name"]  # fmt: skip
    harmless = ["King's Lynn", "2024-03-05 10:00:00", "ann.vale1984@example.com", "$19.99 a month", "Llanfairpwllgwyngyllgogerychwyrn", "SKU-2024-AB12-XL", "Samsung-Galaxy-S21-Ultra-5G", "unit_test_runner", "sk-telecom"]  # fmt: skip
    assert list(filter(has_secret_shape, [*secret, *harmless])) == secret
