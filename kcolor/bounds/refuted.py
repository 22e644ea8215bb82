"""What the exhaustive searches have ruled out."""

# For each n, the least k at which both methods of `kcolor prove n=… k=…` find no colouring.
REFUTED: dict[int, int] = {}
