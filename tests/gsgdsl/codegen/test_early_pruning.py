"""A grammar with schemas gives just those forms of the same grammar without them that obey."""

import itertools

import pytest

from support.fixed_words import source, spec_of, trained
from support.oracle import obeys

TERMS = r"""
S -> Bag -> Bag:$x "u" for f($x) -> Bag:(h{...$a}) "v" for g{...$a}
  -> Atom:$xs+ for {...$xs}
  -> "u" Atom:$xs+ for \x. {...$xs} -> "v" Some:...$xs+ for k(h{...$xs})
Bag  -> Atom:$x for h{$x} -> Bag:(h{...$a}) Atom:$x "u" for h{...$a, $x}
     -> "u" Some:...$a+ for h{...$a}
Some -> Atom:$x for {$x} -> "v" Bag:$x for {$x}
Atom -> "a" for a -> "b" for b
"""
JSON = """
S -> Object -> Object:$xs+ separated by "u" for {h{...$xs}} -> "v" Object:$xs+ for {g([...$xs])}
  -> "u" Field:$xs+ for {g({...$xs})}
Object -> Field:$x for {$x} -> Object:$a Field:$x "v"? for {...$a, $x}
Field  -> "a" for a(1) -> "b" for b(1) -> "u" "v" Object:$x for h($x)
"""
GRAMMARS = {
    "term": (TERMS, "schema h: a+, b, h?\nschema {}: a, b* distinct\nschema g: a*"),
    "json": (JSON, "schema h: a, b, h?\nschema {}: (a | g | h), b?\nschema g: b, _?"),
}


def found(model, words):
    searcher = model._searcher
    search = searcher.search(searcher.read(model._tables.splitter.split(" ".join(words))), 999)
    assert search.exact
    return {one.form for one in search.candidates}


@pytest.mark.parametrize("notation", GRAMMARS)
def test_no_form_that_obeys_is_lost(write, notation):
    rules, schemas = GRAMMARS[notation]
    rules += 'S -> "one" for 1\n'
    path = write(source(rules + schemas, notation))
    strict, free = (trained(one, ("one", "1")) for one in (path, write(source(rules))))
    spec, kept, dropped = spec_of(path), 0, 0
    for words in (w for count in range(1, 6) for w in itertools.product("abuv", repeat=count)):
        every = found(free, words)
        obeying = {form for form in every if obeys(spec, form)}
        assert found(strict, words) == obeying, words
        kept, dropped = kept + len(obeying), dropped + len(every - obeying)
    assert min(kept, dropped) > 30
