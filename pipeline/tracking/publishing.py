"""What an experiment tells its parent run in MLflow, and how often."""

import io
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from ..store.files import Files
from ..store.outbox import ChildUpdate, Entry, Outbox
from . import names
from .views import View, artifact_link, artifact_source

# A user who adds a note saves the text that their browser loaded, so a description must stay true when it is old.
# These two differ, or the text without a headline would be taken for kcolor's whole part of the one with it.
_WITHOUT_HEADLINE = f"Reload for the latest result and progress, in the tags and in {names.REPORT}."
_AFTER_HEADLINE = f"The latest result is always in {names.REPORT}."
_PREVIEW_WIDTH = 560  # pixels. The UI scales no picture in a description, and a wider one pushes the page aside
_REFRESH_SECONDS = 5.0
_MOST_SHARE_OF_TIME = 0.01


@dataclass(frozen=True)
class ParentRun:
    """The run in MLflow that stands for a study or a comparison at one n."""

    experiment_id: str
    run_id: str

    def link_to_view(self, text: str, view: View) -> str:
        return f"[{text}]({view.link(self.experiment_id)})"

    def link_to_file(self, text: str, name: str) -> str:
        return f"[{text}]({artifact_link(self.experiment_id, self.run_id, name)})"

    def preview(self, name: str) -> str:
        """A small copy of this picture, which links to the picture."""
        return self.link_to_file(f"![{name}]({artifact_source(self.run_id, f'{names.PREVIEWS}/{name}')})", name)


@dataclass(frozen=True, kw_only=True)
class Page:
    """What a parent run shows.

    headline: its result in a few sentences, as Markdown, once it has one. It is the text of the run's description,
        and says how many runs it rests on, so that it stays true if a user saves it again after an extension.
    figure: the artifact that shows the result below that.
    description: all that there is to say now, as Markdown, with any tables. It goes to the artifact `names.REPORT`.
    metrics: by their step.
    files: the artifacts that it links to beside its views, by the links' labels.
    """

    progress: str
    headline: str = ""
    figure: str | None = None
    description: str
    tags: Mapping[str, str] = field(default_factory=dict)
    metrics: Sequence[tuple[int, Mapping[str, float]]] = ()
    views: Sequence[View] = ()
    files: Mapping[str, str] = field(default_factory=dict)

    def run_tags(self, parent: ParentRun) -> dict[str, str]:
        """Its tags, with kcolor's part of the run's description.

        One line of links comes first, since the UI takes no clicks below the second line of a folded description.
        """
        links = [parent.link_to_file("Result in full", names.REPORT)]
        links += [parent.link_to_view(view.label, view) for view in self.views]
        links += [parent.link_to_file(label, name) for label, name in self.files.items()]
        paragraphs = [" · ".join(links), f"{self.headline} {_AFTER_HEADLINE}" if self.headline else _WITHOUT_HEADLINE]
        if self.headline and self.figure:
            paragraphs.append(parent.preview(self.figure))
        return {**self.tags, names.PROGRESS: self.progress, names.DESCRIPTION: "\n\n".join(paragraphs)}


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

    def __init__(self, outbox: Outbox, parent: ParentRun) -> None:
        self.parent, self._outbox = parent, outbox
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
        with self._outbox.entry(run_id=self.parent.run_id) as entry:
            entry.close(None, self._write(page, entry))
        self._due = time.monotonic() + _REFRESH_SECONDS

    def conclude(self, conclusion: Conclusion) -> None:
        with self._outbox.entry(run_id=self.parent.run_id) as entry:
            for name, content in conclusion.artifacts.items():
                entry.put(name, content)
                if name == conclusion.page.figure and isinstance(content, bytes):
                    entry.put(f"{names.PREVIEWS}/{name}", _preview(content))
            entry.close(conclusion.ending, self._write(conclusion.page, entry), children=conclusion.children)

    def _write(self, page: Page, entry: Entry) -> dict[str, str]:
        """Write its report and those of its metrics that are new, and return its tags."""
        entry.put(names.REPORT, page.description)
        for step, metrics in page.metrics:
            if new := {key: value for key, value in metrics.items() if (step, key, value) not in self._told}:
                entry.log(step, new)
                self._told.update((step, key, value) for key, value in new.items())
        self.is_behind = False
        return page.run_tags(self.parent)


def _preview(png: bytes) -> bytes:
    from PIL import Image

    picture, small = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    picture.thumbnail((_PREVIEW_WIDTH, picture.height), Image.Resampling.LANCZOS)
    picture.save(small, "PNG")
    return small.getvalue()
