"""A slow checker of well-formed logs that follows the manual word for word, in plain Python sets."""

from collections import Counter
from itertools import combinations

import networkx as nx

from tests.solvers.sets.reference import members


def accepts(header, steps):
    n, k = header["n"], header["k"]
    family, candidates = [], [{frozenset(members(mask)) for mask in range(2**n) if mask.bit_count() >= 2}]

    def strike(struck):
        def shape(vertices):
            return sorted([v in held for held in family] for v in vertices)

        candidates[-1] -= {
            other for other in candidates[-1] if len(other) == len(struck) and shape(other) == shape(struck)
        }

    for kind, *fields in steps:
        if not candidates:
            return False
        if kind in ("try", "copy"):
            new = frozenset(members(fields[0]))
            if new not in candidates[-1]:
                return False
        if kind == "try":
            if len(family) == k:
                return False
            family.append(new)
            candidates.append({other for other in candidates[-1] if other & new})
        elif kind == "copy":
            if not is_copy(n, [*family, new], candidates, *fields[1:]):
                return False
            strike(new)
        else:
            if not (outweighs(n, k, family, candidates[-1], *fields) if kind == "weigh" else lacks(family, *fields)):
                return False
            candidates.pop()
            if family:
                strike(family.pop())
    return not candidates


def is_copy(n, sets, candidates, depth, names):
    if sorted(names) != list(range(n)) or depth >= len(sets):
        return False
    images, prefix = Counter(frozenset(names[v] for v in vertices) for vertices in sets), Counter(sets[:depth])
    return prefix <= images and any(image not in candidates[depth] for image in images - prefix)


def outweighs(n, k, family, candidates, cuts, weights):
    ends = [set(members(cut if cut >= 0 else ~cut)) for cut in cuts]

    def demand(vertices):
        return sum(
            weight * (len(vertices & end) - (vertices <= end) if cut >= 0 else (len(vertices) - 1) * (vertices <= end))
            for cut, end, weight in zip(cuts, ends, weights, strict=True)
        )

    supply = sum(
        weight * sum((any if cut >= 0 else all)(v in end for v in edge) for edge in combinations(range(n), 2))
        for cut, end, weight in zip(cuts, ends, weights, strict=True)
    )
    left = supply - sum(map(demand, family))
    return len(family) < k and all((k - len(family)) * demand(vertices) > left for vertices in candidates)


def lacks(family, edges):
    graphs = [nx.complete_graph(vertices) for vertices in family]
    for graph in graphs:
        graph.remove_edges_from(members(edge) for edge in edges if edge.bit_count() == 2)
    needed = sum(nx.number_connected_components(graph) - 1 for graph in graphs)
    return all(edge.bit_count() == 2 for edge in edges) and needed > len(set(edges))
