"""The (1+λ) evolutionary algorithm."""
