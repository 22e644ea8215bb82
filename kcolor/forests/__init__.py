"""Edge-disjoint spanning trees on vertex sets, on which `anneal`, `memetic` and `planes` search."""
