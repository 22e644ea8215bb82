"""Upper bounds by computer: an exhaustive search that writes a log, the checker of such logs, and the shipped logs."""
