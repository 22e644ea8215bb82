"""What a store holds, and what can be done with it: list, extend, remove, export, import and rerun."""
