"""Installs the project in new environments, and runs it there.

    python tests/install.py [wheel] [sdist] [git] [zig] [runtime]

Each environment is in a folder with a space and an accent in its name, has no setuptools, and is
made read-only. All but `sdist` run with no C compiler in reach. `sdist` is built with none, and so
needs one to run. `zig` is `wheel`, and then adds the `cc` extra, which builds the C anew.
`runtime` is gsgrt alone, built from its sdist. It needs gsgdsl here, to train a model.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
WAYS = ("wheel", "sdist", "git", "zig", "runtime")
NOTICE = "there is no C compiler"
RUNTIME = """
import sys, gsgrt
from gsgrt.databases.credentials import has_secret_name
assert has_secret_name("users.password")
print(gsgrt.load(sys.argv[1]).parse(sys.argv[2])[0].logical_form, "gsgdsl" in sys.modules)
"""


def run(*line, **options):
    done = subprocess.run(list(map(str, line)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def requirement(way, folder):
    if way == "git":
        return f"git+{ROOT.as_uri()}"
    if way == "sdist":
        run(sys.executable, "-m", "build", "--sdist", "-o", folder / "dist", ROOT)
    else:
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", folder / "dist", ROOT)
    (built,) = (folder / "dist").iterdir()
    assert not built.name.endswith("-any.whl")
    return built


def contents(folder):
    return {file: file.stat().st_mtime_ns for file in folder.rglob("*")}


def try_out(way, folder):
    venv.create(home := folder / "venv")
    scripts = home / ("Scripts" if os.name == "nt" else "bin")
    own = ("CC", "PYTHONPATH", "GSG_CFLAGS")
    plain = {name: value for name, value in os.environ.items() if name not in own}
    plain["GSG_CACHE"] = str(folder / "caché")

    def install(wanted, **changes):
        pip = sys.executable, "-m", "pip", "--python", scripts / "python"
        run(*pip, "install", wanted, env=plain | changes)

    def gsgc(*arguments, stdin="", **changes):
        environment = plain | changes | ({} if way == "sdist" else {"PATH": ""})
        return run(scripts / "gsgc", *arguments, cwd=folder, env=environment, input=stdin)

    install(wanted := requirement(way, folder), **({"CC": "none"} if way == "sdist" else {}))
    assert bool(list(home.rglob("gsgrt/prebuilt/*/engine.so"))) == (way != "sdist")
    modes = {file: file.stat().st_mode for file in home.rglob("*") if not file.is_symlink()}
    for file, mode in modes.items():
        file.chmod(mode & ~0o222)
    before = contents(home)
    demo = gsgc("demo")
    assert demo.stderr.count(NOTICE) == (way != "sdist")
    corpus = Path(demo.stdout.rpartition("The corpus is in ")[2].splitlines()[0])
    assert corpus.is_relative_to(home)
    pairs = corpus.with_name("figure2") / "train.tsv"
    assert NOTICE not in gsgc("train", "figure2", pairs, "-o", "mon modèle").stderr
    sentence, form = pairs.read_text().splitlines()[-1].split("\t")
    assert gsgc("parse", "mon modèle", stdin=sentence).stdout.split() == [form.replace(" ", "")]
    nowhere = plain | {"GSG_CACHE": os.devnull} | ({} if way == "sdist" else {"PATH": ""})
    alone = run(scripts / "python", "-c", RUNTIME, "mon modèle", sentence, cwd=folder, env=nowhere)
    assert alone.stdout.split() == [form.replace(" ", ""), str(way == "sdist")]
    old = ROOT / "tests/runtime/storage/saved/format-1.model"
    assert "venus" in run(scripts / "python", "-c", RUNTIME, old, "Which moons orbit Venus?", cwd=folder, env=nowhere).stdout  # fmt: skip
    # Permissions do not hold back root, so this is checked too.
    assert contents(home) == before, "the installed folder was written to"
    if way == "zig":
        for file, mode in modes.items():
            file.chmod(mode)
        install(f"{wanted}[cc]")
        # First it links with the wheel's engine. With flags it builds its own, and clang may warn.
        for flags in ("", "-Werror -O1"):
            gsgc("test", "figure2", "--cases", 5, GSG_CFLAGS=flags)
        assert len(list(folder.glob("caché/c-*/grammar.so"))) == 2


def try_runtime(way, folder):
    import gsgdsl
    from gsgdsl.resources import bundled

    grammar = gsgdsl.compile("figure2")
    *_, last = pairs = grammar.read_examples(bundled("grammars") / "figure2/train.tsv")
    grammar.train(pairs).save(folder / "mon modèle")
    venv.create(home := folder / "venv")
    python = home / ("Scripts" if os.name == "nt" else "bin") / "python"
    plain = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    run(
        sys.executable, "-m", "build", "--sdist", "-o", folder / "dist", ROOT / "runtime", env=plain
    )
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        *(folder / "dist").iterdir(),
        env=plain,
    )
    assert sum(file.stat().st_size for file in home.rglob("*") if not file.is_symlink()) < 15e6
    before = contents(home)
    alone = run(
        python, "-c", RUNTIME, "mon modèle", last.sentence, cwd=folder, env=plain | {"PATH": ""}
    )
    assert alone.stdout.split() == [last.logical_form.replace(" ", ""), "False"]
    assert contents(home) == before, "the installed folder was written to"


if __name__ == "__main__":
    for way in sys.argv[1:] or WAYS:
        with tempfile.TemporaryDirectory(prefix="gsg é ") as folder:
            (try_runtime if way == "runtime" else try_out)(way, Path(folder).resolve())
        print(f"{way}: ok", flush=True)
