"""Bounds that take no search: upper ones by counting, lower ones from projective planes, and those of the literature.

It imports only `model`.
"""
