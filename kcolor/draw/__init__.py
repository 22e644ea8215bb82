"""Pictures of colourings."""
