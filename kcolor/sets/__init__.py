"""Searches over the classes' vertex sets, and the colourings that projective planes give."""
