"""What is proved about ψ_c(n)."""
