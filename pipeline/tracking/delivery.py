"""The former name of `client.delivery`."""

from .client.delivery import DESCRIPTION, merged_description

__all__ = ["DESCRIPTION", "merged_description"]
