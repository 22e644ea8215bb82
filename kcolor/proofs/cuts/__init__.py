"""The exhaustive search, which counts the edges at and within sets of vertices.

docs/results/exhaustive.md states its rules.
"""
