"""Keeps a study's parent run and its folder in the store up to date, while it runs and when it ends."""

import time

from kcolor.formats.atomic import write_atomically
from kcolor.render.thumbnail import thumbnail_png

from ..analysis.output import csv_text, figure_bytes
from ..config.values import digest
from ..store.outbox import Entry, Outbox
from ..store.studies import StoredStudy
from .executor import trial_update
from .files import EFFECT_COLUMNS, study_files
from .page import child_updates, page_metrics, page_tags
from .summary import StudySummary, summarize
from .trials import trial_score

_EVERY_SECONDS = 5.0


class Publisher:
    def __init__(self, stored: StoredStudy, outbox: Outbox, experiment: str, parent_run: str) -> None:
        self._stored, self._outbox, self._experiment, self._parent_run = stored, outbox, experiment, parent_run
        self._told: set[int] = set()  # the trials whose scores the parent run has
        self._due = time.monotonic() + _EVERY_SECONDS

    def refresh(self) -> None:
        """Tell the page the results so far, unless that was done a moment ago."""
        if (began := time.monotonic()) >= self._due:
            with self._outbox.entry(run_id=self._parent_run) as entry:
                entry.close(None, self._write_page(summarize(self._stored), entry))
            self._due = began + max(_EVERY_SECONDS, 100 * (time.monotonic() - began))  # at most 1% of the time

    def finish(self) -> StudySummary:
        """Write the page, the files and, if the study is finished, its pictures."""
        summary = summarize(self._stored)
        files, folder = study_files(summary), self._outbox.store.studies / summary.definition.folder_name
        note, content = f"published/{self._parent_run}", digest(files, 16)
        is_known = summary.finished and self._stored.notes().get(note) == content and folder.exists()
        with self._outbox.entry(run_id=self._parent_run) as entry:
            tags, updates = self._write_page(summary, entry), []
            if summary.finished and "effects.csv" not in files and (folder / "effects.csv").exists():
                files["effects.csv"] = csv_text([], EFFECT_COLUMNS)  # the rows there were an earlier winner's
            # While a study is being extended, its files stay those of the last winner that was tested.
            if not is_known and (summary.finished or not (folder / "comparison.json").exists()):
                for name, text in files.items():
                    write_atomically(folder / name, text)
                    entry.put(name, text)
            if summary.finished and not is_known:
                self._draw(summary, entry)
                unmarked = [
                    trial for trial in summary.trials if "scores" not in trial.user_attrs
                ]  # the first release's
                updates = [trial_update(each.number, each.state, trial_score(each)) for each in unmarked]
                updates += child_updates(summary)
            entry.close("FINISHED" if summary.finished else None, tags, children=updates)
        if not is_known:
            self._stored.write(note, content)
        return summary

    def _write_page(self, summary: StudySummary, entry: Entry) -> dict[str, str]:
        for trial in summary.trials:
            if trial.number not in self._told:
                entry.log(trial.number, {"trial_score": trial_score(trial)})
                self._told.add(trial.number)
        entry.log(len(summary.trials) + summary.failed, page_metrics(summary))
        return page_tags(summary, self._experiment, self._parent_run)

    def _draw(self, summary: StudySummary, entry: Entry) -> None:
        from kcolor.render.viewer import viewer_html

        from .figures import study_figures

        if summary.best:
            entry.put("best_coloring.png", thumbnail_png(summary.best))
            entry.put("best_coloring.html", viewer_html(summary.best))
        for stem, figure in study_figures(summary):
            entry.put(f"{stem}.png", picture := figure_bytes(figure))
            if stem.startswith("surface"):
                write_atomically(self._outbox.store.studies / summary.definition.folder_name / f"{stem}.png", picture)
