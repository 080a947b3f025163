"""Downloads a public corpus and converts it. grammars/corpora.toml says where each one is."""

from __future__ import annotations

import re
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from gsgdsl.resources import bundled
from gsgrt.base.errors import Place, error, near_match
from gsgrt.base.files import read_text, write_atomically
from gsgrt.inputs.cells import is_comment
from gsgrt.inputs.formats.prolog_facts import FACT, fact_words

ENTRY = re.compile(r"\s*parse\(\s*\w+\s*,\s*\[(.*)\]\s*,\s*('.*'|\w+).*\)\s*\.\s*")
BELIEF = re.compile(r"\s*parse\((.*)\)\s*\.\s*")


def catalogue() -> dict[str, Any]:
    return tomllib.loads(read_text(bundled("grammars") / "corpora.toml"))


def convert_line(place: Place, content: str) -> str:
    if match := {"pairs": FACT, "lexicon": ENTRY}.get(content, BELIEF).fullmatch(place.source):
        return match[1] if match.re is BELIEF else f"{fact_words(match[1])}\t{match[2].strip()}"
    raise error(f"cannot read this line of the {content}", place)


def convert(text: str, file: str, content: str) -> str:
    if content == "types":
        return text
    # Pairs that were commented out are part of the published splits. Other lines are not.
    text = re.sub(r"/\*|\*/" if content == "pairs" else r"(?s)/\*.*?\*/", "", text)
    lines = [
        convert_line(Place(file, number, source=line), content) + "\n"
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not is_comment(line)
    ]
    return "".join(lines if content == "pairs" else dict.fromkeys(lines))


def download(address: str, checksum: str, folder: str) -> str:
    import ftplib

    import pooch  # slow to import

    pooch.get_logger().setLevel("WARNING")
    try:
        # pooch would report a wrong checksum with the same ValueError as a wrong address.
        file = pooch.retrieve(address, None, path=folder)
    except (OSError, ValueError, EOFError, ftplib.Error) as problem:
        hint = "a mirror's address starts with https:// or http://" * ("://" not in address)
        raise error(f"cannot download it: {problem}", Place(address), hint) from None
    if pooch.file_hash(file, "sha256") != checksum:
        raise error("the download does not have the expected checksum", Place(address))
    return read_text(file)


def fetch(name: str, folder: Path, mirror: str | None = None) -> tuple[list[Path], str]:
    """Writes nothing until every file has arrived. Gives the files, and the corpus's credit."""
    if name not in (corpora := catalogue()):
        hint = near_match(name, corpora) or f"the choices are {', '.join(corpora)}"
        raise error(f"there is no corpus {name}", hint=hint)
    base = (mirror or corpora[name]["address"]).rstrip("/")
    made: dict[Path, str] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for path, checksum, content, target in corpora[name]["files"]:
            text = download(f"{base}/{path}", checksum, scratch)
            for edited, old, new in corpora[name].get("edits", ()):
                text = re.sub(old, new, text) if edited == content else text
            text = convert(text, path, content)
            made[folder / target] = made.get(folder / target, "") + text
    for file, text in made.items():
        if file.exists() and read_text(file) != text:
            hint = "move it away, or choose another folder with -o"
            raise error("a different file is already there", Place(str(file)), hint)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as problem:
        raise error(f"cannot make the folder: {problem.strerror}", Place(str(folder))) from None
    for file, text in made.items():
        write_atomically(file, text.encode())
    return list(made), corpora[name]["credit"]
