"""Long sentences and wide frames, for speed.py."""

import json
import math
import random
import warnings

from measuring import cpu_timed, known

import gsgdsl

COUNTS, SIZES = ("one", "two", "three"), ("small", "large")
TOPPINGS = ["ham", "pepperoni", "onions", "chicken", "bacon", "anchovies", "olives", "basil", "peppers", "mushrooms", "sausage", "pineapple", "spinach", "tomatoes", "beef", "broccoli"]  # fmt: skip


def long_order(count):
    """Eight words for each kind of pizza."""
    rng, said, meant = random.Random(count), [], []
    for number in range(count):
        size, toppings = SIZES[number % 2], rng.sample(TOPPINGS, 2)
        said.append(f"{COUNTS[number % 3]} {size} pizzas with {' and '.join(toppings)}")
        slots = " ".join(f"(TOPPING {topping.upper()})" for topping in toppings)
        meant.append(f"(PIZZAORDER (NUMBER {number % 3 + 1}) (SIZE {size.upper()}) {slots})")
    return gsgdsl.Example(" and ".join(said), f"(ORDER {' '.join(meant)})")


def orders(corpora):
    warnings.simplefilter("ignore")
    grammar, folder = gsgdsl.compile("auto"), corpora / "pizza"
    model = grammar.train(grammar.read_examples(folder / "train.tsv"), jobs=1, **known(folder))
    times = {}
    for count in (4, 8, 11, 16, 31):
        order = long_order(count)
        (outcome,) = model.evaluate([order], min_confidence=0).outcomes
        parsing, explaining = (
            min(cpu_timed(call, order.sentence)[1] for _ in range(3))
            for call in (model.parse, model.explain)
        )
        times[words := len(order.sentence.split())] = parsing
        print(
            f"{count} orders, {words} words: {'right' if outcome.correct else 'WRONG'} in "
            f"{1000 * parsing:.0f} ms; explain takes {explaining / parsing:.2f} times that"
        )
    *_, shorter, _, longest = times
    power = math.log(times[longest] / times[shorter], longest / shorter)
    print(f"  from {shorter} to {longest} words, time grows as the power {power:.1f} of the length")


def frames_with(slots, said, count):
    """Made-up pairs. Each names some slots, and half of the slots take any text."""
    rng = random.Random(0)

    def word():
        return "".join(rng.choice("bdfgklmnprstvz") + rng.choice("aeiou") for _ in range(3))

    values = {word(): [word() for _ in range(5 if n % 2 else 300)] for n in range(slots)}
    for _ in range(count):
        frame = {slot: rng.choice(values[slot]) for slot in rng.sample(list(values), said)}
        sentence = " ".join(f"{slot} {value}" for slot, value in frame.items())
        yield gsgdsl.Example(f"set {sentence}", json.dumps({"intent": "set"} | frame))


def slots():
    def training(*sizes):
        return cpu_timed(gsgdsl.compile("auto").train, list(frames_with(*sizes)), jobs=1)[1]

    training(4, 3, 30)  # imports what training needs
    for label, few, many in (
        ("3 in each of 200 pairs", (4, 3, 200), (40, 3, 200)),
        ("all in each of 30 pairs", (4, 4, 30), (40, 40, 30)),
    ):
        less, more = training(*few), training(*many)
        print(f"40 slots, {label}: train {more:.1f} s, {more / less:.1f} times that of 4 slots")
