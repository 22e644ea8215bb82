"""Check logs that refute k colours on K_n, with nothing but numpy 2: python3 check_proof.py proofs/*.jsonl.gz

A log is JSON lines, gzipped or not: {"format": 1, "n": N, "k": K}, then steps. A vertex set is a bit mask.
The checker keeps a family of sets, and for each prefix of it the candidates: if T is no candidate, no solution holds
the prefix and T.

    ["try", T]                  T joins the family
    ["copy", T, j, renaming]    renamed, the family and T hold the first j sets and one that is no candidate after them
    ["weigh", cuts, weights]    the family leaves too few edges for the missing sets, so its last set is struck
    ["scarce", edges]           the family's trees need more of these edges than exist, so its last set is struck

kcolor's docs/results/exhaustive.md argues why this is sound. Neither that argument nor this program is peer-reviewed.
"""

import json
import sys
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

FORMAT, MOST_N, MOST_FILE_BYTES, MOST_LINE_BYTES = 1, 20, 2**30, 2**13
MOST_CUTS, MOST_WEIGHT = 256, 2**24  # so that every sum is below 2^48


class Refused(ValueError):
    """A step does not follow, or the steps end too soon."""


class Malformed(Refused):
    """The file is not written as a log must be."""


def require(holds: object, why: str, error: type[Refused] = Refused) -> None:
    if not holds:
        raise error(why)


def whole(name: str, value: Any, low: int, high: int) -> int:
    if type(value) is not int or not low <= value <= high:
        raise Malformed(f"{name} must be a whole number from {low} to {high}")
    return value


def wholes(name: str, values: Any, most: int, low: int, high: int) -> list[int]:
    require(type(values) is list and len(values) <= most, f"the {name}s must be a list of at most {most}", Malformed)
    return [whole(f"each {name}", value, low, high) for value in values]


