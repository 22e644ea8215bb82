"""Check certificates with nothing but Python 3: python3 check.py certificates/*.json"""

import json
import sys
from itertools import combinations
from pathlib import Path


def parts(edges: list[set[int]]) -> list[set[int]]:
    """The vertex sets of the connected parts of some edges."""
    found: list[set[int]] = []
    for edge in edges:
        joined = edge.union(*(part for part in found if part & edge))
        found = [part for part in found if not part & edge] + [joined]
    return found


def is_forest(edges: list[set[int]]) -> bool:
    return len(edges) == sum(len(part) - 1 for part in parts(edges))


def fault(k: int, colors: list[int], edges: list[set[int]], index: str) -> str:
    """Why this is no colouring of the edges with k colours that suits the index, or "" if it is one."""
    if not 0 < len(colors) == len(edges) or k > len(colors) or set(colors) != set(range(k)):
        return "each edge needs one colour, and each of 0..k-1 must be used"
    classes = [[edge for place, edge in enumerate(edges) if colors[place] == color] for color in range(k)]
    for color, own in enumerate(classes):
        if index == "connected" and len(parts(own)) > 1:
            return f"class {color} is split"
        if index == "achromatic" and len(parts(own)) < len(own):
            return f"class {color} has edges that touch"
        if index == "arboricity" and not is_forest(own):
            return f"class {color} has a cycle"
    vertex_sets = [set().union(*own) for own in classes]
    for first, second in combinations(range(k), 2):
        if index == "arboricity" and is_forest(classes[first] + classes[second]):
            return f"classes {first} and {second} hold no cycle together"
        if not vertex_sets[first] & vertex_sets[second]:
            return f"classes {first} and {second} never meet"
    return ""


def read(path: str) -> tuple[int, int, list[int], list[set[int]], str]:
    """The n, k, colours, edges and index of a certificate. Those of K_n are (0,1), (0,2), ..., (n-2,n-1)."""
    file = json.loads(Path(path).read_bytes())
    if not isinstance(file, dict) or file.get("format", 1) not in (1, 2):
        raise ValueError("it is no JSON object of format 1 or 2")
    n, k, colors = file.get("n", ""), file.get("k", ""), file.get("colors")
    if not isinstance(colors, list) or any(type(number) is not int for number in [n, k, *colors]) or n < 2:
        raise ValueError('it needs whole numbers "n" (at least 2) and "k", and a list "colors" of whole numbers')
    index, pairs = (file.get("index"), file.get("edges")) if file.get("format") == 2 else ("connected", None)
    if index not in ("connected", "pseudoachromatic", "achromatic", "arboricity"):
        raise ValueError("its index is unknown")
    if pairs is None:
        pairs = list(combinations(range(n), 2)) if len(colors) == n * (n - 1) // 2 else []
    if len({frozenset((u, v)) for u, v in pairs if u != v and u in range(n) and v in range(n)}) < len(pairs):
        raise ValueError("its edges are not those of a simple graph on n vertices")
    return n, k, colors, list(map(set, pairs)), index


def check(path: str) -> int:
    """Print one line. Return 0 for a valid certificate, 1 for an invalid one, and 2 for any other file."""
    try:
        n, k, colors, edges, index = read(path)
    except (OSError, TypeError, ValueError, RecursionError) as error:
        print(f"{path}: cannot be read as a certificate: {getattr(error, 'strerror', error)}", file=sys.stderr)
        return 2
    found = fault(k, colors, edges, index)
    about = "" if index == "connected" else f" for index={index}"
    if not found and len(edges) < n * (n - 1) // 2:
        about += f" on its own {len(edges)} edges"
    print(f"{path}: n={n} k={k}", f"invalid{about}: {found}" if found else f"valid{about}")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(max(map(check, sys.argv[1:])) if sys.argv[1:] else __doc__)
