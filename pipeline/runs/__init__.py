"""One tracked search, proof or hunt: what it writes to the outbox, and what it returns."""
