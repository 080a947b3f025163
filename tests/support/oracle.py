"""The model, computed the slow and obvious way from a grammar's cases and a model's counts."""

import itertools
import math
from collections import Counter, defaultdict
from functools import cache

from gsgdsl.checking import reference
from gsgdsl.language.spec import Limit, Schema, Word, blind_categories
from gsgrt.engine.tables import Context, Role
from gsgrt.forms.terms import BRACES, BRACKETS, UNIT, Kind, Term, name, parts, variable


def index(number):
    return Term(Kind.INDEX, value=number)


def phrase_of(words):
    return Term(Kind.LIST, kids=tuple(map(name, words)))


def splits(words, pieces):
    for cuts in itertools.combinations(range(1, len(words)), pieces - 1):
        yield [words[i:j] for i, j in itertools.pairwise((0, *cuts, len(words)))]


class Deriver:
    """Lists derivations. A derivation is a tuple of draws: (family, path, dish, base)."""

    def __init__(self, spec, word_count):
        self.spec, self.word_count = spec, word_count
        self.derivations = cache(self.derivations)
        self.choices = cache(self.choices)
        self.path = cache(self.path)

    def path(self, family, form):
        features = self.spec.categories[family].features
        return tuple(reference.feature_value(self.spec.features[f], form) or UNIT for f in features)

    def choices(self, family, form):
        """Each is a rule's number and share, its children, and their forms.

        Variants of a rule that give the same children the same forms are one derivation, and
        children that ignore their form do not tell two apart.
        """
        blind, numbered = blind_categories(self.spec), self.spec.choices(family)
        total, found = sum(rule.weight for rule in numbered.values()), {}
        for rule in self.spec.categories[family].rules:
            number = list(numbered).index(rule.key)
            for result in sorted({r for case in rule.cases for r in reference.run(case, form)}):
                given = iter(result)
                forms = [None if isinstance(c, Word) else next(given) for c in rule.children]
                pairs = zip(rule.children, forms, strict=True)
                forms = tuple(UNIT if child in blind else own for child, own in pairs)
                found[number, rule.weight / total, tuple(rule.children), forms] = None
        return list(found)

    def derivations(self, family, form, words):
        if isinstance(family, Word):
            return [()] * (words == (family.text,))
        category, path = self.spec.categories[family], self.path(family, form)
        if category.role == Role.OPEN:
            base = category.stop * (1 - category.stop) ** (len(words) - 1)
            draw = family, path, phrase_of(words), base / self.word_count ** len(words)
            return [(draw,)] * (UNIT not in path and len(words) <= category.max_words)
        found, holder = [], self.spec.family(family)[0].name
        for number, share, children, forms in self.choices(family, form):
            draw = holder, path, index(number), share
            for pieces in splits(words, len(children)):
                options = map(self.derivations, children, forms, pieces)
                found += [sum(kids, (draw,)) for kids in itertools.product(*options)]
        return found


def admits(schema, members):
    labels = [m.kids[0] if m.kind in (Kind.APPLY, Kind.BAG) else m for m in members]
    listed = {label for limit in schema.limits for label in limit.labels}
    groups = [(limit, limit.labels) for limit in schema.limits]
    for limit, own in groups + [(schema.others, [label]) for label in set(labels) - listed]:
        held = [member for member, label in zip(members, labels, strict=True) if label in own]
        if not limit.least <= len(held) <= limit.most:
            return False
        if limit.distinct and len(set(held)) < len(held):
            return False
    return True


def is_plain_bag(term):
    return term.kind == Kind.BAG and term.kids[0] == BRACES


def objects_under(term):
    for kid in term.kids[1:]:
        if is_plain_bag(kid):
            yield kid
        elif kid.kids[:1] == (BRACKETS,):
            yield from objects_under(kid)


def obeys(spec, form):
    """Whether the form breaks no schema."""
    is_json = spec.notation.name == "json"
    repeated = [name(key) for key in (*spec.notation.repeated, *spec.notation.arrays)]
    any_object = Schema([Limit([key], 0, math.inf) for key in repeated], Limit([], 0, 1))
    held = [(spec.schemas[BRACES], form)] if BRACES in spec.schemas and is_plain_bag(form) else []
    for part in (part for part in parts(form) if part.kind in (Kind.APPLY, Kind.BAG)):
        if is_plain_bag(part):
            held += [(any_object, part)] * is_json
        elif schema := spec.schemas.get(part.kids[0]):
            held += [(schema, one) for one in (objects_under(part) if is_json else [part])]
    return all(admits(schema, term.kids[1:]) for schema, term in held)


