"""What studies and comparisons share: the driver that does their runs, their progress and cost, and paired tests."""
