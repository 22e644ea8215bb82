"""Processes: the pool of workers, the uploader, and the signals that stop them."""
