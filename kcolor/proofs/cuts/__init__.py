"""The exhaustive search, which counts the edges at and within sets of vertices. docs/exhaustive.md states its rules."""
