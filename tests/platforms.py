"""Builds gsgrt's wheel for other systems, and checks that it answers there as it does here.

    python tests/platforms.py [aarch64] [armv7l] [musl] [others]

It needs Debian 12 on x86-64 with qemu-user and musl-tools, and gsgdsl with its extras `cc` and
`vectors`. ARM has Debian's own Python, under emulation. musl has one that is built from Debian's
source, in a few minutes. `others` only compiles the engine for systems that cannot be run here.
"""

import json
import os
import re
import shlex
import sys
import tempfile
import warnings
from pathlib import Path

import gsgdsl
from gsgdsl.resources import bundled, folder_of
from gsgdsl.toolchain.engine import build_engine
from install import ROOT, run

KITCHEN = ROOT / "tests/benchmarks/assistants/kitchen"
ZIG = shlex.join([str(folder_of("ziglang") / "zig"), "cc", "-target"])
ARM = {  # Debian's name, zig's, and the emulator
    "aarch64": ("arm64", "aarch64-linux-gnu.2.28", "qemu-aarch64"),
    "armv7l": ("armhf", "arm-linux-gnueabihf.2.28", "qemu-arm"),
}
OTHERS = (
    "aarch64-linux-musl",
    "aarch64-macos",
    "x86_64-macos",
    "x86_64-freebsd",
    "x86_64-windows-gnu",
)
PLAIN = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
# musl-gcc itself names glibc's folders.
MUSL_CC = """#!/bin/sh
case "$1" in *-print-multiarch) echo x86_64-linux-musl ;; *) exec musl-gcc "$@" ;; esac
"""
# It answers in a thread too, since musl gives those small stacks.
ANSWERING = """
import json, sys, gsgrt
from concurrent.futures import ThreadPoolExecutor
model, requests = gsgrt.load(sys.argv[1]), json.load(sys.stdin)
def answer(request):
    result = model.parse(request["sentence"], context=request.get("context"), min_confidence=0)
    return [result[0].logical_form, result[0].confidence] if result else [result.reason, 0]
print(json.dumps([*map(answer, requests[::2]), *ThreadPoolExecutor(1).map(answer, requests[1::2])]))
"""


def models(folder):
    """Each file, with its requests."""
    warnings.simplefilter("ignore", gsgdsl.GsgWarning)
    auto, datalog, demo = (
        gsgdsl.compile("auto"),
        gsgdsl.compile("datalog"),
        bundled("grammars") / "demo",
    )
    pairs = auto.read_examples(KITCHEN.with_suffix(".train.jsonl"))
    requests = list(map(json.loads, KITCHEN.with_suffix(".test.jsonl").read_text().splitlines()))
    for name, vectors in (("tools", None), ("vectors", "auto")):
        auto.train(pairs, schema=KITCHEN.with_suffix(".tools.json"), vectors=vectors).save(
            folder / name
        )
    pairs = datalog.read_examples(demo / "train.tsv")
    datalog.train(pairs[::2], lexicon=demo / "lexicon.tsv", types=demo / "types.txt").save(
        folder / "datalog"
    )
    questions = [{"sentence": pair.sentence} for pair in pairs[1::2]]
    return {
        folder / "tools": requests,
        folder / "datalog": questions,
        folder / "vectors": requests[:20],
    }


def apt(folder, architecture):
    """A command for apt-get that has a state of its own, and so changes nothing of this system."""
    for inner in ("lists/partial", "archives/partial"):
        (folder / inner).mkdir(parents=True)
    (folder / "status").touch()
    (sources := folder / "sources").mkdir()
    for file in (
        *Path("/etc/apt").glob("sources.list"),
        *Path("/etc/apt/sources.list.d").iterdir(),
    ):
        text = re.sub(r"(?m)^deb (.*)", r"deb \1\ndeb-src \1", file.read_text())
        (sources / file.name).write_text(re.sub(r"(?m)^Types:.*", "Types: deb deb-src", text))
    settings = {
        **{"Dir::State": folder, "Dir::State::status": folder / "status", "Dir::Cache": folder},
        **{"Dir::Etc::SourceList": os.devnull, "Dir::Etc::SourceParts": sources},
        **{"APT::Architecture": architecture, "APT::Architectures": architecture},
    }
    command = ["apt-get", "-qy", *(f"-o{key}={value}" for key, value in settings.items())]
    run(*command, "update")
    return command