class Replay:
    """The family and the candidates, and what each step does to them."""

    def __init__(self, n: int, k: int) -> None:
        self.n, self.k, self.sets = n, k, np.arange(2**n, dtype=np.int32)
        self.bits = self.sets[: 2 ** (n - n // 2), None] >> np.arange(n) & 1  # [set of low vertices, vertex]
        self.family: list[int] = []
        self.candidates = [np.bitwise_count(self.sets) >= 2]  # [length of the prefix][set]; empty once k is refuted

    def take(self, step: Any) -> None:
        n, family, last = self.n, self.family, 2**self.n - 1
        match step:
            case ["try", new]:
                require(self.candidates[-1][whole("the set", new, 0, last)], "the set is no candidate")
                require(len(family) < self.k, "the family is full")
                family.append(new)
                self.candidates.append(self.candidates[-1] & (self.sets & new != 0))
            case ["copy", new, depth, names]:
                self.copy(whole("the set", new, 0, last), whole("the depth", depth, 0, len(family)), names)
            case ["weigh", cuts, weights]:
                self.weigh(wholes("cut", cuts, MOST_CUTS, ~last, last), weights)
            case ["scarce", edges]:
                self.scarce(set(wholes("edge", edges, n * (n - 1) // 2, 0, last)))
            case _:
                raise Malformed("this is no step")

    def copy(self, new: int, depth: int, names: Any) -> None:
        n = self.n
        require(
            sorted(wholes("name", names, n, 0, n - 1)) == list(range(n)), "the renaming is no permutation", Malformed
        )
        require(self.candidates[-1][new], "the set is no candidate")
        rest = Counter(((np.array([*self.family, new])[:, None] >> np.arange(n) & 1) @ (1 << np.array(names))).tolist())
        rest.subtract(self.family[:depth])
        require(min(rest.values()) >= 0, "the renamed sets do not hold the prefix")
        require(not self.candidates[depth][list(+rest)].all(), "the other renamed sets are all candidates")
        self.strike(new)

    def weigh(self, cuts: list[int], weights: Any) -> None:
        """A cut A ≥ 0 is the edges with an end in A; the cut ~A = -1 - A is the edges with both ends in A."""
        require(len(wholes("weight", weights, MOST_CUTS, 0, MOST_WEIGHT)) == len(cuts), "one weight a cut", Malformed)
        missing = self.k - len(self.family)
        require(missing > 0, "the family is full")
        cut, weight = np.array(cuts, np.int64), np.array(weights, np.int64)
        at, vertices = cut >= 0, np.where(cut >= 0, cut, ~cut)
        a = np.bitwise_count(vertices).astype(np.int64)
        touching = self.sums((weight * at) @ (vertices[:, None] >> np.arange(self.n) & 1))

        def demands(sets: Any) -> Any:
            inside = sets & ~vertices.astype(np.int32)[:, None] == 0
            within = np.einsum("i,ij->j", weight[~at], inside[~at]) * (np.bitwise_count(sets).astype(np.int64) - 1)
            return touching[sets] - np.einsum("i,ij->j", weight[at], inside[at]) + within

        left = weight @ (a * (a - 1) // 2 + at * a * (self.n - a)) - demands(np.array(self.family, np.int32)).sum()
        share = left // missing
        doubtful = self.sets[self.candidates[-1] & (touching <= share + weight[at].sum())]  # the others demand more
        for start in range(0, len(doubtful), 2**13):
            require(demands(doubtful[start : start + 2**13]).min() > share, "the weights leave room for a candidate")
        self.go_back()

    def scarce(self, edges: set[int]) -> None:
        require(all(edge.bit_count() == 2 for edge in edges), "an edge must have two ends", Malformed)
        needed = 0
        for held in self.family:
            pieces = [1 << v for v in range(self.n) if held >> v & 1]
            for edge in {u | v for u, v in combinations(pieces, 2)} - edges:
                pieces = [p for p in pieces if not p & edge] + [sum(p for p in pieces if p & edge)]
            needed += len(pieces) - 1
        require(needed > len(edges), "the edges suffice")
        self.go_back()

    def go_back(self) -> None:
        self.candidates.pop()
        if self.family:
            self.strike(self.family.pop())

    def strike(self, struck: int) -> None:
        """Strike the sets that have as many vertices as this one in each region of the family's Venn diagram."""
        regions = [row.tobytes() for row in np.array(self.family, np.int64) >> np.arange(self.n)[:, None] & 1]
        place, value = {}, 1
        for region, size in Counter(regions).items():  # a set's counts are the digits of one number
            place[region], value = value, value * (size + 1)
        shapes = self.sums(np.array([place[region] for region in regions], np.int32))
        self.candidates[-1] &= shapes != shapes[struck]

    def sums(self, values: Any) -> Any:
        """For every set, the sum of the values of its vertices."""
        low = self.n - self.n // 2
        lows, highs = self.bits[:, :low] @ values[:low], self.bits[: 2 ** (self.n // 2), : self.n // 2] @ values[low:]
        return np.add.outer(highs.astype(values.dtype), lows.astype(values.dtype)).ravel()


def check(lines: Iterable[bytes]) -> tuple[int, int]:
    """The n and k that these lines refute. Raise `Refused` if they do not."""
    replay = None
    for number, line in enumerate(lines, 1):
        try:
            value = json.loads(line.decode())
        except (ValueError, RecursionError):
            raise Malformed(f"line {number}: this is not JSON") from None
        try:
            if replay is None:
                require(type(value) is dict and set(value) == {"format", "n", "k"}, "this is no header", Malformed)
                whole("format", value["format"], FORMAT, FORMAT)
                n = whole("n", value["n"], 2, MOST_N)
                replay = Replay(n, whole("k", value["k"], 1, n * (n - 1) // 2 + 1))
            else:
                require(replay.candidates, "the proof has ended already")
                replay.take(value)
        except Refused as error:
            raise type(error)(f"line {number}: {error}") from None
    if replay is None:
        raise Malformed("the log is empty")
    require(not replay.candidates, "the log ends before the proof does")
    return replay.n, replay.k


def read_lines(path: Path) -> Iterator[bytes]:
    """The lines of a file, read only as they are asked for. A browser may have unpacked it and kept its name."""
    require(path.stat().st_size <= MOST_FILE_BYTES, f"the file has over {MOST_FILE_BYTES:,} bytes", Malformed)
    rest = b""
    with path.open("rb") as file:
        is_plain = file.peek(1).startswith(b"{")
        for text in iter(lambda: file.read(MOST_LINE_BYTES), b"") if is_plain else unpacked(file):
            *lines, rest = pieces = (rest + text).split(b"\n")
            require(len(pieces[0]) <= MOST_LINE_BYTES, f"a line has over {MOST_LINE_BYTES:,} bytes", Malformed)
            yield from lines
    if rest:
        yield rest


def unpacked(file: BinaryIO) -> Iterator[bytes]:
    """The text of one gzip stream, in short pieces."""
    stream = zlib.decompressobj(wbits=31)
    while not stream.eof:
        packed = stream.unconsumed_tail or file.read(2**16)
        try:
            text = stream.decompress(packed, MOST_LINE_BYTES)
        except zlib.error:
            raise Malformed("the file is not gzip, or is damaged") from None
        require(packed or text or stream.eof, "the file is cut short", Malformed)
        yield text
    require(not stream.unused_data and not file.read(1), "something follows the gzip stream", Malformed)


if __name__ == "__main__":
    status = 0 if sys.argv[1:] else __doc__
    for name in sys.argv[1:]:
        try:
            print("{}: n={} k={} refuted".format(name, *check(read_lines(Path(name)))), flush=True)
        except (Refused, OSError) as fault:
            print(f"{name}: not a proof: {fault}", flush=True)
            status = 1
    sys.exit(status)
