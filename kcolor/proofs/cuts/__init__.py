"""The method `cuts`: a second exhaustive search, which counts the edges at and within sets of vertices.

It shares no enumeration, relabelling, linear programming or packing code with `prices`.
"""
