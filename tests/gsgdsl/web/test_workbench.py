import json
import re
import shutil

import pytest

import gsgdsl
from gsgdsl.resources import bundled
from gsgdsl.web.page_routes import PAGE_ROUTES, WRITING
from gsgdsl.web.server import Server
from gsgdsl.web.workbench.watching import Folder
from support import assistant
from support.browser import browser_page
from support.command import gsgc
from support.serving import eventually, served

PAIR = {"sentence": "Halt", "logical_form": '{"call": "stop", "args": {}}'}
WRONG = 'Quit the timer\t{"call": "stop", "args": {}}\n'


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    own = shutil.copytree(bundled("grammars") / "commands", tmp_path_factory.mktemp("p") / "mine")
    (own / "test.tsv").write_text((own / "test.tsv").read_text() + WRONG)
    (own / "README.md").write_text("gsgc train commands.gsg train.tsv --chains 2\n")
    (own / "unlabelled.txt").write_text("Nudge me in 5 minutes\n")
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
    page.get_by_role("link", name="Try").click()
    page.locator("#try:visible [name=sentence]").fill(sentence)
    page.keyboard.press("Enter")
    page.locator("#answer .card, #answer .notice").first.wait_for()


def typed_form(page):
    for details in ("#correct", "#correct .editor > details"):
        page.locator(details).evaluate("details => details.open = true")
    return page.locator("#correct").get_by_label("The right form")


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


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
    assert {site.post(route, PAIR, **headers)[0] for route in PAGE_ROUTES} == {403}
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
        assert {site.post(route, PAIR)[0] for route in WRITING} == {403}
    assert contents(tmp_path) == before


def test_the_flag_needs_a_folder_and_loopback(folder):
    with pytest.raises(gsgdsl.GsgError, match="anyone on the network"):  # before it listens
        Server(Folder(folder, None, may_write=True), "0.0.0.0", 0)
    assert "needs a project's folder" in gsgc("serve", folder / "m", "--write", status=2).stderr


def test_an_answer_marks_its_slots_and_its_tree_leads_to_the_authors_rules(page, expect):
    enter(page, "Set a timr for 2 hours and 5 minutes")
    expect(page.locator(".answer .slot")).to_have_text(["2hours", "5minutes"])
    expect(page.locator(".answer .sentence .corrected")).to_have_text(["timr"])
    expect(page.locator(".legend")).to_contain_text("timr → timer corrected: read as another")
    assert '\n  "call": "timer",\n' in page.locator(".answer .form").inner_text()
    page.get_by_text("Tree", exact=True).click()
    tree = page.locator(".diagram")
    expect(tree.locator("path")).to_have_attribute("d", re.compile("^M"))
    number = tree.get_by_role("button", name="Number").first
    over, word = number.bounding_box(), tree.locator(".foot", has_text="2").bounding_box()
    assert over["y"] < word["y"]
    assert word["x"] < over["x"] + over["width"] / 2 < word["x"] + word["width"]
    assert all(name.isalpha() for name in tree.get_by_role("button").all_inner_texts())
    assert tree.locator("[tabindex='0']").count() == 1
    tree.locator("[tabindex='0']").focus()
    press(page, "ArrowDown ArrowDown ArrowDown Enter")
    expect(page.locator("#grammar .current")).to_contain_text("Argument:$a+ separated by Link?")
    page.get_by_role("button", name="Close").click()


def test_a_long_tree_fits_a_phone_and_folds(page, expect):
    page.set_viewport_size({"width": 360, "height": 700})
    enter(page, "Could you set a timer for 1 hour and 15 minutes and 30 seconds please")
    page.get_by_text("Tree", exact=True).click()
    rows = page.locator(".outline .row:visible")
    expect(rows.nth(3)).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    rows.first.get_by_label("Fold").click()
    expect(rows).to_have_count(1)
    page.set_viewport_size({"width": 1280, "height": 720})


def test_text_stays_text_and_arabic_runs_leftwards(page, expect):
    enter(page, "Note that <hr> is free")
    expect(page.locator(".answer .form")).to_contain_text("<hr>")
    assert page.locator("hr").count() == 0
    words = [{"text": "شغل"}, {"text": "الضوء"}]
    node = {"category": "A", "rule": "", "start": 0, "end": 2, "children": []}
    script = """async (drawing) => {
        const figure = document.body.appendChild((await import("./tree.js")).tree(drawing));
        const places = [...figure.querySelectorAll(".foot")].map((word) => word.offsetLeft);
        figure.remove();
        return places;
    }"""
    first, second = page.evaluate(script, {"words": words, "derivation": node})
    assert first > second


