"""What a user's solver is charged, and what becomes of its metrics."""

import time
from dataclasses import dataclass
from math import inf, nan

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kcolor import Budget, OwnCodeError, solve
from kcolor.search.loggable import loggable


@dataclass(frozen=True)
class Compiling:
    """Its kernel is compiled in its third move, and by then an hour has passed on the clock."""

    now: list

    def begin(self, n, seed, start):
        return CompilingSearch(self.now)


class CompilingSearch:
    steps = 0

    def __init__(self, now):
        import numba
        from numba.extending import overload

        def slow_to_compile():
            pass

        @overload(slow_to_compile)
        def implementation():
            now[0] += 3600
            return lambda: None

        self.now, self.kernel = now, numba.njit(lambda: slow_to_compile())

    def advance(self, until):
        self.steps += 1
        self.now[0] += 1
        if self.steps == 3:
            self.kernel()

    def best(self):
        return None


def test_compiling_is_not_charged(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "perf_counter", lambda: now[0])
    monkeypatch.setattr("numba.core.event.timer", lambda: now[0])
    result = solve(4, Compiling(now), budget=Budget(seconds=10))
    assert (result.steps, result.seconds, result.evaluations) == (10, 10, None) and now[0] > 3600


@pytest.mark.slow
@given(st.text() | st.text("./ a%"))
@example("x" * 300)
@example("a" * 240 + "/" + "b" * 30)
@example("../../.")
def test_mlflow_accepts_every_name_and_one_that_it_accepted_stays(name):
    from mlflow.exceptions import MlflowException
    from mlflow.utils.validation import _validate_metric

    (usable,) = loggable({name: 1.0})
    _validate_metric(usable, 1.0, 0, 0)
    try:
        _validate_metric(name, 1.0, 0, 0)
    except MlflowException:
        return
    assert usable == name


def test_names_stay_readable_and_apart_and_what_is_not_finite_is_left_out():
    metrics = {"accepted (%)": 5.0, "score": 1.0, "a": nan, "b": inf, "c": -inf}
    assert loggable(metrics, taken={"score"}) == {"accepted percent": 5.0, "own.score": 1.0}
    assert len(loggable({"x" * 300: 1.0, "x" * 301: 2.0})) == 2
    with pytest.raises(OwnCodeError, match=r"'a\?' and 'a!' would both be logged as 'a'"):
        loggable({"a?": 1.0, "a!": 2.0})
