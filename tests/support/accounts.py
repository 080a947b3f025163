"""Permissions do not hold for root, so their tests run as somebody else."""

import os
import pwd
import tempfile
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def open_folder():
    """Anybody can reach it, unlike pytest's own."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


@contextmanager
def read_only(folder):
    is_root = os.geteuid() == 0
    folder.chmod(0o555)
    if is_root:
        os.seteuid(pwd.getpwnam("nobody").pw_uid)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)
        folder.chmod(0o755)