def install(folder, machine, compiler, tags, extra=""):
    """Without the `tags` of other wheels, the system must have the dependencies."""
    environment = PLAIN | {"CC": compiler, "GSG_PLATFORM": f"linux_{machine}"}
    pip = sys.executable, "-m", "pip"
    run(*pip, "wheel", "--no-deps", "-w", folder / "dist", ROOT / "runtime", env=environment)
    (wheel,) = (folder / "dist").iterdir()
    platforms = [f"--platform={tag}_{machine}" for tag in ("linux", *tags)]
    only = "--only-binary=:all:" if tags else "--no-deps"
    run(
        *pip, "install", "--target", folder / "site", *platforms, only, f"{wheel}{extra}", env=PLAIN
    )


def arm(machine, folder):
    """PyPI has no cffi for 32 bits, so there the dependencies are Debian's too."""
    (architecture, target, emulator), is_wide = ARM[machine], machine == "aarch64"
    packages = ["libstdc++6"] if is_wide else ["python3-cffi-backend", "python3-jsonschema"]
    run(
        *apt(folder, architecture),
        "install",
        "--download-only",
        "--no-install-recommends",
        "python3",
        *packages,
    )
    for package in (folder / "archives").glob("*.deb"):
        run("dpkg", "-x", package, folder / "root")
    tags = ("manylinux2014", "manylinux_2_28") if is_wide else ()
    install(folder, machine, f"{ZIG} {target}", tags, "[vectors]" * is_wide)
    return [emulator, "-L", folder / "root", folder / "root/usr/bin/python3.11"], is_wide


def musl(machine, folder):
    prefix, command = folder / "root", apt(folder, "amd64")
    (compiler := folder / "musl-cc").write_text(MUSL_CC)
    compiler.chmod(0o755)
    flags = {
        "CC": str(compiler),
        "CFLAGS": "-O0 -fPIC",
        "CPPFLAGS": f"-I{prefix}/include",
        "OPT": "-DNDEBUG",
    }
    flags |= {"LDFLAGS": f"-L{prefix}/lib", "PKG_CONFIG_LIBDIR": f"{prefix}/lib/pkgconfig"}
    for package, *options in (
        ("zlib", "--static"),
        (
            "libffi",
            "--disable-shared",
            "--disable-docs",
            "--disable-exec-static-tramp",
            "--disable-multi-os-directory",
        ),
        (
            "python3.11",
            "--build=x86_64-linux-musl",
            "--without-ensurepip",
            "--disable-test-modules",
        ),
    ):
        run(*command, "source", "-t", "bookworm", "--download-only", package, cwd=folder)
        (archive,) = (
            file for file in folder.glob(f"{package}_*.orig.tar.*") if file.suffix != ".asc"
        )
        (source := folder / package).mkdir()
        run("tar", "-xf", archive, "-C", source, "--strip-components=1")
        run("./configure", f"--prefix={prefix}", *options, cwd=source, env=PLAIN | flags)
        run("make", "install", "COMPILEALL_OPTS=-x.", cwd=source, env=PLAIN | flags)
    install(folder, "x86_64", "musl-gcc", ("musllinux_1_1", "musllinux_1_2"))
    return [prefix / "bin/python3.11"], False


def compare(python, environment, model, requests):
    here, there = (
        json.loads(run(*line, "-c", ANSWERING, model, input=json.dumps(requests), env=own).stdout)
        for line, own in (([sys.executable], os.environ), (python, environment))
    )
    assert [form for form, _ in here] == [form for form, _ in there]
    gap = max(abs(ours[1] - theirs[1]) for ours, theirs in zip(here, there, strict=True))
    assert gap < 0.01
    return f"{model.name}, {len(requests)} answers the same, confidences within {gap:.0e}"


def main(ways, scratch):
    trained = models(scratch) if set(ways) - {"others"} else {}
    for way in ways:
        (folder := scratch / way).mkdir()
        if way == "others":
            for target in OTHERS:
                os.environ["CC"] = f"{ZIG} {target}"
                build_engine(folder)
                print(f"{target}: compiled, and not run", flush=True)
            del os.environ["CC"]
            continue
        python, has_vectors = (musl if way == "musl" else arm)(way, folder)
        for model, requests in trained.items():
            if has_vectors or model.name != "vectors":
                environment = PLAIN | {"PYTHONPATH": str(folder / "site")}
                print(f"{way}: {compare(python, environment, model, requests)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:] or [*ARM, "musl", "others"], Path(scratch))
