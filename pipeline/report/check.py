"""Check certificates with nothing but Python 3: python3 check.py certificates/*.json"""

import json
import sys
from itertools import combinations
from pathlib import Path


def fault(n: int, k: int, colors: list[int]) -> str:
    """Why this is no connected and complete colouring of K_n with k colours, or "" if it is one."""
    if len(colors) != n * (n - 1) // 2 or k > len(colors) or set(colors) != set(range(k)):
        return "each edge needs one colour, and each of 0..k-1 must be used"
    edges = list(combinations(range(n), 2))  # (0,1), (0,2), ..., (n-2,n-1)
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


def read(path: str) -> tuple[int, int, list[int]]:
    """The n, k and colours of a certificate."""
    file = json.loads(Path(path).read_bytes())
    if not isinstance(file, dict) or file.get("format", 1) != 1:
        raise ValueError("it is no JSON object of format 1")
    n, k, colors = file.get("n", ""), file.get("k", ""), file.get("colors")
    if not isinstance(colors, list) or any(type(number) is not int for number in [n, k, *colors]) or n < 2:
        raise ValueError('it needs whole numbers "n" (at least 2) and "k", and a list "colors" of whole numbers')
    return n, k, colors


def check(path: str) -> int:
    """Print one line. Return 0 for a valid certificate, 1 for an invalid one, and 2 for any other file."""
    try:
        n, k, colors = read(path)
    except (OSError, ValueError, RecursionError) as error:
        print(f"{path}: cannot be read as a certificate: {getattr(error, 'strerror', error)}", file=sys.stderr)
        return 2
    found = fault(n, k, colors)
    print(f"{path}: n={n} k={k}", f"invalid: {found}" if found else "valid")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(max(map(check, sys.argv[1:])) if sys.argv[1:] else __doc__)
