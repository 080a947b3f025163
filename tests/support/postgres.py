"""A PostgreSQL server of the tests' own, which listens only on a private socket."""

import glob
import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote

import psycopg
import pytest

PASSWORD = "s3cret/w@rd"
SCRATCH = "/tmp"  # a socket's path must be short


def programs():
    """Debian keeps them off the PATH."""
    folders = [*os.get_exec_path(), *sorted(glob.glob("/usr/lib/postgresql/*/bin"), reverse=True)]
    if initdb := shutil.which("initdb", path=os.pathsep.join(folders)):
        return Path(initdb).resolve().parent
    (pytest.fail if os.environ.get("GSG_NEEDS_POSTGRES") else pytest.skip)("needs PostgreSQL")


class Server:
    def __init__(self, folder):
        self.folder = folder

    def url(self, name="postgres", password=PASSWORD):
        return f"postgresql://owner:{quote(password, safe='')}@/{name}?host={self.folder}"

    def connect(self, **options):
        return psycopg.connect(
            host=self.folder, user="owner", password=PASSWORD, dbname="postgres", **options
        )

    def execute(self, script):
        with self.connect(autocommit=True) as connection:
            connection.execute(script)

    def reset(self, script):
        self.execute(f"DROP SCHEMA public CASCADE; CREATE SCHEMA public; {script}")
        return self.url()


@contextmanager
def running():
    """PostgreSQL refuses to run as root."""
    tools, user = programs(), "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(dir=SCRATCH) as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)
            shutil.chown(Path(folder, "password"), user)

        def run(program, *arguments):
            command = [tools / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, stdout=subprocess.DEVNULL)

        run(
            "initdb",
            "-U",
            "owner",
            "--pwfile=password",
            "--auth=scram-sha-256",
            "--no-sync",
            "-E",
            "UTF8",
            "--no-locale",
        )
        options = f"-k {folder} -c listen_addresses='' -c fsync=off -c log_statement=all"
        run("pg_ctl", "-o", options, "-l", "log", "-w", "start")
        try:
            yield Server(folder)
        finally:
            run("pg_ctl", "-m", "immediate", "-w", "stop")
