"""Prints learning curves on Snips: `auto`, a CRF pipeline and a fine-tuned encoder, on the same pairs.

    python tests/benchmarks/curves.py CORPORA

It needs the `bench`, `vectors` and `neural` extras. Each sample holds the smaller ones, and is scored
on the dev set. The encoder is the one that `--vectors auto` takes. Neither peer's settings were tuned.
"""

import json
import random
import sys
from collections import defaultdict
from pathlib import Path

import torch
from peer import TOKEN, frame_of, run_peer, tags_of
from transformers import AutoModel, AutoTokenizer

import gsgdsl

ENCODER = "sentence-transformers/all-MiniLM-L6-v2"
SIZES = 5, 10, 20, 50  # pairs of each intent
BATCH, LEAST_STEPS, EPOCHS, RATE, HEAD_RATE = 16, 300, 12, 1e-4, 3e-3


class Tagger:
    """The intent is told from the mean of the tokens, and a word's tag from its first token."""

    def __init__(self, examples):
        torch.manual_seed(0)
        frames = [json.loads(example.logical_form) for example in examples]
        tags = [tags_of(e.sentence, frame) for e, frame in zip(examples, frames, strict=True)]
        self.intents = sorted({frame["intent"] for frame in frames})
        self.tags = sorted(set().union(*tags))
        self.tokenizer = AutoTokenizer.from_pretrained(ENCODER)
        self.encoder = AutoModel.from_pretrained(ENCODER).train()
        self.head = torch.nn.Linear(self.encoder.config.hidden_size, len(self.intents + self.tags))
        groups = (self.encoder.parameters(), RATE), (self.head.parameters(), HEAD_RATE)
        optimizer = torch.optim.AdamW([{"params": own, "lr": rate} for own, rate in groups])
        steps, rng = max(LEAST_STEPS, EPOCHS * len(examples) // BATCH), random.Random(0)
        schedule = torch.optim.lr_scheduler.LinearLR(optimizer, 1, 0, steps)
        for _ in range(steps):
            batch = rng.sample(range(len(examples)), BATCH)
            of_intents, of_tags = self.scores([examples[n].sentence for n in batch])
            intents = torch.tensor([self.intents.index(frames[n]["intent"]) for n in batch])
            wanted = torch.tensor([self.tags.index(tag) for n in batch for tag in tags[n]])
            loss = torch.nn.functional.cross_entropy
            (loss(of_intents, intents) + loss(of_tags, wanted)).backward()
            optimizer.step()
            schedule.step()
            optimizer.zero_grad()
        self.encoder.eval()

    def scores(self, sentences):
        words = list(map(TOKEN.findall, sentences))
        tokens = self.tokenizer(words, is_split_into_words=True, padding=True, return_tensors="pt")
        scores, mask = self.head(self.encoder(**tokens)[0]), tokens["attention_mask"][..., None]
        firsts = [
            scores[n, span.start if (span := tokens.word_to_tokens(n, at)) else 0]
            for n, own in enumerate(words)
            for at in range(len(own))
        ]
        means, count = (scores * mask).sum(1) / mask.sum(1), len(self.intents)
        return means[:, :count], torch.stack(firsts)[:, count:]

    @torch.no_grad()
    def parse(self, sentence):
        of_intents, of_tags = self.scores([sentence])
        tags = [self.tags[number] for number in of_tags.argmax(1)]
        return frame_of(sentence, self.intents[of_intents.argmax()], tags)


def main(corpora):
    auto, by_intent = gsgdsl.compile("auto"), defaultdict(list)
    pairs, dev = (auto.read_examples(corpora / f"snips/{name}.tsv") for name in ("train", "dev"))
    for pair in random.Random(0).sample(pairs, len(pairs)):
        by_intent[json.loads(pair.logical_form)["intent"]].append(pair)
    print("| Pairs of each intent | `auto` | with vectors | CRF | Fine-tuned encoder |")
    print("| --- " * 5 + "|")
    for size in SIZES:
        train = [pair for own in by_intent.values() for pair in own[:size]]
        models = (auto.train(train, vectors=vectors) for vectors in (None, "auto"))
        right = [model.evaluate(dev, min_confidence=0).correct for model in models]
        tagger = Tagger(train)
        right.append(run_peer(train, dev).right)
        right.append(sum(tagger.parse(p.sentence) == json.loads(p.logical_form) for p in dev))
        print(f"| {size} |", *(f"{100 * count / len(dev):.1f} |" for count in right), flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