def test_the_address_has_the_sentence_and_an_old_answer_never_stays(page, expect):
    enter(page, "Heat the hall")
    held = []
    page.route("**/reading", lambda route: held.append(route), times=1)
    page.get_by_label("Sentence", exact=True).fill("Light the study")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_have_text("Parsing…")
    eventually(lambda: page.title() and held)[0].continue_()
    expect(page.locator(".answer .intent")).to_have_text("light")
    page.go_back()
    expect(page.locator(".answer .intent")).to_have_text("heat")
    page.reload()
    expect(page.locator(".answer .slot")).to_have_text("hallroom")


def test_a_declined_sentence_is_told_why_and_its_guess_is_not_saved_unasked(page, expect, folder):
    before = contents(folder)
    enter(page, "what is the capital of France")
    expect(page.locator("#answer .notice")).to_contain_text("off topic")
    assert "--" not in page.locator("#answer").inner_text()
    expect(page.locator(".answer, .guess .form:visible")).to_have_count(0)
    page.get_by_role("button", name="Add to the data").dblclick()
    expect(page.locator("#correct .notice")).to_contain_text(
        "Look again before it is saved.This is only a guess"
    )
    typed_form(page).fill('{"call": "timer", "args": {"minuts": 5}}')
    expect(page.locator("#correct .notice")).to_contain_text("did you mean minutes?")
    typed_form(page).fill('{"call": ')
    expect(page.locator("#correct .actions")).to_contain_text("Mend the form first.")
    assert contents(folder) == before


def test_the_visible_sentence_is_saved_once_and_the_score_shows_what_it_did(page, expect, folder):
    before = contents(folder)
    page.get_by_role("link", name="Score").click()
    expect(page.locator(".history")).to_contain_text("6 of 7")
    expect(page.locator("#score tr", has_text="stop")).to_contain_text("50% of 2")
    page.get_by_label("Threshold").fill("1")
    expect(page.locator("#score")).to_contain_text("0% are answered (0).")
    page.locator(".mistake").get_by_role("link", name="Quit the timer").click()
    page.locator("#answer .card").wait_for()
    typed_form(page).fill(PAIR["logical_form"])
    enter(page, "Quit the timer now")
    page.get_by_role("button", name="Check").click()
    expect(page.locator("#correct .notice.good")).to_contain_text("Add the pair")
    page.get_by_label("Sentence", exact=True).fill("Quit the timer, please")
    page.get_by_role("button", name="Add to the data").dblclick()
    expect(page.locator("#toast")).to_contain_text("Added as train.tsv:37")
    expect(page.locator("#status")).to_contain_text("100% of 7 right (1 fixed, 0 broken)")
    assert page.locator(".notice.error").count() == 0
    line = WRONG.replace("Quit the timer", "Quit the timer, please").encode()
    assert contents(folder) == before | {"train.tsv": before["train.tsv"] + line}


def test_a_sentence_is_labelled_by_keyboard_then_edited_deleted_and_restored(page, expect, folder):
    def last_form():
        return json.loads((folder / "train.tsv").read_text().splitlines()[-1].split("\t")[1])

    before = contents(folder)
    page.get_by_role("link", name="Label").click()
    expect(page.locator("#label .selectable")).to_be_focused()
    press(page, "i t i Enter Home Shift+End Delete End ArrowLeft m i n Enter Enter")
    expect(page.locator("#label")).to_contain_text("Nothing is waiting")
    assert last_form() == {"call": "timer", "args": {"minutes": 5}}
    page.get_by_role("link", name="Pairs").click()
    page.get_by_label("Search").fill("nudge timer")
    expect(page.locator("#pairs .pair")).to_have_count(1)
    page.get_by_role("button", name="Edit").click()
    page.locator("#pairs [data-at='0']").drag_to(page.locator("#pairs [data-at='1']"))
    page.get_by_role("option", name="hours").wait_for()
    press(page, "t e x t Enter Control+Enter")
    expect(page.locator("#toast")).to_contain_text("Saved as train.tsv:38")
    assert last_form()["args"] == {"text": "Nudge me", "minutes": 5}
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("#pairs")).to_contain_text("No pair has those words")
    assert contents(folder) == before
    page.keyboard.press("Control+z")
    expect(page.locator("#pairs .pair")).to_contain_text("Nudge me")


def test_a_typed_value_loses_no_click_and_a_form_for_another_sentence_is_doubted(
    page, expect, folder
):
    before, editor = contents(folder), page.locator("#correct")
    enter(page, "Heat the hall to 12 degrees")
    typed_form(page)
    editor.get_by_role("button", name="Remove degrees").click()
    editor.get_by_role("button", name="Add a slot").click()
    press(page, "d e g Enter 1 9")
    editor.get_by_label("Value of room").click(click_count=3)
    page.keyboard.type("study")
    expect(typed_form(page)).to_have_value(re.compile(r'"room": "study",\s+"degrees": 19'))
    enter(page, "Stop the music now")
    editor.get_by_role("button", name="Add to the data").click()
    expect(editor.locator(".notice")).to_contain_text("is saved.This form was made for another")
    editor.get_by_role("button", name="Start afresh").click()
    expect(editor.locator(".intent")).to_have_text("stop")
    assert contents(folder) == before


