"""The solvers, one folder each. `settings.py` is what a user sets, and `search.py` the compiled search behind it."""
