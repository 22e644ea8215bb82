"""The best colouring known to us for each complete graph and index.

It may import `solvers` and the layers under it, but not `proofs`.
"""
