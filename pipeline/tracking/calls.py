"""What a command may ask of its uploader."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from .views import View


class UploaderCalls(Protocol):
    """`client.uploader.Uploader` answers these calls, and `workers.upload.UploadProcess` carries them to it."""

    def experiment(self) -> str:
        """The id of `tracking.experiment`, which is made if need be. One that could not take our runs is refused."""

    def find_parent(self, key: str) -> str | None:
        """The id of the parent run with this key, if the experiment has one."""

    def open_parent(self, key: str, name: str, tags: Mapping[str, str]) -> str:
        """Find or create the parent run with this key, and mark it as running. The caller holds the study's lock."""

    def save_views(self, views: Sequence[View]) -> None: ...

    def save_overviews(self) -> dict[str, str]:
        """Give the views of `kcolor ui` to the experiments that it should show, and return their names by id."""

    def drain(self) -> int:
        """Deliver the runs that have ended, for as long as that makes progress. Returns how many are left waiting."""

    def sync(self) -> list[str]:
        """Send the refused runs again, drain the outbox, and return a line for each kind of run that is left."""
