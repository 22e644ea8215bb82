"""What `auto` does on a host that is not complete: several searches take turns.

docs/reference/hosts.md explains them.
"""
