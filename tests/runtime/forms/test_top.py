import pytest

from gsgrt.forms.notations import NOTATIONS, FormError, NotationSpec
from gsgrt.forms.notations.patterns import show

TOP = NOTATIONS["top"](NotationSpec("top"))
FORMS = {
    "[IN:A ]": "'IN:A'{}",
    "[IN:A do [SL:Y two  words] and [SL:X 1 ] ]": """'IN:A'{'SL:X'("1"), 'SL:Y'("two words")}""",
    "[IN:A [SL:X 1 ] [SL:Y two words ] ]": """'IN:A'{'SL:X'("1"), 'SL:Y'("two words")}""",
    "[IN:A [SL:X a ] or [SL:X a ] ]": """'IN:A'{'SL:X'("a"), 'SL:X'("a")}""",
    "[IN:A [SL:X [IN:B my home ]]]": "'IN:A'{'SL:X'('IN:B'{})}",
    "[IN:A [SL:X near [IN:B here ] too ] ]": """'IN:A'{'SL:X'("near", 'IN:B'{}, "too")}""",
    r"[IN:A [SL:X \[a\] ] ]": """'IN:A'{'SL:X'("[a]")}""",
    "[SL:X a ]": """'SL:X'("a")""",
}
FAULTS = {
    "": (0, "expected '[IN:', found the end"),
    "play [IN:A ]": (0, "expected '[IN:', found 'play'"),
    "[IN:A [SL:X a ]": (0, "never closed"),
    "[IN:A ] ]": (8, "expected the end of the form, found ']'"),
    "[IN:A [X a ] ]": (6, "expected a label such as"),
    "[ IN:A ]": (0, "expected a label such as"),
    "[IN:A [IN:B ] ]": (6, "an intent holds slots, but IN:A holds IN:B"),
    "[IN:A [SL:X [SL:Y a ] ] ]": (12, "a slot holds words or intents"),
}


@pytest.mark.parametrize("text", FORMS)
def test_a_form_is_read_and_written(text):
    form = TOP.read(text)
    assert show(form) == FORMS[text]
    assert TOP.read(TOP.write(form)) == form


@pytest.mark.parametrize("text", FAULTS)
def test_a_fault_has_its_place(text):
    with pytest.raises(FormError) as caught:
        TOP.read(text)
    assert caught.value.offset == FAULTS[text][0]
    assert FAULTS[text][1] in str(caught.value)


def test_deep_nesting_is_refused():
    with pytest.raises(FormError, match="the form"):
        TOP.read("[IN:A [SL:X " * 5000)
