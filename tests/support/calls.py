"""For worker processes, which cannot import a test's own module."""

import os
import time


def echo(_, value, seconds, dies):
    time.sleep(seconds)
    if dies:
        os._exit(1)
    return value
