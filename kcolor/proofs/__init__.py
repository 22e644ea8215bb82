"""Upper bounds by computer: two exhaustive searches, the checker of their logs, and the shipped logs.

It may import `solvers` and the layers under it, but not `records`.
"""
