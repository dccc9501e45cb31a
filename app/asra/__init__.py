"""The scheme-planning service of a self-optimising network.

`asra.client` and `asra.schema` are public. The other packages are the inside of the `asra` command.
"""
