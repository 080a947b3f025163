"""What a release answered rightly, its files still do. Scores and confidences are free to change."""

import json
from pathlib import Path

import pytest

import gsgdsl
from released.asking import opened, options_for, parser_for, replies

SURE = 0.5  # the confidence of an answer that claims to be right more often than wrong
RECORDS = {
    path: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/sentences/*.json"))
}
FOLDERS = {path.parents[1].name: path.parents[1] for path in RECORDS}
USES = [
    pytest.param(path, name, id=f"{path.parents[1].name}/{name}")
    for path, record in RECORDS.items()
    for name in record["uses"]
]


def losses(parser, forms, answered, options):
    """A line for each broken promise. `answered` has the release's two answers to each sentence."""
    promised = {s: forms[s] for s, (usual, _) in answered.items() if usual in (True, None)}
    usual_now = replies(parser, promised, None, options)
    declined = {s: forms[s] for s, two in answered.items() if two == [None, True] and not usual_now[s].is_right}  # fmt: skip
    lines = []
    for sentence, now in usual_now.items():
        if answered[sentence][0] is True and not now.is_right:
            lines.append(f"{sentence!r} was right, and now gives {now.form}")
        elif not now.is_right and now.confidence >= SURE:
            lines.append(f"{sentence!r} was declined, and now gives {now.form} at {now.confidence:.2f}")  # fmt: skip
    for sentence, now in replies(parser, declined, 0, options).items():
        if not now.is_right:
            lines.append(f"{sentence!r} was right at any confidence, and now gives {now.form}")
    return lines


def is_stored_model(saved, folder, use):
    """Whether it is, byte for byte, a model file that is checked anyway."""
    stored = folder / f"{use['file'].partition('.')[0]}.model"
    return stored.exists() and stored.read_bytes() == saved.read_bytes()


@pytest.mark.parametrize(("path", "name"), USES)
def test_no_right_answer_is_lost_and_no_refusal_becomes_a_sure_mistake(path, name, tmp_path):
    folder, record = path.parents[1], RECORDS[path]
    use, column = record["uses"][name], list(record["uses"]).index(name) + 1
    rows = record["trained"] | record["others"]
    forms = {sentence: row[0] for sentence, row in rows.items()}
    answered = {sentence: row[column] for sentence, row in rows.items()}
    assert [True, True] in answered.values()

    parser = parser_for(folder, use, [(s, forms[s]) for s in record["trained"]])
    options = options_for(folder, use, tmp_path)
    lost = losses(parser, forms, answered, options)
    if isinstance(parser, gsgdsl.Model):
        parser.save(saved := tmp_path / "again.model")
        if not is_stored_model(saved, folder, use):
            again = losses(gsgdsl.load(saved), forms, answered, options)
            lost += [f"saved again: {line}" for line in again if line not in lost]
    if lost:
        pytest.fail("\n".join([f"{len(lost)} lost:", *lost]), pytrace=False)


def test_each_kind_of_loss_is_listed():
    model = opened(FOLDERS["0.1.0"] / "generative.model")
    mars, venus = "Which moons orbit Mars?", "Which moons orbit Venus?"
    right = "answer(A,(moon(A),orbit(A,B),const(B,planetid(mars))))"
    forms = {mars: right, venus: right, "": right}

    def lost(*two):
        lines = losses(model, forms, {sentence: list(two) for sentence in forms}, {})
        return [line.partition(", and now")[0] for line in lines]

    assert lost(True, True) == [f"{venus!r} was right", "'' was right"]
    assert lost(None, None) == [f"{venus!r} was declined"]
    assert lost(None, True)[1:] == [f"{s!r} was right at any confidence" for s in (venus, "")]
    assert lost("wrong", "wrong") == []


@pytest.mark.parametrize("release", FOLDERS)
def test_a_pickled_score_keeps_its_outcomes(release):
    (path,) = FOLDERS[release].glob("score.pickle*")
    score, others = opened(path), RECORDS[path.parent / "sentences/demo.json"]["others"]
    kept = [(outcome.example.sentence, outcome.correct) for outcome in score.outcomes]
    assert kept == [(s, row[1][0] is True) for s, row in list(others.items())[:6]]
    assert all(outcome.result.as_dict()["parses"] for outcome in score.outcomes if outcome.correct)


@pytest.mark.parametrize("release", FOLDERS)
def test_other_pickled_results_keep_their_content(release):
    results = opened(FOLDERS[release] / "results.pickle.gz")
    form = "answer(A,(moon(A),orbit(A,B),const(B,planetid(venus))))"
    assert results["parses"][0].logical_form == results["explanation"].best.logical_form == form
    assert "Venus" in str(results["explanation"])
    assert "venus" in results["sentences"][0].sentence.lower()
    assert [type(lesson) for lesson in results["lessons"]] == [gsgdsl.Lesson] * 3


@pytest.mark.parametrize("release", FOLDERS)
def test_copied_text_stays_in_its_slot_when_a_model_is_trained_further(release, write):
    lexicon = write('top floor hall\t"hall"\n', "lexicon.tsv")  # as long as the text
    model = opened(FOLDERS[release] / "commands.model").train([], lexicon=lexicon, chains=2)
    (parse,) = model.parse("Remind me to water the plants.")
    assert json.loads(parse.logical_form)["args"] == {"text": "water the plants"}