def test_a_dialogue_goes_on_from_its_form_and_a_form_becomes_sentences(page, expect):
    page.get_by_role("link", name="Dialogue").click()
    page.get_by_text("Time and names").click()
    page.get_by_label("Names").fill("room: attic, wine cellar")
    for turn in ("Heat the wine cellar to 12 degrees", "make that 14"):
        page.get_by_label("Your turn").fill(turn)
        page.keyboard.press("Enter")
    expect(page.locator(".turn").nth(1)).to_contain_text("14degreesroom = wine cellar")
    enter(page, "Heat the hall to 12 degrees")
    page.get_by_role("link", name="Say it in other words").click()
    page.locator("#generate").get_by_label("Value of degrees").fill("17")
    page.keyboard.press("Tab")
    expect(page.locator(".sayings li").first).to_contain_text("17")


def test_the_status_tells_a_broken_test_file_from_a_broken_grammar(page, expect, site, folder):
    (folder / "test.tsv").write_text("Stop\t{\n")
    expect(page.locator("#status.flawed")).to_contain_text("no score: test.tsv has errors")
    good = (folder / "commands.gsg").read_text()
    (folder / "commands.gsg").write_text(good + "Extra -> Missing\n")
    expect(page.locator("#status.failed")).to_contain_text("the last good model")
    page.locator("#problems .error button").click()
    expect(page.locator("#grammar .current.error")).to_have_text("Extra -> Missing")
    assert site.post("/parse", {"sentence": "stop"})[1]["parses"]
    (folder / "test.tsv").unlink()
    enter(page, "enough is enough")
    (folder / "commands.gsg").write_text(
        good + 'extend Call -> "enough is enough" for {call("end")}\n'
    )
    expect(page.locator(".answer .form")).to_have_text('{"call": "end"}')
    expect(page.locator("#problems .error")).to_have_count(0)


def test_a_project_of_tools_can_begin_with_no_pairs(tmp_path):
    (tools := tmp_path / "tools.json").write_text(json.dumps(assistant.TOOLS))
    gsgc("new", folder := tmp_path / "p", "--from", tools)
    readme = folder / "README.md"
    readme.write_text(readme.read_text().replace(" --vectors auto", ""))
    calls = [{"intent": "lights", "slots": [{"name": "on", "start": 2, "end": 3}]}]
    with served(folder, "--write") as site:
        eventually(lambda: site.get("/project")[1]["status"] == "ready")
        pair = {"sentence": "hall lights off", "logical_form": ""}
        shown = site.post("/project/review", pair | {"calls": calls})[1]
        assert sorted(shown["calls"][0]["slots"][0]["values"]) == ["false", "true"]
        assert shown["warnings"] == ["The schema requires room."]
        pair["logical_form"] = '{"name": "lights", "arguments": {"room": "hall", "on": false}}'
        assert site.post("/project/pairs", pair)[1]["added"] == "added.jsonl:1"
        eventually(lambda: site.get("/project")[1]["pairs"] == 1)
    (line,) = re.findall("^gsgc (train .*)", readme.read_text(), re.MULTILINE)
    gsgc(*line.split(), cwd=folder)


def test_a_nested_order_is_labelled_by_keyboard(page, expect, tmp_path):
    pairs = assistant.pairs(assistant.salad_order, 12)
    (data := tmp_path / "train.tsv").write_text("".join(f"{p.sentence}\t{p.logical_form}\n" for p in pairs))  # fmt: skip
    (tmp_path / "README.md").write_text("gsgc train auto train.tsv --without calibration\n")
    (tmp_path / "taught.jsonl").write_text(json.dumps({
        "sentence": "big salad plus two salad without figs",
        "logical_form": "(ORDER (SALAD (SIZE BIG)))",
    }))  # fmt: skip
    with served(tmp_path, "--write") as site:
        own = page.context.browser.new_page()
        own.goto(site.url + "#label")
        expect(own.locator("#label .selectable")).to_be_focused()
        press(own, "p s Enter End ArrowLeft ArrowLeft ArrowLeft c o Enter")
        press(own, "p n Enter End f r Enter Enter")
        expect(own.locator("#label")).to_contain_text("Nothing is waiting")
        own.close()
    form = "(ORDER (SALAD (SIZE BIG)) (SALAD (COUNT 2) (NOT (FRUIT FIGS))))"
    assert data.read_text().splitlines()[-1].split("\t")[1] == form
