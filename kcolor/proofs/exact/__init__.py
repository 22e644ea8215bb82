"""An exhaustive search for any host and index. It writes no log. docs/hosts.md explains it."""
