import pytest

from gsgdsl.web.workbench.merging import merged

BASE = """gsg 1
preterminal Text copies string
Frame
  -> Play:$a for {intent("play"), ...$a}
  -> Rate:$a for {intent("rate"), ...$a}
Play -> Text:$v for $k($v) if $k is (album, song)
Rate -> Text:$v for $k($v) if $k is (stars)
"""
RATE = '  -> Rate:$a for {intent("rate"), ...$a}\n'
NEW_INTENT = RATE, RATE + '  -> Buy:$a for {intent("buy"), ...$a}\nBuy -> Text:$v for item($v)\n'
NEW_SLOT = "(album, song)", "(album, genre, song)"


@pytest.mark.parametrize("theirs", [NEW_INTENT, NEW_SLOT])
@pytest.mark.parametrize(
    "ours",
    [
        ("gsg 1", "gsg 1"),
        ("Play ->", "# Mine\nPlay ->"),
        ("copies string", "copies string up to 3 words"),
        ('"play"), ...$a}', '"play"), ...$a} e.g. "a -> b # c"'),
        ("Frame\n", 'Frame\n  -> "hush" for {intent("stop")}\n'),
        ("song)", "song, year)"),
        ("(stars)\n", '(stars)\nMine -> "x"\n'),
    ],
)
def test_both_sides_changes_are_kept(ours, theirs):
    both = BASE.replace(*theirs).replace(*ours)
    assert merged(BASE, BASE.replace(*ours), BASE.replace(*theirs)) == both


def test_a_change_that_both_made_is_made_once():
    theirs = BASE.replace(*NEW_SLOT)
    ours = theirs.replace("Play -> Text:$v for $k($v)", "Play -> Text:$v for $k($v) # Mine\n ")
    assert merged(BASE, ours, theirs) == ours


def test_where_they_clash_the_users_text_stays():
    ours = BASE.replace("(stars)", "(points)")
    assert merged(BASE, ours, BASE.replace("(stars)", "(marks)")) == ours


def test_a_category_that_they_drop_stays_while_our_rule_uses_it():
    theirs = BASE.replace(RATE, "").replace("Rate -> Text:$v for $k($v) if $k is (stars)\n", "")
    assert merged(BASE, BASE, theirs) == theirs
    text = merged(BASE, BASE + "Mine -> Rate\n", theirs)
    assert "\nRate -> Text" in text
    assert RATE not in text
