"""What the public API does: it runs and checks solvers, plans hunts, and says what is known of each n.

It may import every other folder of the library.
"""
