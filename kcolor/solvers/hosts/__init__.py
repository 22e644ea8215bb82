"""The team of searches that `auto` runs on a host that is not complete, as docs/reference/hosts.md explains.

It may import `sets` and `orbits`, and `search` and the layers under it.
"""
