"""Deep forms and long sentences, in threads with little stack and under Python's own limit."""

import subprocess
import sys
import threading

import pytest

import gsgdsl
from gsgrt.base.stacks import FRAMES, with_room

NESTING = 'gsg 1\nnotation term\nstart S\nS -> "a" for a\n  -> "f" S:$x for f($x)\n'
PRELUDE = """
import pickle, sys, threading
limit = sys.getrecursionlimit()
import gsgdsl
from gsgdsl import Example, GsgError

def pair(depth):
    return Example("f " * depth + "a", "f(" * depth + "a" + ")" * depth)

def in_small_thread(work):
    threading.stack_size(128 * 1024)
    (thread := threading.Thread(target=work)).start()
    thread.join()
    assert threading.stack_size() == 128 * 1024
"""
WORK = """
def work():
    grammar, deep = gsgdsl.compile("g.gsg"), pair(199)
    open("pairs", "w").write(f"{deep.sentence}\\t{deep.logical_form}\\n")
    pairs = [*grammar.read_examples("pairs"), pair(1)]
    grammar.train(pairs, iterations=2, chains=2, jobs=2).save("model")
    model = pickle.loads(pickle.dumps(gsgdsl.load("model")))
    assert model.evaluate(pairs).correct == 2
    (parse,) = model.parse(pair(249).sentence)
    assert parse.logical_form == pair(249).logical_form
    tree = parse.derivation
    assert str(tree) and repr(tree) and parse._repr_html_() and tree == parse.derivation
    assert str(model.explain(deep.sentence, deep.logical_form))
    assert model.generate(pair(90).logical_form)[0].sentence == pair(90).sentence
    model.generate(deep.logical_form), model.sample(deep.logical_form)
    try:
        model.generate(pair(5000).logical_form)
    except GsgError as problem:
        print("levels of nesting" in str(problem), sys.getrecursionlimit() == limit)
"""


@pytest.fixture(scope="module")
def run(write):
    folder = write(NESTING).parent

    def run(script):
        command = [sys.executable, "-c", PRELUDE + script]
        done = subprocess.run(command, capture_output=True, text=True, cwd=folder, timeout=300)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run


@pytest.mark.parametrize("call", ["work()", "in_small_thread(work)"])
def test_the_deepest_forms_work_and_leave_the_recursion_limit_alone(run, call):
    assert run(WORK + call) == "True True\n"


def test_the_engine_itself_stops_short_of_the_end_of_the_stack(run):
    script = """
from gsgrt.engine.native import TOO_DEEP
from gsgrt.forms.terms import Kind, name
model = gsgdsl.compile("g.gsg").train([pair(1)], chains=1)
searcher, f = model._searcher, model._searcher.intern(name("f"))
form = searcher.intern(name("a"))
for _ in range(990):
    form = searcher.call("new_term", Kind.APPLY, 0, 0, [f, form], 2)

def status(depth):
    return searcher.search(searcher.read(model._tables.splitter.split(pair(depth).sentence)), 1).status

def work():
    print(status(3), status(500) == TOO_DEEP, status(3))
    print(searcher.lib.gsg_weigh_form(searcher.handle, form, searcher.ffi.new("double *")))

in_small_thread(work)
"""
    assert run(script) == "0 True 0\n-2\n"


def test_a_deputy_ends_with_its_thread(run):
    script = """
from gsgrt.base.stacks import with_room
seen = []
in_small_thread(lambda: seen.extend(with_room(threading.current_thread)() for _ in "ab"))
seen[0].join(30)
print(seen[0] is seen[1], threading.active_count())
"""
    assert run(script) == "True 1\n"


def test_the_last_thread_to_leave_puts_the_limit_back():
    before, entered, may_leave = sys.getrecursionlimit(), threading.Event(), threading.Event()
    other = threading.Thread(target=with_room(lambda: (entered.set(), may_leave.wait(30))))
    with_room(lambda: (other.start(), entered.wait(30)))()
    assert sys.getrecursionlimit() >= FRAMES
    may_leave.set()
    other.join()
    assert sys.getrecursionlimit() == before


def test_endless_recursion_is_our_error():
    def endless():
        endless()

    before = sys.getrecursionlimit()
    with pytest.raises(gsgdsl.GsgError, match="nested too deeply"):
        with_room(endless)()
    assert sys.getrecursionlimit() == before
