"""Numbers, times, dates and durations as people type them."""

import datetime
import subprocess
import sys
from decimal import Decimal
from functools import cache

import pytest
from babel.dates import format_date, format_time
from babel.numbers import format_decimal
from hypothesis import given, settings, strategies
from unicode_rbnf import RbnfEngine

import gsgdsl
from gsgdsl.language.locales import conventions
from gsgdsl.language.locales.regions import locale_of, locales_of
from gsgrt.inputs.values import VALUES, ValueReader
from gsgrt.inputs.words import Splitter

LANGUAGES = ["en", "de", "es", "fr", "it", "nl", "pt", "pl", "ru", "tr", "ja"]
engine = cache(RbnfEngine.for_language)


@cache
def reader(code):
    tables = conventions(locales_of(code)) if code else ()
    return ValueReader(Splitter(True, list("?.,$"), ["'s"], False, code, *tables))


def values(code, kind, text):
    return [own.text for own in reader(code).find(kind, reader(code).splitter.split(text), 12)]


@pytest.mark.parametrize("code", LANGUAGES)
@settings(max_examples=40)
@given(strategies.integers(-200, 2000) | strategies.integers(0, 10**9))
def test_a_number_that_the_library_spells_is_read_back(code, number):
    assert values(code, "number", engine(code).format_number(number).text) == [str(number)]


@pytest.mark.parametrize("code", ["en", "en-IN", "de", "de-CH", "fr", "ru"])
@settings(max_examples=25)
@given(strategies.decimals(-(10**8), 10**8, places=2).filter(bool))
def test_a_figure_that_the_library_writes_is_read_back(code, number):
    text = format_decimal(number, locale=locale_of(code))
    assert list(map(Decimal, values(code, "number", text))) == [number]


@pytest.mark.parametrize("code", ["en", "en-GB", "de", "es", "fr", "fi", "da"])
@settings(max_examples=15)
@given(strategies.dates(datetime.date(1970, 1, 1), datetime.date(2060, 1, 1)))
def test_a_date_that_the_library_writes_is_read_back(code, day):
    for width in ("short", "medium", "long"):
        text = format_date(day, width, locale_of(code))
        assert values(code, "date", text) == [day.isoformat()], text


@pytest.mark.parametrize("code", ["en", "en-GB", "de", "fr-CA", "fi", "da", "id"])
@settings(max_examples=15)
@given(strategies.times())
def test_a_time_that_the_library_writes_is_read_back(code, time):
    text = format_time(time, "short", locale=locale_of(code))
    assert values(code, "time", text) == [f"{time:%H:%M}"], text


@pytest.mark.parametrize(
    ("code", "kind", "value", "text"),
    [
        ("fi", "time", "15:30", "15.30"),
        ("de", "time", "15:30", "15:30"),
        ("und-FI", "date", "2025-06-02", "2.6.2025"),
        ("und-US", "date", "--06-02", "6/2"),
        ("und-GB", "duration", "PT1H30M", "1 h 30 min"),
    ],
)
def test_a_value_is_said_as_its_region_writes_it(code, kind, value, text):
    assert next(reader(code).sayings(kind, value, 12)) == text


@pytest.mark.parametrize("code", ["de-XY", "xx-GB", "und-XY", "-GB", "de-", "dé-GB"])
def test_a_code_needs_a_known_language_and_a_known_region(code):
    assert locales_of(code) is None


