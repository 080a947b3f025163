"""Prints the figures on knowledge bases: python tests/benchmarks/triples.py CORPORA [SECTION...]

CORPORA has webnlg/ and nell/. All sentences but WebNLG's are synthetic, and are made here.
"""

import random
import statistics
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent))

from measuring import apart, peak_megabytes, timed

import gsgdsl
from gsgdsl import Example
from gsgrt.engine.weights import PRIORS
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from support.english import TENSES, VERBS, conjugated

TERMS = NOTATIONS["term"](NotationSpec())


def lines(path):
    return path.read_text(encoding="utf-8").splitlines()


def saved(path, rows):
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f"{row}\n" for row in rows)
    return path


def compare(label, model, examples, priors=PRIORS, **scoring):
    for prior in priors:
        s = model.with_knowledge(prior=prior).evaluate(examples, k=5, jobs=2, **scoring)
        cut = sum(not outcome.result.exact for outcome in s.outcomes)
        figures = f"P {s.precision:.1f} R {s.recall:.1f} F1 {s.f1:.1f} area {s.area:.1f}"
        print(f"{label}, {prior}: {figures} ({s.total} sentences, {cut} cut short)")


def induced_types(examples):
    """Each argument of a relation is a type. One is below another that has half of its members."""
    members = defaultdict(set)
    for relation, *arguments in (TERMS.read(e.logical_form).kids for e in examples):
        for position, argument in enumerate(arguments):
            members[relation, position].add(argument)
    name = {slot: f"t{number}" for number, slot in enumerate(members)}
    for slot, own in members.items():
        yield from (f"{TERMS.write(member)} : {name[slot]}" for member in own)
        yield from (
            f"{name[slot]} <: {name[o]}" for o in members if 2 * len(own & members[o]) >= len(own)
        )
        if slot[1]:
            yield f"{TERMS.write(slot[0])} : {name[slot[0], 0]} -> {name[slot]} -> t"


def webnlg(corpora, scratch):
    folder, grammar = corpora / "webnlg", gsgdsl.compile("triples")
    train, dev = (grammar.read_examples(folder / f"{split}.tsv") for split in ("train", "dev"))
    known = {"lexicon": folder / "lexicon.tsv", "beliefs": folder / "beliefs.txt"}
    model, seconds = timed(grammar.train, train, jobs=2, **known)
    print(f"webnlg: trained in {seconds:.0f} s")
    compare("webnlg, no types", model, dev, ["beliefs"])
    model = model.with_knowledge(types=saved(scratch / "types", induced_types(train)))
    compare("webnlg", model, dev)
    stated = {TERMS.read(example.logical_form) for example in dev}
    others = (line for line in lines(known["beliefs"]) if TERMS.read(line) not in stated)
    model = model.with_knowledge(beliefs=saved(scratch / "beliefs", others))
    compare("webnlg, dev triples removed", model, dev, ["beliefs"])


class Nell:
    """Says a belief as a name, a verb and a name. About two relations share each verb."""

    def __init__(self, folder):
        self.rng, self.names, self.senses = random.Random(0), defaultdict(list), Counter()
        for phrase, symbol in (line.split("\t") for line in lines(folder / "lexicon.tsv")):
            self.names[symbol].append(phrase)
            self.senses[phrase] += 1
        facts = (
            [TERMS.write(a) for a in TERMS.read(b).kids] for b in lines(folder / "beliefs.txt")
        )
        self.facts = [tuple(fact) for fact in facts if all(map(self.names.get, fact[1:]))]
        self.rng.shuffle(self.facts)
        relations = [relation for relation, _ in Counter(f[0] for f in self.facts).most_common()]
        self.verbs = {relation: VERBS[n % len(VERBS)] for n, relation in enumerate(relations)}
        self.known = {"lexicon": folder / "lexicon.tsv", "types": folder / "types.txt"}

    def say(self, fact, tense=None):
        first, second = (self.names[symbol][0] for symbol in fact[1:])
        form = "{}({},{})".format(*fact)
        sentence = f"{first} {conjugated(self.verbs[fact[0]], tense or 'present')} {second}"
        return Example(sentence, f"{tense}({form})" if tense else form)

    def is_ambiguous(self, fact):
        return any(self.senses[self.names[symbol][0]] > 1 for symbol in fact[1:])


def nell(corpora, scratch):
    data, grammar = Nell(corpora / "nell"), gsgdsl.compile("triples")
    train, outside, rest = data.facts[:3000], data.facts[3000:4000], data.facts[4000:]
    believed = ("{}({},{})".format(*fact) for fact in set(train + rest) - set(outside))
    beliefs = saved(scratch / "beliefs", sorted(believed))
    model = grammar.train(list(map(data.say, train)), beliefs=beliefs, jobs=2, **data.known)
    compare(
        "nell, ambiguous names", model, [data.say(f) for f in rest if data.is_ambiguous(f)][:1000]
    )
    compare("nell, outside the beliefs", model, list(map(data.say, outside)))
    unnamed = [Example("zyxqa " + e.sentence.removeprefix(data.names[f[1]][0]), e.logical_form) for f in rest[:1000] for e in [data.say(f)]]  # fmt: skip
    compare("nell, unknown subject", model, unnamed, ["beliefs"])
    compare("nell, unknown subject, sets accepted", model, unnamed, ["beliefs"], accept_sets=True)


