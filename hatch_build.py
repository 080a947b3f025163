"""Puts a built engine into the runtime's package, which then needs no C compiler."""

import importlib.util
import os
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Any CPython can load the engine, which is no extension module.
TAG = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")


class EngineHook(BuildHookInterface):
    def initialize(self, version, build_data):
        root = Path(self.root)
        sys.path[:0] = [str(root), str(root / "runtime")]
        # The package's own __init__ would import the libraries that only running it needs.
        sys.modules["gsgdsl"] = importlib.util.module_from_spec(importlib.util.find_spec("gsgdsl"))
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
        self.scratch.cleanup()
