"""What a model knows besides its counts: a lexicon, types, beliefs and its vocabulary."""

from gsgrt.former_modules import finder

__getattr__ = finder(__name__)
