"""What studies and comparisons share in reading their results: paired statistics, figures and tables."""
