import subprocess
import sys


def gsgc(*arguments, stdin="", status=0, **options):
    """Runs the command in a new process, and checks how it ends."""
    command = [sys.executable, "-m", "gsgdsl", *map(str, arguments)]
    run = subprocess.run(command, input=stdin, capture_output=True, text=True, **options)
    assert "Traceback" not in run.stderr, run.stderr
    assert run.returncode == status, run.stderr
    return run
