"""Made-up names of people and places, and commands that say them."""

import json
import random

import gsgdsl

SYLLABLES = [a + b + c for a in "bdfgklmnprstvz" for b in "aeiou" for c in ("", "l", "n", "r")]
COMMANDS = {
    "call": ["call {person}", "please ring {person} now", "get {person} on the phone", "dial {person} for me"],
    "route": ["drive to {place}", "how do I get to {place}", "show the way to {place} please"],
    "meet": ["meet {person} in {place}", "set up a meeting in {place} with {person}", "I want to see {person} at {place}"],
    "find": ["where is {person}", "where is {place}", "find {person}", "look up {place}"],
    "stop": ["hang up", "end the call", "stop the directions", "cancel that please"],
}  # fmt: skip
SLOTS = "person", "place"


def made_up(count, seed=0):
    """Different names, of one to three words."""
    rng, names = random.Random(seed), {}
    while len(names) < count:
        sizes = [rng.choice((2, 3)) for _ in range(rng.choice((1, 2, 2, 2, 3)))]
        names[" ".join("".join(rng.choices(SYLLABLES, k=n)).title() for n in sizes)] = None
    return list(names)


def lexicon(names):
    """Each name stands for an id, and they are people and places in turn."""
    return "".join(f"{name}\tid{n}\t{SLOTS[n % 2]}\n" for n, name in enumerate(names))


def pairs(names, count, seed=0):
    rng = random.Random(seed)
    for _ in range(count):
        template = rng.choice(COMMANDS[kind := rng.choice(list(COMMANDS))])
        said = [slot for slot in SLOTS if f"{{{slot}}}" in template]
        numbers = {slot: rng.randrange(SLOTS.index(slot), len(names), 2) for slot in said}
        form = {"intent": kind} | {slot: f"id{n}" for slot, n in numbers.items()}
        sentence = template.format(**{slot: names[n] for slot, n in numbers.items()})
        yield gsgdsl.Example(sentence, json.dumps(form))
