"""Results as text and as files: one table for every format, and one style for every figure."""
