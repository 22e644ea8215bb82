"""Tunes a solver: which trial or run comes next, which trial wins, and how it does on fresh seeds.

It may import the modules of study/ and the folders below that, but not comparison/.
"""
