"""How long work reports its progress."""

from collections.abc import Callable

# Called with the name of a task, the units of it that are done, and the units in all.
Progress = Callable[[str, int, int], None]


def no_progress(task: str, done: int, total: int) -> None:
    """The default, which shows nothing."""
