"""What all compiled kernels share: the compiler's settings, sets as words, vectors and the random generator.

It may import only `model`.
"""
