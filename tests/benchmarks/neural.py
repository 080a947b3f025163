"""Prints our figures beside those of t5-small, fine-tuned on the same pairs, as Markdown.

    python tests/benchmarks/neural.py CORPORA [geoquery|pizza]... [--epochs N]

It needs the `neural` extra, and downloads the model. GeoQuery is scored on its test set, found as
papers.py finds it, and only totals are printed. PIZZA keeps back 148 of its pairs.
Times are of the CPU, on one core.
"""

import argparse
import random
import re
import sys
import tempfile
from itertools import groupby, pairwise
from pathlib import Path

import torch
from measuring import known, timed
from papers import TABLES, corpora_of
from transformers import AutoTokenizer, T5ForConditionalGeneration

import gsgdsl
from gsgrt.forms.notations.base import FormError

PRETRAINED = "google-t5/t5-small"
EPOCHS = {"GeoQuery": 12, "PIZZA": 24}  # half an hour in all
BATCH, WARMING = 12, 0.05  # the second is a share of the steps
RATE, MARK_RATE = 6e-4, 3e-2  # T5's embeddings are some fifty times the size of its other weights
LONGEST_FORM = 150  # tokens


class Prolog:
    """A form as units: marks, which get a token each, and names, which are spelled as words."""

    UNIT = re.compile(r"'[^']*'|\w+\(|\\\+|[\w.]+|\S")

    def is_name(self, unit):
        return unit[-1] != "(" and bool(re.match("['a-z0-9]", unit))

    def units(self, form):
        """A comma stays only where it parts two names."""
        found = self.UNIT.findall(form)
        return [
            unit
            for at, unit in enumerate(found)
            if unit != "," or (self.is_name(found[at - 1]) and self.is_name(found[at + 1]))
        ]

    def words(self, name):
        return name.strip("'")

    def name(self, words):
        return words if re.fullmatch(r"\w+|[\d.]+", words) else f"'{words}'"

    def form(self, units):
        def has_comma(left, right):
            return left[-1] not in "(,+;" and right not in "),;"

        text = "".join(a + "," * has_comma(a, b) for a, b in pairwise([*units, ")"]))
        return text.replace("\\+(", "\\+ (")


class Orders:
    """The same for PIZZA's s-expressions."""

    def is_name(self, unit):
        return unit[0] not in "()"

    def units(self, form):
        return form.split()

    def words(self, name):
        return name.lower().replace("_", " ")

    def name(self, words):
        return words.upper().replace(" ", "_")

    def form(self, units):
        return " ".join(units)


class Peer:
    """All of T5 is tuned but its own embeddings. Names keep those, so it can copy a new one.

    It writes only the tokens of the training pairs and of its sentence, and stops when its
    brackets close. That and the marks make it several times quicker than T5 on plain text.
    """

    def __init__(self, syntax, examples):
        self.syntax, self.tokenizer = syntax, AutoTokenizer.from_pretrained(PRETRAINED)
        self.model = T5ForConditionalGeneration.from_pretrained(PRETRAINED)
        self.table = self.model.shared.weight.requires_grad_(False)
        units = {unit for example in examples for unit in syntax.units(example.logical_form)}
        self.marks = sorted(unit for unit in units if not syntax.is_name(unit))
        spelled = (
            re.sub(r"_(?=\w)", " ", mark.lower()).replace("\\+", "not") for mark in self.marks
        )
        starts = [self.table[self.pieces(text)].mean(0) for text in spelled]
        self.of_marks = torch.nn.Parameter(torch.stack(starts))
        self.pairs = [(self.source(e.sentence), self.target(e.logical_form)) for e in examples]
        self.written = sorted({token for pair in self.pairs for side in pair for token in side})

    def pieces(self, text):
        return self.tokenizer(text, add_special_tokens=False).input_ids

    def source(self, sentence):
        return self.tokenizer(sentence).input_ids

    def target(self, form):
        """Marks are numbered down from -1."""
        tokens = []
        for unit in self.syntax.units(form):
            is_name = self.syntax.is_name(unit)
            tokens += self.pieces(self.syntax.words(unit)) if is_name else [~self.marks.index(unit)]
        return tokens

    def form(self, tokens):
        units = []
        for are_marks, run in groupby(tokens, lambda token: token < 0):
            if are_marks:
                units += (self.marks[~token] for token in run)
            else:
                units.append(self.syntax.name(self.tokenizer.decode(list(run)).strip()))
        return self.syntax.form(units)

    def embedded(self, tokens):
        own, marks = self.table[tokens.clamp(min=0)], self.of_marks[(~tokens).clamp(min=0)]
        return torch.where(tokens[..., None] < 0, marks, own)

    def logits(self, states, embeddings):
        return states @ embeddings.T * self.model.config.d_model**-0.5

    def loss(self, batch):
        def padded(rows, padding=0):
            return torch.nn.utils.rnn.pad_sequence(list(map(torch.tensor, rows)), True, padding)

        sources = padded(source for source, _ in batch)
        states = self.model.decoder(
            inputs_embeds=self.embedded(padded([0, *target[:-1]] for _, target in batch)),
            encoder_hidden_states=self.model.encoder(sources, attention_mask=sources > 0)[0],
            encoder_attention_mask=sources > 0,
            use_cache=False,
        )[0]
        right = padded(([self.written.index(t) for t in target] for _, target in batch), -100)
        logits = self.logits(states, self.embedded(torch.tensor(self.written)))
        return torch.nn.functional.cross_entropy(logits.flatten(0, 1), right.flatten())

    def train(self, epochs):
        """By AdamW, on batches of about one length, at a rate that rises and then falls to 0."""
        weights = [weight for weight in self.model.parameters() if weight.requires_grad]
        groups = [{"params": weights}, {"params": [self.of_marks], "lr": MARK_RATE}]
        optimiser = torch.optim.AdamW(groups, RATE, weight_decay=0, fused=True)
        starts, rng = range(0, len(self.pairs), BATCH), random.Random(0)
        steps = epochs * len(starts)
        schedule = torch.optim.lr_scheduler.LambdaLR(
            optimiser, lambda step: min((step + 1) / (WARMING * steps), 1 - step / steps)
        )
        self.model.train()
        for epoch in range(epochs):
            pairs, total = sorted(self.pairs, key=lambda p: len(p[1]) * rng.uniform(1, 1.3)), 0
            for start in rng.sample(starts, len(starts)):
                (loss := self.loss(pairs[start : start + BATCH])).backward()
                torch.nn.utils.clip_grad_norm_([*weights, self.of_marks], 1)
                optimiser.step()
                optimiser.zero_grad()
                schedule.step()
                total += loss.item()
            print(f"epoch {epoch + 1}: loss {total / len(starts):.4f}", file=sys.stderr)
        self.model.eval()

    @torch.inference_mode()
    def parse(self, sentence):
        """Greedily."""
        source = self.source(sentence)
        encoded = self.model.encoder(torch.tensor([source]))[0]
        allowed = sorted({*self.written, *source} - set(self.tokenizer.all_special_ids))
        embeddings, tokens, past, depth = self.embedded(torch.tensor(allowed)), [0], None, 0
        while len(tokens) == 1 or (depth > 0 and len(tokens) <= LONGEST_FORM):
            step = self.model.decoder(
                inputs_embeds=self.embedded(torch.tensor([tokens[-1:]])),
                encoder_hidden_states=encoded,
                cache=past,
                use_cache=True,
            )
            tokens.append(allowed[self.logits(step[0][0, -1], embeddings).argmax()])
            mark, past = self.marks[~tokens[-1]] if tokens[-1] < 0 else "", step.cache
            depth += mark.count("(") - mark.count(")")
        return self.form(tokens[1:])

    @property
    def size(self):
        return sum(weight.nbytes for weight in (*self.model.parameters(), self.of_marks))


