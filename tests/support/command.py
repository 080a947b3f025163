import os
import shutil
import subprocess
import sys

from gsgdsl.toolchain.engine import engine_folder


def gsgc(*arguments, stdin="", status=0, **options):
    """Runs the command in a new process, and checks how it ends."""
    command = [sys.executable, "-m", "gsgdsl", *map(str, arguments)]
    run = subprocess.run(command, input=stdin, capture_output=True, text=True, **options)
    assert "Traceback" not in run.stderr, run.stderr
    assert run.returncode == status, run.stderr
    return run


def without_grammars(cache):
    """An environment whose cache has only the engine, as a new installation does."""
    shutil.copytree(engine := engine_folder(), cache / engine.name)
    return {**os.environ, "GSG_CACHE": str(cache)}
