"""The shipped value libraries, by their own examples and by the phrases in values/.

A line there is a category, a phrase and its value. A phrase with no value must have none.
"""

from functools import cache
from pathlib import Path

import pytest

from gsgdsl.checking.value_examples import check_value_examples, shown
from gsgdsl.language.syntax.gather import gather_text
from gsgdsl.toolchain.passes import front_end
from gsgrt.values.chart import Chart

LIBRARIES = {
    "de": "german_values",
    "en": "english_values",
    "es": "spanish_values",
    "fr": "french_values",
}


@cache
def spec_of(language):
    text = f'gsg 1\nnotation term\nimport {LIBRARIES[language]}\nstart S\nS -> "x" for x\n'
    return front_end(gather_text(text))[0]


@pytest.mark.parametrize("language", LIBRARIES)
def test_the_examples_of_the_rules(language):
    results = list(check_value_examples(spec_of(language)))
    failures = [f"{text}: {failure}" for _, text, failure in results if failure]
    assert results
    assert not failures, "\n".join(failures)


@pytest.mark.parametrize("language", LIBRARIES)
def test_the_phrases(language):
    spec, path = spec_of(language), Path(__file__).with_name("values") / f"{language}.tsv"
    chart, lines = Chart(spec.values, spec.splitter), path.read_text("utf-8").splitlines()
    cases = [line.split("\t") for line in lines if not line.startswith("#")]
    failures = [
        f"{category} {phrase!r} is {value!r}, not {expected!r}"
        for category, phrase, expected in cases
        if (value := shown(chart, phrase, category=category)) != expected
    ]
    assert cases
    assert not failures, "\n".join(failures)
