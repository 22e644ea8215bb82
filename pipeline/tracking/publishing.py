"""What an experiment tells its parent run in MLflow, and how often."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..store.files import Files
from ..store.outbox import ChildUpdate, Entry, Outbox
from . import names
from .views import View, artifact_link

_REFRESH_SECONDS = 5.0
_MOST_SHARE_OF_TIME = 0.01


@dataclass(frozen=True)
class Place:
    """Where an experiment is in MLflow, by ids."""

    mlflow_experiment: str
    parent_run: str

    def link_to_view(self, text: str, view: View) -> str:
        return f"[{text}]({view.link(self.mlflow_experiment)})"

    def link_to_file(self, text: str, name: str) -> str:
        return f"[{text}]({artifact_link(self.mlflow_experiment, self.parent_run, name)})"


@dataclass(frozen=True, kw_only=True)
class Page:
    """What a parent run shows.

    metrics: by their step.
    views: those that the description links to, or will.
    """

    progress: str
    description: str
    tags: Mapping[str, str] = field(default_factory=dict)
    metrics: Sequence[tuple[int, Mapping[str, float]]] = ()
    views: Sequence[View] = ()


@dataclass(frozen=True, kw_only=True)
class Conclusion:
    """What a parent run is told once a command has no more runs for it.

    files: those for the experiment's folder in the store.
    ending: FINISHED; FAILED if faults have left it without a result; or None if it is unfinished.
    """

    page: Page
    artifacts: Files = field(default_factory=dict)
    children: Sequence[ChildUpdate] = ()
    files: Files = field(default_factory=dict)
    ending: str | None = None


class Publisher:
    """Writes to the outbox for one parent run."""

    def __init__(self, outbox: Outbox, place: Place) -> None:
        self.place, self._outbox = place, outbox
        self.is_behind = False  # runs have ended since the last page
        self._due = 0.0
        self._last_refresh_seconds = 0.0
        self._told: set[tuple[int, str, float]] = set()

    def refresh(self, make_page: Callable[[], Page]) -> None:
        """Bring the page up to date, unless it is, or was a moment ago.

        A page that is slow to make comes less often. One slow page proves nothing: the first loads libraries.
        """
        began = time.monotonic()
        if self.is_behind and began >= self._due:
            self.show(make_page())
            seconds = time.monotonic() - began
            pause = min(seconds, self._last_refresh_seconds) / _MOST_SHARE_OF_TIME
            self._due, self._last_refresh_seconds = max(self._due, began + pause), seconds

    def show(self, page: Page) -> None:
        with self._outbox.entry(run_id=self.place.parent_run) as entry:
            entry.close(None, self._write(page, entry))
        self._due = time.monotonic() + _REFRESH_SECONDS

    def conclude(self, conclusion: Conclusion) -> None:
        with self._outbox.entry(run_id=self.place.parent_run) as entry:
            for name, content in conclusion.artifacts.items():
                entry.put(name, content)
            entry.close(conclusion.ending, self._write(conclusion.page, entry), children=conclusion.children)

    def _write(self, page: Page, entry: Entry) -> dict[str, str]:
        """Log the metrics that are new, and return the tags."""
        for step, metrics in page.metrics:
            if new := {key: value for key, value in metrics.items() if (step, key, value) not in self._told}:
                entry.log(step, new)
                self._told.update((step, key, value) for key, value in new.items())
        self.is_behind = False
        return {**page.tags, names.PROGRESS: page.progress, names.DESCRIPTION: page.description}
