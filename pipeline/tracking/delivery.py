"""The former home of these names."""

from .description import merged_description
from .names import DESCRIPTION

__all__ = ["DESCRIPTION", "merged_description"]