@pytest.mark.parametrize(
    ("code", "kind", "text", "found"),
    [
        ("", "number", ".5 05 -.5 2.50 1,000 31,2 \u0665 seven", "0.5 5 -0.5 2.50 1000 31.2 5"),
        ("en", "number", "+5 and -0 or 2.50", "5 0 2.5"),
        ("en", "number", "1½ or 1 1/2 or three quarters", "1.5 1.5 0.75"),
        ("en", "number", "1 200 or 12,34,567 or 1.5 million or $5k or -$5", "1200 1234567 1500000 5000 -5"),
        ("en", "number", "40% 20°C 10min 12-minute 21st", "40 20 10 12 21"),
        ("en", "number", "3,4", "3 4"),
        ("en", "number", "3,4 minutes", ""),
        ("en", "number", "ten minus four", "10 4"),
        ("en", "number", "two 12 inch", "2 12"),
        ("en", "number", "555 123 4567", "555 123 4567"),
        ("en", "number", "3d b2b v1.2.3 5-10 1/3 hundreds", ""),
        ("de", "number", "3,4 oder 1.200 oder minus drei Komma fünf", "3.4 1200 -3.5"),
        ("fr", "number", "vingt pour cent", "20"),
        ("fr", "number", "pour cent vingt minutes", "120"),
        ("en", "time", "at 3:30pm or half past six or 12 am or noon", "15:30 06:30 00:00 12:00"),
        ("en", "time", "eleven forty-five pm or 8 in the evening", "23:45 20:00"),
        ("en", "time", "25:00 or 3:75 or five to six or 5 minutes", ""),
        ("de", "time", "halb acht oder 8 Uhr abends", "07:30 20:00"),
        ("fr", "time", "huit heures moins le quart ou 15h30", "07:45 15:30"),
        ("fi", "time", "klo 15.30 tai 9.05 tai 15:30 tai 7.15.30", "15:30 09:05 15:30 07:15:30"),
        ("fi", "time", "15.3. tai 15.03.2025 tai 25.30 tai 15.75 tai 1.30 tuntia", ""),
        ("da", "time", "kl. 8.30 om aftenen", "20:30"),
        ("en", "time", "15.30", ""),
        ("de-FI", "time", "halb acht oder 15.30", "07:30 15:30"),
        ("de-US", "date", "3/5/2024 oder 5. März", "2024-03-05 --03-05"),
        ("und-GB", "date", "3/5/2024 or 5 March", "2024-05-03"),
        ("und-GB", "number", "1,5 or 2.5 or seven", "1.5 2.5"),
        ("es", "time", "ocho y media", "08:30"),
        ("en", "date", "March 5th, 2024 or the twenty-first of June or May 2020", "2024-03-05 --06-21 2020-05"),
        ("en", "date", "Feb 30 or Feb 29 2023 or may I", ""),
        ("en", "duration", "an hour and a half or 90 minutes or 1h30", "PT1H30M PT1H30M PT1H30M"),
        ("en", "duration", "3 weeks or 1.5 days", "P3W P1DT12H"),
        ("en", "duration", "-5 minutes or 5-10 minutes or 5 minutes 10 minutes", ""),
    ],
)  # fmt: skip
def test_a_text_has_these_values(code, kind, text, found):
    assert values(code, kind, text) == found.split()


PIECES = "0 1 12 007 2024 ½ ² \u0665 - . , / : % ° $ a an and half minus point hundred twenty one hour h pm past may below zero"


@settings(max_examples=200)
@given(strategies.lists(strategies.sampled_from([*PIECES.split(), *" " * 20]), max_size=16))
def test_any_value_can_be_said_and_read_again(pieces):
    for kind in VALUES:
        for value in values("en", kind, "".join(pieces)):
            assert list(reader("en").sayings(kind, value, 12)), (kind, value)


BOOKINGS = """gsg 1
notation term
import english without rules
replace language "en-GB"
preterminal Time copies time
preterminal Date copies date
preterminal Length copies duration
start S
S -> "book" Date:$d "at" Time:$t "for" Length:$l   for book($d, $t, $l)
"""


def test_a_model_copies_and_says_typed_values(write, tmp_path):
    pair = gsgdsl.Example("Book 1 May at 9am for 90 minutes", 'book("--05-01", "09:00", "PT90M")')
    trained = gsgdsl.compile(write(BOOKINGS)).train([pair], chains=1)
    assert trained.underivable == []
    trained.save(path := tmp_path / "m")
    model = gsgdsl.load(path)
    form = model.parse("Book 3/5/2024 at half past six pm for two hours")[0].logical_form
    assert form.replace(" ", "") == 'book("2024-05-03","18:30","PT2H")'
    assert model.parse(model.generate(form)[0].sentence)[0].logical_form == form
    code = f"import sys, gsgdsl; gsgdsl.load({str(path)!r}).parse('5'); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "gsgdsl" in imported and not {"babel", "unicode_rbnf"}.intersection(imported)


@pytest.mark.parametrize(
    ("lines", "advice"),
    [
        ('language "German"', 'write its code: "de"'),
        ('language "xx"', 'there is no language "xx"'),
        ('import english without rules\nlanguage "de"', 'replace language "de"'),
        ("preterminal Time copies time", 'language "en"'),
    ],
)
def test_a_wrong_language_gets_advice(write, lines, advice):
    with pytest.raises(gsgdsl.GsgError, match=advice):
        gsgdsl.compile(write(f'gsg 1\nnotation term\n{lines}\nstart S\nS -> "a" for a\n'))
