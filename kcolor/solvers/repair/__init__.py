"""From an invalid colouring to a valid one that is near it. docs/reference/hosts.md explains the method."""
