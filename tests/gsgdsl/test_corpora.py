import functools
import hashlib
import http.server
import threading

import pytest

import gsgdsl
from gsgdsl import corpora as fetch
from support.command import gsgc

FILES = {
    "train": ("pairs", "train.tsv", "parse([list,moons,?], answer(A,moon(A))).\n"),
    "more": ("pairs", "train.tsv", "/*parse([is,'c++',old],answer(A,\\+ old(A))).*/\n"),
    "test": ("pairs", "test.tsv", "parse([list,probes], answer(A,probe(A))).\n"),
    "lexicon": (
        "lexicon",
        "lexicon.tsv",
        "parse(N, [red,spot], 'red spot').\n\nparse(ADJ, [top], max(A,())).\n",
    ),
    "beliefs": ("beliefs", "beliefs.txt", "parse(moonid(io)).\n"),
    "types": ("types", "types.txt", "io : moon\n"),
}


@pytest.fixture
def serve():
    servers = []

    def serve(folder):
        handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=folder)
        servers.append(server := http.server.HTTPServer(("127.0.0.1", 0), handler))
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        return f"http://127.0.0.1:{server.server_port}"

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()


@pytest.fixture
def site(tmp_path, serve, monkeypatch):
    (folder := tmp_path / "site").mkdir()
    files = []
    for path, (content, target, text) in FILES.items():
        (folder / path).write_text(text)
        files.append([path, hashlib.sha256(text.encode()).hexdigest(), content, target])
    corpus = {"address": serve(folder), "credit": "", "files": files}
    monkeypatch.setattr(fetch, "catalogue", lambda: {"space": corpus})
    return folder


def test_a_corpus_is_fetched_and_converted(site, tmp_path):
    files, _ = fetch.fetch("space", tmp_path / "out")
    assert {file.name: file.read_text() for file in files} == {
        "train.tsv": "list moons ?\tanswer(A,moon(A))\nis c++ old\tanswer(A,\\+ old(A))\n",
        "test.tsv": "list probes\tanswer(A,probe(A))\n",
        "lexicon.tsv": "red spot\t'red spot'\ntop\tmax\n",
        "beliefs.txt": "moonid(io)\n",
        "types.txt": "io : moon\n",
    }


@pytest.mark.parametrize(
    ("spoil", "message"),
    [(lambda file: file.write_text("other"), "checksum"), (lambda file: file.unlink(), "404")],
)
def test_a_bad_download_writes_nothing(site, tmp_path, spoil, message):
    spoil(site / "types")
    with pytest.raises(gsgdsl.GsgError, match=message):
        fetch.fetch("space", tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("mirror", "cause"),
    [("a/folder", "starts with https://"), ("htp://127.0.0.1", "protocol 'htp'"), ("http://", "Invalid URL|protocol")],
)  # fmt: skip
def test_a_wrong_address_is_not_blamed_on_the_checksum(site, tmp_path, mirror, cause):
    with pytest.raises(gsgdsl.GsgError, match=f"(?s)cannot download it.*({cause})"):
        fetch.fetch("space", tmp_path / "out", mirror)


def test_an_edited_file_is_not_overwritten(site, tmp_path):
    fetch.fetch("space", tmp_path)
    fetch.fetch("space", tmp_path)
    (tmp_path / "types.txt").write_text("mine")
    with pytest.raises(gsgdsl.GsgError, match="already there"):
        fetch.fetch("space", tmp_path)
    assert (tmp_path / "types.txt").read_text() == "mine"


def test_the_command_downloads_from_a_mirror(serve, tmp_path):
    address = serve(tmp_path)
    assert f"{address}/jobs/" in gsgc("data", "fetch", "jobs", "--mirror", address, status=1).stderr
    assert "did you mean jobs" in gsgc("data", "fetch", "job", "--mirror", address, status=1).stderr


@pytest.mark.parametrize("name", ["geoquery", "jobs"])
def test_the_real_files_match_their_pins_and_convert(corpora, serve, tmp_path, monkeypatch, name):
    if not (corpora / "upstream").exists():
        pytest.skip("needs the unconverted files in upstream/")
    corpus = fetch.catalogue()[name]
    corpus["files"] = [row for row in corpus["files"] if (corpora / "upstream" / row[0]).exists()]
    monkeypatch.setattr(fetch, "catalogue", lambda: {name: corpus})
    for file in fetch.fetch(name, tmp_path, serve(corpora / "upstream"))[0]:
        ours, theirs = (
            path.read_text().splitlines() for path in (file, corpora / name / file.name)
        )
        assert sorted(ours) == sorted(theirs)
