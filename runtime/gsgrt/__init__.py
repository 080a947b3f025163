"""The runtime of gsgdsl. Its modules are internal; the public names are in `gsgdsl`."""
