"""Some of a host's automorphisms, as permutations of its edges. The search is right with any selection of them."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kcolor.model.problem import Edge

MAX_AUTOMORPHISMS = 4096
_MAX_TRIES = 2000  # partial maps, in the search for one generator


@lru_cache(maxsize=8)
def edge_automorphisms(edges: tuple[Edge, ...]) -> NDArray[np.uint8]:
    """[g, e]: the image of the edge e. First come the generators, then their shortest products but the identity."""
    vertices = sorted({end for edge in edges for end in edge})
    ends = [(vertices.index(u), vertices.index(v)) for u, v in edges]
    number = {frozenset(edge): e for e, edge in enumerate(ends)}
    generators = [
        bytes(number[frozenset((image[u], image[v]))] for u, v in ends)
        for image in _generators(_distances(len(vertices), ends))
    ]
    products = _short_products(generators, len(edges))
    return np.array([list(product) for product in products], np.uint8).reshape(-1, len(edges))


def _distances(n: int, edges: list[Edge]) -> list[list[int]]:
    """Between components the distance is n."""
    distance = n - n * np.eye(n, dtype=np.int64)
    for u, v in edges:
        distance[u, v] = distance[v, u] = 1
    for via in range(n):
        distance = np.minimum(distance, distance[:, via, None] + distance[via])
    rows: list[list[int]] = distance.tolist()
    return rows


def _generators(distance: list[list[int]]) -> Iterator[list[int]]:
    """For each v < w, an automorphism that takes v to w and fixes the vertices before v, if one is found."""
    n, profiles = len(distance), [sorted(row) for row in distance]
    alike = [[w for w in range(n) if profiles[w] == profiles[v]] for v in range(n)]
    for v in range(n):
        for w in alike[v]:
            if w <= v or distance[v][:v] != distance[w][:v]:
                continue
            swap = list(range(n))
            swap[v], swap[w] = w, v
            if [distance[w][u] for u in swap] == distance[v]:  # they are twins
                yield swap
            elif image := _extend(swap[: v + 1], distance, alike):
                yield image


def _extend(first_images: list[int], distance: list[list[int]], alike: list[list[int]]) -> list[int] | None:
    """Complete a map that keeps distances. Each vertex first tries to stay in place, so that the map moves few."""
    waiting = [first_images]
    for _ in range(_MAX_TRIES):
        if not waiting:
            break
        image = waiting.pop()
        v = len(image)
        if v == len(distance):
            return image
        fitting = [w for w in alike[v] if all(distance[w][to] == distance[v][u] for u, to in enumerate(image))]
        waiting += [[*image, w] for w in sorted(fitting, key=lambda w: (w == v, -w))]
    return None


def _short_products(generators: list[bytes], size: int) -> list[bytes]:
    tables = [generator.ljust(256) for generator in generators]
    products = [bytes(range(size))]
    seen = set(products)
    for known in products:  # it grows
        for table in tables:
            if (product := known.translate(table)) not in seen:
                seen.add(product)
                products.append(product)
        if len(products) > MAX_AUTOMORPHISMS:
            break
    return products[1 : MAX_AUTOMORPHISMS + 1]
