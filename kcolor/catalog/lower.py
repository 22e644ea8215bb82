"""The best lower bound known to us: a certificate, a projective plane, or a step up from a smaller n."""

from functools import cache

from kcolor.catalog.upper import Bound
from kcolor.geometry.projective import plane_lower, plane_order
from kcolor.model.checks import MAX_SEARCH_N
from kcolor.records import best_known

CERTIFICATE = "certificate"


def lower_bound(n: int) -> Bound:
    """The best of the three; of equals, the certificate."""
    direct = _direct(n)
    steps = [Bound(bound.value + n - m, f"step from n={m}") for m in range(2, n) if (bound := _direct(m))]
    return max([direct, *steps] if direct else steps, key=lambda bound: bound.value)


@cache
def _direct(n: int) -> Bound | None:
    bounds = [Bound(best_known(n).k, CERTIFICATE)] if n <= MAX_SEARCH_N else []
    if q := plane_order(n):
        bounds.append(Bound(plane_lower(q), "Theorem 5.2" if q % 2 else "Theorem 5.2 for even q"))
    return max(bounds, key=lambda bound: bound.value, default=None)
