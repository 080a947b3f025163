"""The runtime of gsgdsl. Its modules are internal; the public names are in `gsgdsl`."""

from gsgrt.former_modules import register

register()
