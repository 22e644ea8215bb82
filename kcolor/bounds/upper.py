"""The best proved upper bound. It reads no certificate, so a search may use it."""

from dataclasses import dataclass

_EXACT = {2: 1, 3: 3, 4: 4, 5: 6, 6: 7, 7: 10}


@dataclass(frozen=True)
class Bound:
    """A number, and where it comes from."""

    value: int
    source: str


def upper_bound(n: int) -> Bound:
    if n in _EXACT:
        return Bound(_EXACT[n], "Abrams and Berman 2014")
    value = max(min(n * (n - 1) // (2 * x), (x + 1) * (2 * n - 2 * x - 1) // 2) for x in range(1, n))
    return Bound(value, "Araujo-Pardo and Rubio-Montiel 2017")
