"""Reads tables as people type and save them, by the rules in docs/reference/files.md, and writes kcolor's own.

It may import the listing, the names and the text of `kcolor.io`.
"""
