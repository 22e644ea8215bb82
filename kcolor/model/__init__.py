"""The values that everything else works on: a problem, a colouring, its verifier, and the checks on input.

It imports nothing else of kcolor.
"""