def is_same(notation, form, truth):
    try:
        return notation.read(form) == notation.read(truth)
    except FormError:
        return False


def print_row(*names, right, test, training, parsing, size):
    figures = (
        f"{100 * right / len(test):.1f}",
        f"{training:,.1f} s",
        f"{1000 * parsing / len(test):.1f} ms",
        f"{size / 1e6:.2f} MB",
    )
    print(f"| {' | '.join([*names, *figures])} |")


def compare(title, grammar, syntax, folder, train, test, epochs):
    for files in (known(folder), {}):
        model, training = timed(gsgdsl.compile(grammar).train, train, **files)
        model.parse("")  # builds the engine
        score, parsing = timed(model.evaluate, test, min_confidence=0)
        with tempfile.TemporaryDirectory() as scratch:
            model.save(path := Path(scratch, "saved.model"))
            costs = {"training": training, "parsing": parsing, "size": path.stat().st_size}
        system = f"`{grammar}`, {', '.join(files) or 'pairs alone'}"
        print_row(title, system, right=score.correct, test=test, **costs)
    if not (epochs := EPOCHS[title] if epochs is None else epochs):
        return
    torch.manual_seed(0)
    peer, notation = Peer(syntax, train), model._tables.notation
    for example, (_, target) in zip(train, peer.pairs, strict=True):
        if not is_same(notation, peer.form(target), example.logical_form):
            sys.exit(f"{example.place}: error: its tokens give back {peer.form(target)}")
    training = timed(peer.train, epochs)[1]
    forms, parsing = timed(lambda: [peer.parse(example.sentence) for example in test])
    right = sum(is_same(notation, f, e.logical_form) for f, e in zip(forms, test, strict=True))
    costs = {"training": training, "parsing": parsing, "size": peer.size}
    print_row(title, f"`t5-small`, {epochs} epochs", right=right, test=test, **costs)


def geoquery(options):
    (corpus,) = corpora_of(TABLES["geoquery"], options)
    pairs = corpus.pairs(), corpus.test_pairs()
    compare("GeoQuery", "datalog", Prolog(), corpus.folder, *pairs, options.epochs)


def pizza(options):
    folder = options.folder / "pizza"
    pairs = gsgdsl.compile("auto").read_examples(folder / "train.tsv")
    random.Random(0).shuffle(pairs)
    compare("PIZZA", "auto", Orders(), folder, pairs[:200], pairs[200:], options.epochs)


CORPORA = {corpus.__name__: corpus for corpus in (geoquery, pizza)}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, metavar="CORPORA")
    parser.add_argument("names", nargs="*", metavar="NAME", default=[])
    parser.add_argument("--epochs", type=int, help="with 0, only our rows")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.names if name not in CORPORA]:
        parser.error(f"there is no corpus {unknown[0]}; choose from {', '.join(CORPORA)}")
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)  # Adam's tiny averages would be slow
    sys.stdout.reconfigure(line_buffering=True)
    print("| Corpus | System | Accuracy | Training | Mean parse | Size |\n" + "| --- " * 6 + "|")
    for name in options.names or CORPORA:
        CORPORA[name](options)


if __name__ == "__main__":
    main()
