"""Keeps experiments and runs: the folder, its outbox and databases, the records and their codec.

It may import config/, and only migrate.py knows older formats.
"""
