"""Each limit, in a process whose memory and time are capped."""

import gzip
import os
import subprocess
import sys

import pytest

import gsgdsl
from support.command import gsgc

resource = pytest.importorskip("resource")
NESTING = 'gsg 1\nnotation term\nstart S\nS -> "a" for a\n  -> "f" S:$x for f($x)\n  -> S:$a S:$b for g($a, $b)\n'


def capped(*arguments, status=1, stdin="", **variables):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", **variables}
    run = gsgc(*arguments, status=status, stdin=stdin, preexec_fn=cap, env=environment)
    return run.stdout + run.stderr


@pytest.fixture(scope="module")
def model(write):
    pairs = [gsgdsl.Example("f a", "f(a)"), gsgdsl.Example("a a", "g(a,a)")]
    gsgdsl.compile(write(NESTING)).train(pairs).save(path := write("", "m"))
    return path


def test_a_long_sentence_is_refused_until_the_limit_is_raised(model):
    sentence = "f " * 300 + "a"
    assert "more than 250 words (set GSG_MAX_WORDS" in capped(
        "parse", model, stdin=sentence, status=0
    )
    assert "f(" * 300 in capped("parse", model, stdin=sentence, status=0, GSG_MAX_WORDS="400")


def test_a_deep_form_is_refused_until_the_limit_is_raised(model, write):
    data = write("f " * 220 + "a\t" + "f(" * 220 + "a" + ")" * 220, "d")
    assert "200 levels of nesting (set GSG_MAX_DEPTH" in capped("eval", model, data)
    assert "F1 100.0" in capped("eval", model, data, status=0, GSG_MAX_DEPTH="600")
    assert "levels of nesting" in capped("generate", model, stdin="(" * 10**5, GSG_MAX_DEPTH="600")


def test_a_very_deep_parse_reaches_no_recursion_error(model):
    said = capped("explain", model, "f " * 600 + "a", status=0, GSG_MAX_WORDS="1000")
    assert "f(" * 600 in said


def test_a_long_line_is_refused(model, write):
    assert "d:2: error: the line has more than 1048576 bytes (set GSG_MAX_LINE" in capped(
        "eval", model, write("a\ta\n" + "a" * 2**21, "d")
    )


def test_a_large_file_is_refused_unread(model, write):
    os.truncate(path := write("a\ta\n", "d"), 2**31)
    assert "set GSG_MAX_FILE" in capped("eval", model, path)
    assert "set GSG_MAX_FILE" in capped("parse", path)


def test_a_model_that_unpacks_too_far_is_refused(write):
    path = write(gzip.compress(bytes(2**24)), "m")
    assert "set GSG_MAX_FILE" in capped("parse", path, GSG_MAX_FILE=str(2**20))


def test_a_hard_search_stops_at_its_limit(model):
    said = capped(
        "parse", model, "--json", "-k", 1000, "--max-steps", 10**4, stdin="a " * 60, status=0
    )
    assert '"exact": false' in said


def test_a_limit_that_is_no_number_is_refused(model):
    assert "GSG_MAX_WORDS must be" in capped("parse", model, stdin="a", GSG_MAX_WORDS="many")


@pytest.mark.skipif(sys.platform != "linux", reason="reads the size of the process from /proc")
def test_a_failed_allocation_in_c_is_an_exception(model):
    script = f"""
import gsgdsl, resource
model = gsgdsl.load({str(model)!r})
model.parse("a")
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 2**25, size + 2**25))
try:
    model.parse("a " * 100, 100_000, max_steps=10**12)
except MemoryError as problem:
    print(problem, model.parse("f a")[0].logical_form)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.stdout == "the parser ran out of memory f(a)\n", run.stderr
