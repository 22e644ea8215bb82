"""The solvers, in a folder for each family, whose `__init__.py` holds the settings and loads no numba.

It may import `search` and the layers under it.
"""
