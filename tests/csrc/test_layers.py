"""Each folder of csrc uses only those below it, as docs/architecture.md draws them."""

import re
from graphlib import TopologicalSorter

import pytest

from gsgdsl.resources import bundled

ROOT = bundled("csrc")
# From the bottom up. Folders on one level do not use each other.
LEVELS = ["api.h", "base", "forms encoder", "model", "spans", "forest", "search training", "calls"]
HEIGHTS = {folder: height for height, level in enumerate(LEVELS) for folder in level.split()}
DEFINITION = re.compile(r"^(?:#define |\w[^;{}()]*?\b)(gsg_\w+|GSG_\w+)\((?:[^;{]*\{|.*\\$)", re.M)


@pytest.fixture(scope="module")
def sources():
    """The code of each file, without its comments."""
    return {
        path.relative_to(ROOT).as_posix(): re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.S)
        for path in ROOT.rglob("*.[ch]")
    }


def includes(sources):
    return {file: set(re.findall(r'#include "(.*)"', code)) for file, code in sources.items()}


def calls(sources):
    """For each file, those that define the functions that it names. api.h only declares."""
    homes = {name: file for file, code in sources.items() for name in DEFINITION.findall(code)}
    return {
        file: {homes[name] for name in re.findall(r"\w+", code) if name in homes}
        for file, code in sources.items()
        if file != "api.h"
    }


def upward(uses):
    """The uses of a file in another folder that is not lower."""
    folders = {file: file.split("/")[0] for file in set(uses).union(*uses.values())}
    return [
        (file, used)
        for file in sorted(uses)
        for used in sorted(uses[file])
        if folders[used] != folders[file] and HEIGHTS[folders[used]] >= HEIGHTS[folders[file]]
    ]


def test_every_folder_has_a_level_and_a_header(sources):
    assert {file.split("/")[0] for file in sources} == set(HEIGHTS)
    assert {file.split("/")[0] for file in sources if file.endswith(".h")} == set(HEIGHTS)


def test_a_folder_includes_only_those_below_it(sources):
    assert upward(includes(sources)) == []


def test_the_headers_make_no_circle(sources):
    assert set(TopologicalSorter(includes(sources)).static_order()) == set(sources)


def test_a_folder_calls_only_those_below_it(sources):
    assert upward(calls(sources)) == []


@pytest.mark.parametrize(
    ("file", "name", "home"),
    [
        ("model/prior.c", "gsg_fill_one_hole", "search/refine.c"),
        ("model/prior.c", "gsg_find_parses", "calls/parsing.c"),
        ("model/prior.c", "gsg_inside", "spans/backbone.h"),
        ("search/chart.c", "gsg_keep_forest", "training/sampler.c"),
    ],
)
def test_a_call_upwards_is_noticed_though_no_header_declares_it(sources, file, name, home):
    faulty = sources | {file: sources[file] + f"void {name}(void);\n"}
    assert upward(calls(faulty)) == [(file, home)]


def test_each_field_that_python_sees_has_a_line_and_a_comment():
    bodies = re.findall(r"struct \{(.*?)\} gsg_\w+;", (ROOT / "api.h").read_text(), re.S)
    field = re.compile(r"\n    [^,;\n]+; +/\* [^*]+ \*/")
    assert {field.sub("", body) for body in bodies} == {"\n"}
