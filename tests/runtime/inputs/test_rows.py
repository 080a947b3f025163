"""Files as people save them."""

import csv
import io
import unicodedata

import pytest

import gsgdsl
from gsgdsl.language.syntax.gather import gather
from gsgrt.forms.notations import NOTATIONS, NotationSpec
from gsgrt.inputs.corpus import form_of, read_pairs
from gsgrt.inputs.rows import Fit, Layout, read_table
from gsgrt.inputs.words import Splitter
from gsgrt.knowledge.given import read_knowledge
from gsgrt.knowledge.settling import settled

PROLOG = NOTATIONS["prolog"](NotationSpec())
# A header, and the rows.
TABLES = {
    "pairs": [("sentence", "form"), ("café, s'il vous plaît", "f(café,'a b')"), ("tea; hot", "g(a,b)"), ('a "b" c', "h(a)")],
    "lexicon": [("phrase", "symbol"), ("café, noir", "café"), ("red spot", "'red spot'"), ("io", "io")],
    "types": [("type",), ("moon <: body",), ("café : drink",), ("orbit : moon -> body -> t",)],
    "beliefs": [("belief",), ("f(café,'a b')",), ("g(a,b)",), ("h(a)",)],
}  # fmt: skip


def read(kind, path):
    if kind == "pairs":
        examples = read_pairs([path], PROLOG)
        return [(Splitter().split(e.sentence).words, form_of(e, PROLOG)) for e in examples]
    files = [path if kind == other else None for other in ("lexicon", "types", "beliefs")]
    return settled(read_knowledge(PROLOG, *files), [PROLOG.read("f(io)")], PROLOG)


def tsv(rows):
    return "".join("\t".join(row) + "\n" for row in rows)


def spreadsheet(rows, **options):
    csv.writer(text := io.StringIO(), **options).writerows(rows)
    return text.getvalue()


ENCODINGS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": lambda text: text[:-1],
    "a Markdown fence": lambda text: f"```tsv\n{text}```\n",
    "a fence of tildes": lambda text: f"~~~\n{text}  ~~~~",
    "colour codes": lambda text: "\x1b[1;32m" + text.replace("\n", "\x1b[0m\n"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text),
}
LAYOUTS = {
    "blank rows": lambda rows: "\n" + tsv(rows[1:]).replace("\n", "\n\t\n \n"),
    "comments": lambda rows: "# made, by; me\n" + tsv(rows[1:]).replace("\n", "\n% so\n"),
    "a header": tsv,
    "a header in capitals": lambda rows: tsv(rows[:1]).upper() + tsv(rows[1:]),
    "a title": lambda rows: "My data, May 2020\n\n" + tsv(rows),
    "an extra column": lambda rows: tsv((*row, "seen") for row in rows[1:]),
    "an extra column with a heading": lambda rows: tsv((*row, "seen") for row in rows),
    "a first column": lambda rows: tsv((str(n or "no."), *row) for n, row in enumerate(rows)),
    "commas": spreadsheet,
    "commas and no header": lambda rows: spreadsheet(rows[1:]),
    "semicolons": lambda rows: spreadsheet(rows, delimiter=";"),
    "every cell quoted": lambda rows: spreadsheet(rows, quoting=csv.QUOTE_ALL),
    "quotes between tabs": lambda rows: spreadsheet(rows, delimiter="\t"),
    "forms that span lines": lambda rows: tsv(rows[1:]).replace("g(a,", "g(a,\n    "),
    "a cell that spans lines": lambda rows: spreadsheet(rows).replace("g(a,", "g(a,\n"),
}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("way", [*ENCODINGS, *LAYOUTS])
def test_a_table_reads_the_same_with(write, kind, way):
    clean = tsv(TABLES[kind][1:])
    saved = LAYOUTS[way](TABLES[kind]) if way in LAYOUTS else ENCODINGS[way](clean)
    assert read(kind, write(saved, "file")) == read(kind, write(clean, "file"))


