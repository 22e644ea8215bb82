"""The indices, each as one object that says what it asks of a colouring.

They hold no algorithm, so the verifier and the searches can both read them and still share no code.
Whatever differs between indices is picked with `Index.choose`, which refuses an index that it has no case for.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum
from types import MappingProxyType
from typing import TypeVar

from kcolor.model.checks import MAX_FILE_N, MAX_HOST_N, InputError, check_choice

Case = TypeVar("Case")

CONNECTED = "connected"
PSEUDOACHROMATIC = "pseudoachromatic"
ACHROMATIC = "achromatic"
ARBORICITY = "arboricity"


class Shape(Enum):
    """What the edges of one class must form."""

    CONNECTED = "a connected graph"
    MATCHING = "a matching"
    FOREST = "a forest"
    ANY = "any graph"


class Meeting(Enum):
    """What every two classes must do."""

    VERTEX = "share a vertex"
    CYCLE = "hold a cycle together"


@dataclass(frozen=True, kw_only=True)
class Index:
    """The most colours in an edge-colouring whose classes have one shape and meet pairwise.

    name: the value of the key `index`.
    title: what it is called in a sentence, after "the".
    valid_means: what a valid colouring is, in a few words.
    largest_n: the largest complete graph that has a record and bounds.
    inherits_from: the indices whose records count as records of this one too.
    """

    name: str
    title: str
    valid_means: str
    shape: Shape
    meeting: Meeting
    largest_n: int = MAX_HOST_N
    inherits_from: tuple[str, ...] = ()

    @property
    def is_default(self) -> bool:
        """Whether it is the index that is meant where none is named, so that names and files need not mention it."""
        return self.name == CONNECTED

    @property
    def grows_by_stars(self) -> bool:
        """Whether the star at a new vertex is a valid further class. It makes a triangle with every edge."""
        return self.shape is not Shape.MATCHING

    def choose(self, what: str, cases: Mapping[str, Case]) -> Case:
        """The case under this index's name, or else an `InputError` that names the indices which `what` can do."""
        if self.name not in cases:
            allowed = " or ".join(f"index={name}" for name in cases)
            raise InputError(f"{what} needs {allowed}, got index={self.name}")
        return cases[self.name]


_ALL = (
    Index(
        name=CONNECTED,
        title="connected index",
        valid_means="connected and complete",
        shape=Shape.CONNECTED,
        meeting=Meeting.VERTEX,
        largest_n=MAX_FILE_N,
    ),
    Index(
        name=PSEUDOACHROMATIC,
        title="pseudoachromatic index",
        valid_means="complete",
        shape=Shape.ANY,
        meeting=Meeting.VERTEX,
        inherits_from=(ACHROMATIC,),
    ),
    Index(
        name=ACHROMATIC,
        title="achromatic index",
        valid_means="proper and complete",
        shape=Shape.MATCHING,
        meeting=Meeting.VERTEX,
    ),
    Index(
        name=ARBORICITY,
        title="achromatic arboricity",
        valid_means="forests, any two with a cycle",
        shape=Shape.FOREST,
        meeting=Meeting.CYCLE,
    ),
)
_BY_NAME = MappingProxyType({index.name: index for index in _ALL})
INDICES = tuple(_BY_NAME)


def index_named(name: str) -> Index:
    check_choice("index", name, INDICES)
    return _BY_NAME[name]
