import pytest
from click.testing import CliRunner

from gsgdsl.cli import app

UNTIDY, TIDY = 'gsg  1\n# café\nS->"thé"', 'gsg 1\n# café\nS -> "thé"\n'


def fmt(*arguments, status=0, stdin=None):
    run = CliRunner().invoke(app, ["fmt", *map(str, arguments)], stdin, catch_exceptions=False)
    assert run.exit_code == status, run.output
    return run


@pytest.mark.filterwarnings("ignore::gsgdsl.GsgWarning")
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "mark"),
    [
        ("utf-8", ""),
        ("utf-8", "\ufeff"),
        ("cp1252", ""),
        ("utf-16-le", "\ufeff"),
        ("utf-16-be", ""),
    ],
)
def test_a_file_keeps_its_encoding_and_its_line_endings(write, encoding, mark, ending):
    def saved(text):
        return (mark + text.replace("\n", ending)).encode(encoding)

    fmt(path := write(saved(UNTIDY)))
    assert path.read_bytes() == saved(TIDY)
    assert fmt("-", stdin=saved(UNTIDY)).stdout_bytes == saved(TIDY)


def test_accents_are_left_as_they_were_typed(write):
    fmt(path := write(UNTIDY.replace("é", "e\u0301")))
    assert path.read_bytes() == TIDY.replace("é", "e\u0301").encode()


def test_check_names_the_files_that_would_change_and_changes_none(write):
    untidy, tidy = write(UNTIDY), write(TIDY)
    assert fmt("--check", tidy, untidy, status=1).stdout == f"{untidy}: not formatted\n"
    assert untidy.read_bytes() == UNTIDY.encode()
    assert fmt("--check", tidy).output == fmt("--check", "-", stdin=TIDY).output == ""
    fmt("--check", "-", stdin=UNTIDY, status=1)


def test_a_folder_stands_for_its_grammars(tmp_path):
    names = ["a.gsg", "sub/b.gsg", "notes.txt", ".git/c.gsg", "env/d.gsg", "env/pyvenv.cfg"]
    for name in names:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(UNTIDY.encode())
    fmt(tmp_path)
    assert [name for name in names if (tmp_path / name).read_bytes() == TIDY.encode()] == names[:2]
    (tmp_path / "empty").mkdir()
    assert "no .gsg file" in fmt(tmp_path / "empty", status=1).stderr


def test_a_link_and_its_permissions_stay(write):
    (path := write(UNTIDY)).chmod(0o640)
    (link := path.with_name("link.gsg")).symlink_to(path)
    fmt(link)
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (TIDY.encode(), 0o640)


@pytest.mark.filterwarnings("ignore::gsgdsl.GsgWarning")
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'gsg  1\nS = "a"', "g.gsg:2:3: error: expected"),
        (b"gsg  1\n\0\x01\x02 binary", "g.gsg:2: error: this is not a text file"),
        (b"```gsg\ngsg  1\n```", "g.gsg:1: error: the line has a Markdown fence"),
        (
            "gsg  1 # thé\n".encode() + "# thé".encode("cp1252"),
            "g.gsg:1: error: the file is joined",
        ),
    ],
)
def test_a_faulty_file_is_left_alone_and_the_others_are_formatted(write, data, message):
    faulty, other = write(data), write(UNTIDY)
    assert message in fmt(faulty, other, status=1).stderr
    assert (faulty.read_bytes(), other.read_bytes()) == (data, TIDY.encode())
    assert fmt("-", stdin=data, status=1).stdout == ""


def test_a_missing_file_is_an_error(tmp_path):
    assert "cannot read it" in fmt(tmp_path / "gone.gsg", status=1).stderr
