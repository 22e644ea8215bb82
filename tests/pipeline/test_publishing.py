"""How often a running experiment's page is made anew."""

import time

from kcolor.pipeline.config.options import Tracking
from kcolor.pipeline.store.outbox import Outbox
from kcolor.pipeline.tracking import publishing
from kcolor.pipeline.tracking.publishing import Page, ParentRun, Publisher


def test_one_slow_page_does_not_hold_back_the_next_but_two_do(store, monkeypatch):
    monkeypatch.setattr(publishing, "_REFRESH_SECONDS", 0)
    outbox, made = Outbox(Tracking(dir=store, uri=None, experiment="kcolor")), []
    publisher = Publisher(outbox, ParentRun("1", "a" * 32))

    def slow_page():
        time.sleep(0.2)
        made.append(Page(progress=str(len(made)), description=""))
        return made[-1]

    for _ in range(3):
        publisher.is_behind = True
        publisher.refresh(slow_page)
    assert len(made) == 2
