"""What a command may ask of its uploader."""

from collections.abc import Mapping
from typing import Protocol


class UploaderCalls(Protocol):
    """`client.uploader.Uploader` answers these calls, and `workers.upload.UploadProcess` carries them to it."""

    def experiment(self) -> str:
        """The id of `tracking.experiment`, which is made if need be."""

    def open_parent(self, key: str, name: str, tags: Mapping[str, str]) -> str:
        """Find or create the parent run with this key, and mark it as running. The caller holds the study's lock."""

    def set_experiment_tags(self, tags: Mapping[str, str]) -> None: ...

    def drain(self) -> int:
        """Deliver the runs that have ended, for as long as that makes progress. Returns how many are left waiting."""

    def sync(self) -> list[str]:
        """Send the refused runs again, drain the outbox, and return a line for each kind of run that is left."""
