"""The Rank GA of arXiv 2405.01811, on one gene per edge."""
