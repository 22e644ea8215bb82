"""Runs any solvers on the same seeds, and tests them against each other.

It may import the modules of study/ and the folders below that, and asks tuning/ for winners.
"""
