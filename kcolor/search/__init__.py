"""What all solvers share: their two protocols, the one loop that drives a search, and the user's own code.

It may import `bounds`, `io`, `kernel` and `model`.
"""
