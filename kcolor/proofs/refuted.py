"""What the exhaustive searches have ruled out."""

# For each n, the least k that both methods have refuted. `kcolor prove n=15 k=32 budget.seconds=3600` repeats an
# entry; docs/bounds.md lists what each one takes, and the tests repeat the quick ones.
REFUTED = {8: 12, 9: 15, 10: 17, 11: 20, 12: 22, 13: 27, 14: 29, 15: 32, 16: 36}
