"""Tracked runs: a search, a search that resumes, and a proof."""
