"""Studies: which trial or run comes next, and what their results mean."""
