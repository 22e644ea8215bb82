"""What a study measures around its winners: which values are good, which settings act together, whether n matters.

All of it is a function of the finished runs, which also says what to run next.
"""
