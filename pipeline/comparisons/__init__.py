"""Comparisons: any solvers on the same seeds, with their statistics, tables and figures."""
