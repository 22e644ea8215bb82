"""Writes the static site of the records and of a store's experiments.

It may import the rest of report/ and the folders below that.
"""
