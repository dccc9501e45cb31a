"""Compiling the kernels, caching them, and running them on several threads."""
