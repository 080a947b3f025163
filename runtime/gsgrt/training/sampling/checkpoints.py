"""Keeps the state of each chain in a folder, so that a broken run can go on where it was.

A chain's file has a checksum, the number of passes made, and the engine's own bytes. The checksum
covers the run's fingerprint, so a file that is damaged or from another run is passed over. So
is one whose length the engine does not expect.
"""

from __future__ import annotations

import time
from contextlib import suppress
from pathlib import Path

from gsgrt.base.errors import Place, error
from gsgrt.base.files import PathLike, write_atomically
from gsgrt.engine.native import Native

EVERY = 30.0  # seconds
FINISHED = 2**64 - 1  # in place of the passes, when the file has the chain's sums
CHECKSUM, HEADER = 32, 40


class Checkpoints:
    def __init__(self, folder: PathLike, fingerprint: bytes, every: float = EVERY) -> None:
        self.folder, self.fingerprint, self.every = Path(folder), fingerprint, every
        self.started = time.monotonic()
        self.saved: dict[int, float] = {}
        self.unsaved: dict[int, bytes] = {}

    def _checksum(self, chain: int, content: bytes) -> bytes:
        import hashlib

        return hashlib.sha256(self.fingerprint + b"%d/" % chain + content).digest()

    def _read(self, chain: int) -> tuple[int, bytes]:
        with suppress(OSError):
            data = (self.folder / f"chain-{chain}").read_bytes()
            if data[:CHECKSUM] == self._checksum(chain, data[CHECKSUM:]):
                return int.from_bytes(data[CHECKSUM:HEADER], "little"), data[HEADER:]
        return 0, b""

    def _write(self, chain: int, passes: int, state: bytes) -> None:
        try:
            self.folder.mkdir(exist_ok=True)
        except OSError as problem:
            raise error(f"cannot write it: {problem.strerror}", Place(str(self.folder))) from None
        content = passes.to_bytes(8, "little") + state
        write_atomically(self.folder / f"chain-{chain}", self._checksum(chain, content) + content)
        self.saved[chain] = time.monotonic()

    def sums(self, chain: int, length: int) -> bytes | None:
        passes, state = self._read(chain)
        return state if passes == FINISHED and len(state) == length else None

    def resume(self, chain: int, engine: Native) -> int:
        """Gives the number of passes that the engine has now made."""
        passes, state = self._read(chain)
        is_under_way = 0 < passes < FINISHED
        return passes if is_under_way and engine.call("restore_chain", state, len(state)) else 0

    def keep_state(self, chain: int, passes: int, engine: Native) -> None:
        if time.monotonic() - self.saved.get(chain, self.started) >= self.every:
            state = bytearray(engine.call("save_chain", engine.ffi.NULL))
            engine.call("save_chain", engine.ffi.from_buffer(state))
            self._write(chain, passes, bytes(state))

    def keep_sums(self, chain: int, sums: bytes) -> None:
        """A run that ends within one interval writes nothing."""
        self.unsaved[chain] = sums
        while self.unsaved and time.monotonic() - self.started >= self.every:
            chain, sums = self.unsaved.popitem()
            self._write(chain, FINISHED, sums)


def remove_checkpoints(folder: Path) -> None:
    """Leaves any file that is not a checkpoint, and the folder with it."""
    with suppress(OSError):
        for file in folder.glob("chain-[0-9]*"):
            file.unlink()
        folder.rmdir()