class PriorDraws:
    """The draws that make a form: see csrc/model/prior.c."""

    def __init__(self, contexts, symbol_count, members_in_order):
        self.contexts, self.symbols, self.members_in_order = (
            contexts,
            symbol_count,
            members_in_order,
        )

    def of(self, form):
        self.draws, self.scope = [], []
        self.visit(form, dict.fromkeys(Context, UNIT))
        return self.draws

    def draw(self, label, context):
        base = 1 / 8 / (self.symbols if label.kind in (Kind.NAME, Kind.APPLY, Kind.BAG) else 1)
        if label.kind == Kind.VARIABLE:
            base /= 2 ** (label.value + 1)
        if label.kind == Kind.APPLY:
            base /= 2 * math.prod(4 if k == UNIT else 2 ** (k.value + 3) for k in label.kids[1:])
        self.draws.append(("prior", tuple(context[c] for c in self.contexts), label, base))

    def mentions(self):
        for distance, roles in enumerate(reversed(self.scope)):
            if roles:
                first, last = (numbered(role, distance) for role in (roles[0], roles[-1]))
                return {Context.INTRODUCTION: first, Context.MENTION: last}
        return {Context.INTRODUCTION: UNIT, Context.MENTION: UNIT}

    def visit(self, form, context):
        label = label_of(form)
        self.draw(label, context)
        context = {**context, Context.SIBLING: UNIT}
        parent = context[Context.PARENT]
        if form.kind in (Kind.NUMBER, Kind.STRING):
            self.draws.append(("literals", (label, parent), form, 1 / self.symbols))
        elif form.kind == Kind.LAMBDA:
            self.scope.append([])
            self.visit(form.kids[0], {**context, Context.PARENT: numbered(parent, 0)})
            self.scope.pop()
        elif form.kind == Kind.BAG:
            context |= {Context.PARENT: label, Context.GRANDPARENT: parent}
            for member in self.members_in_order(form):
                context[Context.SIBLING] = self.visit(member, context | self.mentions())
            self.draw(UNIT, context | self.mentions())
        elif form.kind == Kind.APPLY:
            if used := sorted({kid for kid in form.kids if kid.kind == Kind.VARIABLE}):
                path = variable(len(used) - 1), context[Context.GRANDPARENT]
                base = math.prod(0.5 ** (kid.value + 1) for kid in used)
                self.draws.append(("literals", path, Term(Kind.LIST, kids=tuple(used)), base))
            arguments = list(enumerate(form.kids))[1:]
            for position, kid in arguments:
                if kid.kind == Kind.VARIABLE:
                    self.scope[-1 - kid.value].append(numbered(form.kids[0], position))
            if all(kid.kind != Kind.VARIABLE for kid in form.kids):
                context |= {Context.MENTION: UNIT, Context.INTRODUCTION: UNIT}
            for position, kid in arguments:
                context |= {Context.PARENT: numbered(label, position), Context.GRANDPARENT: parent}
                if kid.kind != Kind.VARIABLE:
                    context[Context.SIBLING] = self.visit(kid, context)
        return label


def numbered(term, number):
    return Term(Kind.LIST, kids=(term, index(number)))


def label_of(form):
    if form.kind in (Kind.NUMBER, Kind.STRING):
        return index(form.kind)
    if form.kind == Kind.APPLY:
        used = sorted({kid for kid in form.kids if kid.kind == Kind.VARIABLE})
        arguments = [variable(used.index(k)) if k in used else UNIT for k in form.kids[1:]]
        return form.with_kids([form.kids[0], *arguments])
    return form.with_kids([UNIT] if form.kind == Kind.LAMBDA else form.kids[:1])


def members_in_c_order(engine):
    """The canonical order is arbitrary, so it is the one thing that the oracle asks C for."""

    def order(form):
        fields = engine.ffi.new("uint32_t[4]")
        with engine.scratch():
            kids = engine.lib.gsg_read_term(engine.handle, engine.intern(form), fields)
            return [engine.term(kid) for kid in engine.ffi.unpack(kids, fields[3])[1:]]

    return order


class Oracle:
    def __init__(self, spec, model):
        learned = model._learned
        vocabulary, self.hdps = learned.vocabulary, learned.hdps
        self.spec, self.deriver = (
            spec,
            Deriver(spec, len(vocabulary.listed.union(vocabulary.words)) + 1),
        )
        symbols = vocabulary.size + 1
        self.prior = PriorDraws(spec.contexts, symbols, members_in_c_order(model._searcher))
        self.customers = defaultdict(Counter)
        for family, hdp in self.hdps.items():
            for path, dish, customers in hdp.counts:
                self.customers[family, path][dish] = customers
        self.log_probability = cache(self.log_probability)
        self.log_prior = cache(self.log_prior)

    def log_probability(self, draw):
        family, path, dish, probability = draw
        for level, concentration in enumerate(self.hdps[family].concentrations):
            seated = self.customers[family, path[:level]]
            probability = (seated[dish] + concentration * probability) / (
                seated.total() + concentration
            )
        return math.log(probability)

    def log_prior(self, form):
        return sum(map(self.log_probability, self.prior.of(form)))

    def scores(self, words, form, weight=lambda draw: 1):
        """The log probability of the form with each of its derivations."""
        return [
            self.log_prior(form) + sum(map(self.log_probability, draws)) + math.log(scale)
            for draws in self.deriver.derivations(self.spec.start, form, words)
            if (scale := math.prod(map(weight, draws)))
        ]
