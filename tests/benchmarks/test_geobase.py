import sqlite3
from contextlib import closing

import pytest

from benchmarks.geobase import Geobase
from gsgrt.forms.notations import NOTATIONS, NotationSpec

ROWS = {
    "state": [("east", 30, 10, "usa", "ay", 3), ("west", 20, 40, "usa", "bee", 0.5)],
    "city": [("ay", 200_000, "usa", "east"), ("bee", 9, "usa", "west"), ("ay", 5, "usa", "west")],
    "river": [
        ("long", 900, "usa", "east"),
        ("long", 900, "usa", "west"),
        ("wee", 5, "usa", "west"),
    ],
    "lake": [("pond", 1, "usa", "west")],
    "mountain": [("big", 70, "usa", "west")],
    "highlow": [("east", "8", "shore", "hill", "0")],
    "border_info": [("east", "west"), ("west", "east")],
}
read = NOTATIONS["term"](NotationSpec("term")).read


@pytest.fixture(scope="module")
def geobase(tmp_path_factory):
    with closing(sqlite3.connect(path := tmp_path_factory.mktemp("geo") / "db")) as database:
        for table, rows in ROWS.items():
            database.execute(f"create table {table} as values {', '.join(map(str, rows))}")
    return Geobase(path)


@pytest.mark.parametrize(
    ("form", "answer"),
    [
        ("count(river(loc_2(stateid(west))))", {2}),
        ("population_1(cityid(ay, wt))", {5}),
        ("sum(area_1(state(all)))", {50}),
        ("capital(loc_2(largest(state(all))))", {"bee"}),
        ("largest_one(density_1(state(all)))", {"east"}),
        ("most(river(traverse_2(state(all))))", {"long"}),
        ("fewest(state(traverse_1(river(all))))", {"east"}),
        ("exclude(river(all), traverse_2(stateid(east)))", {"wee"}),
        ("state(loc_1(higher_2(high_point_1(stateid(east)))))", {"west"}),
        ("state(next_to_2(loc_1(major(city(all)))))", {"west"}),
        ("sum(state(all))", set()),
    ],
)
def test_a_form_has_its_answer(geobase, form, answer):
    assert {getattr(one, "name", one) for one in geobase.answer(read(f"answer({form})"))} == answer


def test_forms_agree_by_an_answer_that_is_not_empty(geobase):
    def agree(*forms):
        return geobase.agree(*map(read, forms))

    assert agree("river(loc_2(stateid(east)))", "river(traverse_2(stateid(east)))")
    assert not agree("count(lake(loc_2(stateid(east))))", "count(river(city(all)))")
