"""The usual pipeline for intents and slots: a classifier, and a CRF tagger.

A tagger for each intent trains fastest. One that is `shared`, and told the intent, is more accurate.
"""

import gc
import json
import re

from measuring import Run, cpu_timed, peak_megabytes

TOKEN = re.compile(r"\w+|[^\w\s]")


def word_features(words, at):
    word = words[at]
    shape = re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "0", re.sub("[a-z]", "a", re.sub("[A-Z]", "A", word))))  # fmt: skip
    around = {
        f"word{offset}": words[at + offset].lower() if 0 <= at + offset < len(words) else ""
        for offset in range(-2, 3)
    }
    return around | {"shape": shape, "start": word[:3].lower(), "ending": word[-3:].lower()}


def token_features(sentence, intent):
    words = TOKEN.findall(sentence)
    return [word_features(words, at) | {"intent": intent} for at in range(len(words))]


def tags_of(sentence, frame):
    """Each value is put where its words first stand free, the longest value first."""
    words = TOKEN.findall(sentence)
    tags = ["O"] * len(words)
    values = [
        (TOKEN.findall(value), slot)
        for slot, own in frame.items()
        for value in (own if isinstance(own, list) else [own])
        if slot != "intent"
    ]
    for phrase, slot in sorted(values, key=lambda pair: -len(pair[0])):
        for start in range(len(words)):
            end = start + len(phrase)
            if words[start:end] == phrase and set(tags[start:end]) == {"O"}:
                tags[start:end] = [f"B-{slot}"] + [f"I-{slot}"] * (len(phrase) - 1)
                break
    return tags


def frame_of(sentence, intent, tags):
    spans = []
    for token, before, tag in zip(TOKEN.finditer(sentence), ["O", *tags], tags, strict=False):
        if tag.startswith("I-") and before[2:] == tag[2:]:
            spans[-1][2] = token.end()
        elif tag != "O":
            spans.append([tag[2:], *token.span()])
    slots = {}
    for slot, start, end in spans:
        slots.setdefault(slot, []).append(sentence[start:end])
    return {"intent": intent} | {k: own if own[1:] else own[0] for k, own in slots.items()}


class Peer:
    def __init__(self, examples, shared):
        from sklearn.feature_extraction.text import TfidfVectorizer
        from sklearn.linear_model import LogisticRegression
        from sklearn.pipeline import make_pipeline
        from sklearn_crfsuite import CRF

        pairs = [(example.sentence, json.loads(example.logical_form)) for example in examples]
        self.classifier = make_pipeline(
            TfidfVectorizer(ngram_range=(1, 2)), LogisticRegression(C=10, max_iter=1000)
        ).fit([sentence for sentence, _ in pairs], [frame["intent"] for _, frame in pairs])
        self.taggers, intents = {}, list(self.classifier.classes_)
        for group in [intents] if shared else ([intent] for intent in intents):
            own = [pair for pair in pairs if pair[1]["intent"] in group]
            tagger = CRF(c1=0.05, c2=0.05, max_iterations=100).fit(
                [token_features(sentence, frame["intent"]) for sentence, frame in own],
                [tags_of(*pair) for pair in own],
            )
            self.taggers |= dict.fromkeys(group, tagger)

    def parse(self, sentence):
        intent = str(self.classifier.predict([sentence])[0])
        tags = self.taggers[intent].predict_single(token_features(sentence, intent))
        return frame_of(sentence, intent, tags)


def run_peer(train, test, shared=True):
    import sklearn.linear_model  # noqa: F401, so that importing is not timed
    import sklearn_crfsuite  # noqa: F401

    peer, training = cpu_timed(Peer, train, shared)
    gc.collect()
    answers, times = zip(
        *(cpu_timed(peer.parse, example.sentence) for example in test), strict=True
    )
    right = sum(a == json.loads(e.logical_form) for a, e in zip(answers, test, strict=True))
    return Run(training, peak_megabytes(), list(times), right)
