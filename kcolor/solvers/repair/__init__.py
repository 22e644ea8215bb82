"""From an invalid colouring to a valid one that is near it. docs/hosts.md explains the method."""
