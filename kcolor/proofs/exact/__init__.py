"""An exhaustive search for any host and index. It writes no log. docs/reference/hosts.md explains it."""
