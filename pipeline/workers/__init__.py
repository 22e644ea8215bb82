"""Processes: the workers of a sweep, the leases on their work, the uploader, and the signals that stop them."""
