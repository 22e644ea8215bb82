"""The best colouring known to us for each complete graph and index."""
