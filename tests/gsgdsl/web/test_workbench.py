import re
import shutil

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgdsl.web.server import Server
from gsgdsl.web.workbench import Folder
from support.browser import browser_page
from support.command import gsgc
from support.serving import eventually, served

PAIR = {"sentence": "Halt", "logical_form": '{"call": "stop", "args": {}}'}
WRONG = 'Abort\t{"call": "stop", "args": {}}\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    own = shutil.copytree(bundled("grammars") / "commands", tmp_path_factory.mktemp("p") / "mine")
    (own / "test.tsv").write_text((own / "test.tsv").read_text() + WRONG)
    return own


@pytest.fixture(scope="module")
def site(folder):
    with served(folder, "--write") as own:
        eventually(lambda: own.get("/project")[1]["status"] == "ready")
        yield own


@pytest.fixture(scope="module")
def page(site):
    with browser_page() as own:
        fetched = []
        own.on("request", lambda request: fetched.append(request.url))
        own.goto(site.url)
        yield own
        assert all(url.startswith(site.url) for url in fetched)


@pytest.fixture(scope="module")
def expect(page):
    from playwright.sync_api import expect

    return expect


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def enter(page, sentence):
    page.get_by_label("Sentence").fill(sentence)
    page.keyboard.press("Enter")


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Host": "other.example", "Origin": "http://other.example"},
    ],
)
def test_it_refuses_other_origins_and_other_names(site, folder, headers):
    before = contents(folder)
    assert site.get("/project", **headers)[0] == 403
    assert site.post("/parse", PAIR, **headers)[0] == 403
    assert site.post("/project/pairs", PAIR, **headers)[0] == 403
    assert site.get("/", **headers)[0] == (
        403 if "Host" in headers else 200
    )  # a link may lead here
    assert contents(folder) == before


def test_a_pair_must_come_as_json(site):
    assert site.post("/project/pairs", PAIR, **{"Content-Type": "text/plain"})[0] == 415


def test_a_broken_project_is_shown_and_nothing_is_written_without_the_flag(tmp_path):
    (tmp_path / "train.tsv").write_text("a\tb\n")
    (tmp_path / "my.gsg").write_text("gsg 1\nnotation term\nstart S\nS -> Missing\n")
    before = contents(tmp_path)
    with served(tmp_path) as site:
        (problem,) = eventually(lambda: site.get("/project")[1].get("problems"))
        assert (problem["file"], problem["line"]) == ("my.gsg", 4)
        assert site.get("/health")[0] == site.post("/parse", PAIR)[0] == 503
        assert site.post("/project/pairs", PAIR)[0] == 403
    assert contents(tmp_path) == before


def test_the_flag_needs_a_folder_and_loopback(folder):
    with pytest.raises(gsgdsl.GsgError, match="anyone on the network"):  # before it listens
        Server(Folder(folder, None, may_write=True), "0.0.0.0", 0)
    assert "needs a project's folder" in gsgc("serve", folder / "m", "--write", status=2).stderr


def test_an_example_gives_a_tree_over_its_words_whose_nodes_lead_to_their_rules(page, expect):
    example = page.locator("#examples button").first
    example.click()
    tree = page.locator("section .tree").first
    expect(tree.locator(".word span")).to_have_text(example.inner_text().rstrip(".?").split())
    assert all(
        part in page.locator("section").first.inner_text()
        for part in ('"call"', "confidence", "Said back")
    )
    number, root = (
        tree.get_by_role("button", name=n, exact=True).first for n in ("Number", "Command")
    )
    over, word = number.bounding_box(), tree.locator(".word", has_text="5").first.bounding_box()
    assert root.bounding_box()["y"] < over["y"] < word["y"]
    assert word["x"] < over["x"] + over["width"] / 2 < word["x"] + word["width"]
    expect(tree.locator("path")).to_have_attribute("d", re.compile("^M"))
    number.click()
    expect(page.locator("#grammar .current")).to_contain_text("preterminal Number")
    root.click()
    expect(page.locator("#grammar .current")).to_contain_text("Fillers? Call")


@pytest.mark.parametrize(
    ("sentence", "mark", "word"),
    [
        ("Dim the kitchn to 5 percent", "corrected", "kitchn"),
        ("Set a timer for 5 minutes thanks", "skipped", "thanks"),
        ("Set a timer for 5 jiffies", "assumed", "jiffies"),
    ],
)
def test_doubtful_words_are_marked(page, expect, sentence, mark, word):
    enter(page, sentence)
    expect(page.locator("section").first.locator(f".word.{mark} span")).to_have_text([word])


def test_text_stays_text(page, expect):
    enter(page, "Note that <hr> is free")
    expect(page.locator("section .form").first).to_contain_text("<hr>")
    assert page.locator("hr").count() == 0


def test_an_error_of_the_test_file_is_corrected_and_learned(page, expect, folder):
    before = contents(folder)
    page.get_by_role("tab", name="Test errors").click()
    expect(page.locator("#errors")).to_contain_text("6 of 7 are right")
    page.locator(".mistake", has_text="Abort").click()
    expect(page.get_by_label("The right form")).to_have_value('{"args": {}, "call": "stop"}')
    expect(page.locator("#account")).not_to_be_empty()
    page.get_by_label("The right form").fill('{"call": ')
    page.get_by_role("button", name="Add to the data").click()
    expect(page.locator("output")).to_contain_text("not JSON")
    page.get_by_label("The right form").fill(PAIR["logical_form"])
    page.get_by_role("button", name="Add to the data").click()
    expect(page.locator("output")).to_contain_text("Added as train.tsv:")
    expect(page.locator("#errors")).to_contain_text("6 of 6 are right in test.tsv. Not counted: 1")
    expect(page.locator("section .form").first).to_contain_text('"stop"')
    assert contents(folder) == before | {"train.tsv": before["train.tsv"] + WRONG.encode()}


def test_a_broken_grammar_is_shown_and_the_last_good_model_is_kept(page, expect, site, folder):
    good = (folder / "commands.gsg").read_text()
    (folder / "commands.gsg").write_text(good + "Extra -> Missing\n")
    expect(page.locator("#status")).to_contain_text("the last good model")
    page.locator("#problems .error button").click()
    expect(page.locator("#grammar .current.error")).to_have_text("Extra -> Missing")
    assert site.post("/parse", {"sentence": "stop"})[1]["parses"]
    enter(page, "enough is enough")
    (folder / "commands.gsg").write_text(
        good + 'extend Call -> "enough is enough" for {call("end")}\n'
    )
    expect(page.locator("section .form").first).to_have_text('{"call": "end"}')
    expect(page.locator("#problems .error")).to_have_count(0)
