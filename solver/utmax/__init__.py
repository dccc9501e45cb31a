"""The UTMAX solver: arrays in, a certified scheme out."""
