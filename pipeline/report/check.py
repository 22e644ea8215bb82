"""Check certificates with nothing but Python 3: python3 check.py certificates/*.json"""

import json
import sys
from itertools import combinations
from pathlib import Path


def fault(n: int, k: int, colors: list[int]) -> str:
    """Why this is no connected and complete colouring of K_n with k colours, or "" if it is one."""
    edges = list(combinations(range(n), 2))  # (0,1), (0,2), ..., (n-2,n-1)
    if len(colors) != len(edges) or set(colors) != set(range(k)):
        return "each edge needs one colour, and each of 0..k-1 must be used"
    vertex_sets = []
    for color in range(k):
        own = [set(edge) for index, edge in enumerate(edges) if colors[index] == color]
        reached = set(own[0])
        for _ in own:  # each round reaches a further edge, if any can be reached
            reached = reached.union(*(edge for edge in own if edge & reached))
        if not all(edge <= reached for edge in own):
            return f"class {color} is split"
        vertex_sets.append(reached)
    for first, second in combinations(range(k), 2):
        if not vertex_sets[first] & vertex_sets[second]:
            return f"classes {first} and {second} never meet"
    return ""


if __name__ == "__main__":
    status = 0 if sys.argv[1:] else __doc__
    for path in sys.argv[1:]:
        certificate = json.loads(Path(path).read_bytes())
        n, k = certificate["n"], certificate["k"]
        found = fault(n, k, certificate["colors"])
        print(f"{path}: n={n} k={k}", f"invalid: {found}" if found else "valid")
        status = 1 if found else status
    sys.exit(status)