def morphology(corpora, scratch):
    """Each verb has one relation, and training has it in one tense. No beliefs help."""
    data, facts = Nell(corpora / "nell"), defaultdict(list)
    for fact in data.facts:
        if not data.is_ambiguous(fact):
            facts[fact[0]].append(fact)
    train, test = [], []
    for number, relation in enumerate([r for r in data.verbs if facts[r][4:]][: len(VERBS)]):
        data.verbs[relation] = VERBS[number]
        train += [data.say(fact, TENSES[number % 3]) for fact in facts[relation][:3]]
        test += [data.say(facts[relation][-n], TENSES[(number + n) % 3]) for n in (1, 2)]
    joined = [Example(e.sentence.replace(" ", ""), e.logical_form) for e in test]
    for name in ("morphology", "triples"):
        model = gsgdsl.compile(name).train(train, lexicon=data.known["lexicon"], jobs=2)
        for label, examples in (("", test), (", no spaces", joined)):
            score, seconds = timed(model.evaluate, examples)
            pairs = zip(score.outcomes[::2], score.outcomes[1::2], strict=True)
            verbs = sum(a.correct and b.correct for a, b in pairs)
            print(f"{name}{label}: {score.recall:.1f}% of sentences; {verbs} of {len(VERBS)} verbs right in both other tenses; {1000 * seconds / len(test):.1f} ms each")  # fmt: skip


def invented(number):
    syllables = [c + v for c in "bdfgklmnprstvz" for v in "aeiou"]
    return "".join(syllables[number // 70**place % 70] for place in range(3))


def write_world(folder, count):
    """A third as many entities as beliefs, two to a name, and a few that are in many beliefs."""
    rng, entities = random.Random(0), count // 3

    def name(entity):
        return f"{invented(entity // 2 % 1009)} {invented(2000 + entity // 2 // 7)}"

    def fact(number):
        first, second = number % entities, int(entities * rng.random() ** 4)
        return (first % 10 * 10 + second % 10) + 100 * rng.randrange(2), first, second

    facts = list(map(fact, range(count)))
    saved(folder / "beliefs", ("r{}(e{},e{})".format(*row) for row in facts))
    saved(folder / "lexicon", (f"{name(n)}\te{n}" for n in range(entities)))
    signatures = (f"r{n} : t{n // 10 % 10} -> t{n % 10} -> t" for n in range(200))
    saved(folder / "types", [*signatures, *(f"e{n} : t{n % 10}" for n in range(entities))])
    return [
        Example(f"{name(a)} {conjugated(VERBS[r // 2], 'present')} {name(b)}", f"r{r}(e{a},e{b})")
        for r, a, b in rng.sample(facts, 3000)
    ]


def index_apart(folder):
    files = {part: folder / part for part in ("lexicon", "types", "beliefs")}
    return timed(gsgdsl.compile("triples").index, folder / "index", **files)[1], peak_megabytes()


def parse_apart(folder, examples):
    def opened():
        model = gsgdsl.load(folder / "model")
        model.parse("")
        return model

    model, seconds = timed(opened)
    runs = [timed(model.parse, example.sentence) for example in examples]
    right = sum(bool(r) and r[0].logical_form == e.logical_form for (r, _), e in zip(runs, examples, strict=True))  # fmt: skip
    mean, exact = 1000 * statistics.mean(t for _, t in runs), sum(r.exact for r, _ in runs)
    return f"opened in {seconds:.2f} s; {peak_megabytes():.0f} MB; mean parse {mean:.2f} ms; {exact} exact and {right} right of {len(runs)}"


def scale(corpora, scratch):
    for count in (30_000, 3_000_000):
        examples = apart(write_world, scratch, count)
        seconds, peak = apart(index_apart, scratch)
        size = (scratch / "index").stat().st_size / 2**20
        print(
            f"{count} beliefs: indexed in {seconds:.1f} s, {peak:.0f} MB; the file has {size:.0f} MB"
        )
        gsgdsl.compile("triples").train(examples[:2000], index=scratch / "index").save(
            scratch / "model"
        )
        print(f"{count} beliefs: {apart(parse_apart, scratch, examples[2000:])}")


SECTIONS = {section.__name__: section for section in (webnlg, nell, morphology, scale)}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[2:] or SECTIONS:
            SECTIONS[name](Path(sys.argv[1]), Path(folder))
