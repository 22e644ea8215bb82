"""Tables as people type or save them: rows of cells, and the readings of them as a colouring."""
