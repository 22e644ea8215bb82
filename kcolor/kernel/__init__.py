"""What all compiled kernels share: the compiler settings, bit tricks and the random generator."""