@pytest.mark.parametrize("way", [way for way in ENCODINGS if "fence" not in way])
def test_a_grammar_reads_the_same_with(write, way):
    clean = 'gsg 1\nnotation term\nstart S\nS -> "café" for café\n'
    assert gather(write(ENCODINGS[way](clean))).files == {"g.gsg": clean}


def test_names_and_words_may_be_in_any_script(write):
    grammar = gsgdsl.compile("figure2")
    rows = [("Δίας ชอบ हिन्दी", "ชอบ(δίας,हिन्दी)"), ("東京 ชอบ мир", "ชอบ(東京,мир)")]
    model = grammar.train(grammar.read_examples(write(tsv(rows * 2), "d")))
    assert model.parse("東京 ชอบ हिन्दी")[0].logical_form == "ชอบ(東京,हिन्दी)"


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("a\tf(a)\nжизнь дня\tf(a)\n".encode("cp1251"), 2, "neither UTF-8 nor Windows-1252"),
        ("sentence,form\na,g\nb, c,g\n", 3, "has 3 cells"),
        ('sentence,form\na,g\n"b,g\nc,g\n', 3, "never closed"),
        ("f(a)\tone of them\nf(b)\ttwo\n", 1, "first column seems to have the forms"),
        ("a\tf(a)\nb\0\tf(b)\n", 2, "NUL byte"),
        ("My data\na\tf(a)\nb\tf(b)\n", 1, "has no tab"),
        ('{"sentence": "a", "form": "g"}\n{"sentence": "b"}\n', 2, "expected an object"),
        ("parse([a], g).\n/* open\nparse([b], g).\n", 2, "never closed"),
    ],
)
def test_an_ambiguous_file_is_refused_at_its_line(write, content, line, cause):
    with pytest.raises(gsgdsl.GsgError, match=rf"data:{line}: error: .*{cause}"):
        read_pairs([write(content, "data")], PROLOG)


def test_a_row_that_may_be_data_is_not_dropped_in_silence(write):
    with pytest.warns(gsgdsl.GsgWarning, match="data:2: .* taken for a comment"):
        examples = read_pairs([write("#1 hit\tf(a)\n# of moons\tf(b)\nc\tf(c)", "data")], PROLOG)
    assert [example.sentence for example in examples] == ["#1 hit", "c"]


def test_an_empty_lexicon_is_warned_of(write):
    with pytest.warns(gsgdsl.GsgWarning, match="no rows"):
        read("lexicon", write("phrase\tsymbol\n", "file"))


def test_a_full_stop_is_no_part_of_a_type(write):
    plain = "moon <: body\nio : moon\norbit : moon -> body -> t\n"
    assert read("types", write(plain.replace("\n", ".\n"), "t")) == read("types", write(plain, "t"))


def with_slots(path):
    layout = Layout((("phrase",), ("symbol",)), lambda text: Fit(bool(text)), further=("slot",))
    return list(read_table(path, layout, lambda row: (*row.cells, row.further)))


@pytest.mark.parametrize(
    "content",
    [
        "a\tb\tc\nd\te\nf\tg\n",
        "a\t\tb\t\tc\tnote\nd\te\t\nf\tg\n",
        "a,b,c\nd,e\nf,g\n",
        "a, b, c\nd, e\nf, g\n",
        'a;b;"c"\nd;e;\nf;g;\n',
        "Slots\tphrase\tsymbol\nc\ta\tb\n\td\te\n\tf\tg\n",
        "phrase,symbol,note,slot\na,b,x,c\nd,e,x\nf,g\n",
    ],
)
def test_a_row_may_have_a_further_cell(write, content):
    assert with_slots(write(content, "file")) == [("a", "b", "c"), ("d", "e", ""), ("f", "g", "")]


def test_a_column_with_another_heading_is_not_the_further_one(write):
    assert with_slots(write("phrase,symbol,note\na,b,c\n", "file")) == [("a", "b", "")]


def test_a_comma_in_a_phrase_does_not_make_a_further_cell(write):
    with pytest.raises(gsgdsl.GsgError, match=r"file:2: .* has 3 cells"):
        with_slots(write("a,b\nParis, Texas,paris\nd,e\n", "file"))
