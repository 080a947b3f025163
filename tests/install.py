"""Installs the committed project in new environments, and runs it there.

    python tests/install.py [wheel] [sdist] [git] [zig]

Each environment is in a folder with a space and an accent in its name, has no setuptools, and is
made read-only. `zig` takes the wheel with the `cc` extra, and hides every other compiler.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WAYS = ("wheel", "sdist", "git", "zig")


def run(*line, **options):
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def requirement(way, folder):
    if way == "git":
        return f"git+{ROOT.as_uri()}"
    kind = "--sdist" if way == "sdist" else "--wheel"
    run(sys.executable, "-m", "build", kind, "-o", folder / "dist", ROOT)
    return f"{next((folder / 'dist').iterdir())}{'[cc]' * (way == 'zig')}"


def contents(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


def try_out(way, folder):
    venv.create(home := folder / "venv", with_pip=True)
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", requirement(way, folder))
    run(scripts / "python", "-m", "pip", "uninstall", "-y", "setuptools")
    for file in home.rglob("*"):
        if not file.is_symlink():
            file.chmod(file.stat().st_mode & ~0o222)
    before = contents(home)
    environment = {k: v for k, v in os.environ.items() if k not in ("CC", "PYTHONPATH")}
    environment |= {"GSG_CACHE": str(folder / "caché"), **({"PATH": ""} if way == "zig" else {})}

    def gsgc(*arguments, **options):
        return run(scripts / "gsgc", *arguments, cwd=folder, env=environment, **options)

    corpus = gsgc("demo").rpartition("The corpus is in ")[2].splitlines()[0]
    assert Path(corpus).is_relative_to(home)
    gsgc("train", "datalog", Path(corpus, "train.tsv"), "-o", "mon modèle")
    assert "orbit(A,B)" in gsgc("parse", "mon modèle", input="Which moons orbit Mars?")
    # Permissions do not hold back root, so this is checked too.
    assert contents(home) == before, "the installed folder was written to"


if __name__ == "__main__":
    for way in sys.argv[1:] or WAYS:
        with tempfile.TemporaryDirectory(prefix="gsg é ") as folder:
            try_out(way, Path(folder).resolve())
        print(f"{way}: ok", flush=True)
