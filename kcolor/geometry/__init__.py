"""Finite fields, projective planes, and the colourings that they give."""
