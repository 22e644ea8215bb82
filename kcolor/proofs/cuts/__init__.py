"""The exhaustive search for ψ_c of K_n, by the rules in docs/results/exhaustive.md.

It may import only `kernel` and `model`, so it shares no code with the checker or with any bound.
"""
