"""For worker processes, which cannot import a test's own module."""

import itertools
import os
import select
import sys
import time

CALLS = itertools.count()


def echo(_, value, seconds, dies):
    time.sleep(seconds)
    if dies:
        os._exit(1)
    return value


def counted(_):
    return next(CALLS)


def until_nudged(_):
    select.select([sys.stdin], [], [], 10)
    return next(CALLS)
