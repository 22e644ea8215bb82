"""What all solvers share: their two protocols, the budget, the result, and the one loop that drives a search."""
