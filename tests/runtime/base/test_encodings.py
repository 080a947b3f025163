"""The sentences are model-labelled."""

import re
import warnings

import pytest

import gsgdsl
from gsgdsl.cli.base.terminal import input_lines
from gsgrt.base.files import read_lines
from gsgrt.inputs.conllu import read_conllu
from support.conllu import conllu


def heard(path):
    """The lines, if they are read, and all that is said about them."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return list(read_lines(path)), [str(warning.message) for warning in caught]
        except gsgdsl.GsgError as problem:
            return None, [str(problem)]


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [
        ("Note that the café is shut", "mac_roman", "Mac Roman"),
        ("Note that it\u2019s late", "mac_roman", "Mac Roman"),
        ("mañana", "mac_roman", "Mac Roman"),
        ("école", "mac_roman", "Mac Roman"),
        ("Zapisz że kupię mąkę", "cp1250", "Windows-1250"),
        ("Zapisz że kupię mąkę", "iso8859_2", "ISO 8859-2"),
        ("kupię", "cp1250", "Windows-1250"),
        ("Zapiš že přijdu večer", "cp1250", "Windows-1250"),
        ("mutfağ\u0131n \u0131ş\u0131ğ\u0131n\u0131 aç", "cp1254", "Windows-1254"),
        ("įjunk šviesą virtuvėje", "cp1257", "Windows-1257"),
        ("Küche heizen für später", "cp850", "DOS code page 850"),
        ("да", "cp1251", "Windows-1251"),
        ("включи свет", "koi8_r", "KOI8-R"),
        ("άναψε το φως", "cp1253", "Windows-1253"),
        ("הדלק את האור", "cp1255", "Windows-1255"),
        ("أشعل الضوء", "cp1256", "Windows-1256"),
        ("เปิดไฟในครัว", "cp874", "Windows-874"),
        ("打开厨房的灯", "gb2312", "GB 2312"),
        ("打開廚房的燈", "big5", "Big5"),
        ("台所の電気をつけて", "shift_jis", "Shift JIS"),
        ("부엌 불을 켜 주세요", "euc_kr", "EUC-KR"),
    ],
)
def test_another_code_page_is_named_with_a_word_in_it(write, text, encoding, name):
    (message,) = heard(write(f"plain\n{text}\tf(a)\n".encode(encoding), "data"))[1]
    assert "data:2: " in message
    assert re.search(rf'{name} \("(.*?)"\)', message)[1] in text


@pytest.mark.parametrize(
    "text",
    [
        "Où est la forêt, s\u2019il vous plaît ? À côté",
        "¿Qué mañana? 1ª nº 5",
        "it\u2019s “so” 5°C 3 m² £5 €6 ½ µm",
        "São João não",
        "Þórður á Ísafirði",
        "CAFÉs, STRAßE, blåbærsyltetøy, hääyö",
    ],
)
def test_windows_1252_is_read_with_at_most_one_warning(write, text):
    lines, said = heard(write(f"{text}\n".encode("cp1252") * 3, "data"))
    assert lines == [text] * 3
    assert len(said) <= 1


def test_a_later_line_can_settle_the_code_page(write):
    assert heard(write("it\u2019s\ncafé\nGrüße\n".encode("cp1252"), "data"))[1] == []


def test_a_fence_around_sentences_keeps_their_line_numbers(write):
    path = write("```text\nsay ```this```\n```\n", "lines")
    assert list(input_lines(path, [])) == ["", "say ```this```", ""]


def test_trees_may_be_in_a_fence(write):
    text = conllu("Chopin/PROPN/2/nsubj swims/VERB/0/root")
    (tree,) = read_conllu(write(f"```conllu\n{text}```\n", "trees"))
    assert tree.text == "Chopin swims"
