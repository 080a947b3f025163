"""Puts a built engine into the runtime's package, which then needs no C compiler.

It serves both projects: gsgrt in this folder, and gsgdsl above it, which has gsgrt inside.
"""

import importlib.util
import os
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Any CPython can load the engine, which is no extension module. CC may build for another platform.
PLATFORM = os.environ.get("GSG_PLATFORM") or sysconfig.get_platform()
TAG = "py3-none-" + PLATFORM.replace("-", "_").replace(".", "_")
HERE = Path(__file__).resolve().parent
# What builds the engine. It is above this folder, but gsgrt's sdist has it inside.
BUILDERS = (
    "csrc",
    "gsgdsl/__init__.py",
    "gsgdsl/cache.py",
    "gsgdsl/resources.py",
    "gsgdsl/toolchain",
)
SOURCES = HERE if (HERE / "csrc").is_dir() else HERE.parent


def import_builders():
    if "gsgdsl" in sys.modules:
        return
    sys.path[:0] = [str(SOURCES), str(HERE)]
    # The package's own __init__ would import the libraries that only running it needs.
    sys.modules["gsgdsl"] = importlib.util.module_from_spec(importlib.util.find_spec("gsgdsl"))


class EngineHook(BuildHookInterface):
    scratch = None

    @property
    def is_alone(self):
        """gsgdsl can build an engine later, and gsgrt alone cannot."""
        return self.metadata.name == "gsgrt"

    def dependencies(self):
        import_builders()
        from gsgdsl.toolchain.c_compiler import has_compiler

        needs_compiler = self.is_alone and self.target_name == "wheel" and not has_compiler()
        return ["ziglang>=0.13"] if needs_compiler and not os.environ.get("CC") else []

    def initialize(self, version, build_data):
        if self.target_name == "sdist":
            build_data["force_include"] |= {str(SOURCES / path): path for path in BUILDERS}
            return
        import_builders()
        from gsgdsl.toolchain.engine import build_engine, engine_key
        from gsgrt.base.digests import seal
        from gsgrt.base.errors import GsgError
        from gsgrt.engine.prebuilt import PACKAGE, PREBUILT

        os.environ.pop("GSG_CFLAGS", None)  # the engine stands for one built without them
        self.scratch = tempfile.TemporaryDirectory()
        (folder := Path(self.scratch.name, engine_key())).mkdir()
        try:
            build_engine(folder)
        except GsgError as problem:
            if self.is_alone:
                sys.exit(f"gsgrt cannot run without its engine.\n{problem}")
            self.app.display_warning(f"The package will need a C compiler to run.\n{problem}")
            return
        seal(folder)
        if version == "editable":
            shutil.rmtree(place := PACKAGE / PREBUILT, ignore_errors=True)
            shutil.copytree(folder, place / folder.name)
        else:
            build_data["force_include"][str(folder)] = f"gsgrt/{PREBUILT}/{folder.name}"
            build_data.update(pure_python=False, tag=TAG)

    def finalize(self, version, build_data, artifact_path):
        if self.scratch:
            self.scratch.cleanup()
