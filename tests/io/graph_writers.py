"""A networkx graph with named vertices in each format of a host, by the usual library where there is one."""

import csv
import json

import networkx as nx
import scipy.io
from openpyxl import Workbook


def numbered(graph):
    return nx.convert_node_labels_to_integers(graph, first_label=1)


def dimacs(graph, path):
    edges = "".join(f"e {u} {v}\ne {v} {u}\n" for u, v in numbered(graph).edges)
    path.write_text(f"c a graph\np edge {len(graph)} {2 * len(graph.edges)}\n{edges}")


def pace(graph, path):
    edges = "".join(f"{u} {v}\n" for u, v in numbered(graph).edges)
    path.write_text(f"p tw {len(graph)} {len(graph.edges)}\n{edges}")


def matrix_market(graph, path):
    with path.open("wb") as file:
        scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))


def bare_matrix(graph, path):
    path.write_text(nx.to_pandas_adjacency(graph, dtype=int).to_csv(sep=" ", header=False, index=False))


def dot(graph, path):
    name = {vertex: '"' + vertex.replace('"', '\\"') + '"' for vertex in graph}
    statements = [*name.values(), *(f"{name[u]} -- {name[v]} [weight=2]" for u, v in graph.edges)]
    path.write_text("graph {" + ";".join(statements) + "}")


def pajek(graph, path):
    vertices = "".join(f'{number} "{name}"\n' for number, name in enumerate(graph, 1))
    edges = "".join(f"{u} {v} 1.0\n" for u, v in numbered(graph).edges)
    path.write_text(f"*Vertices {len(graph)}\n{vertices}*Arcs\n*Edges\n{edges}")


def neighbors(graph, path):
    path.write_text("".join(f"{vertex}: {', '.join(graph[vertex])}\n" for vertex in graph))


def edge_list(graph, path):
    with path.open("w") as file:
        csv.writer(file).writerows([("source", "target"), *graph.edges])


def workbook(graph, path):
    book = Workbook()
    for row in [("My graph",), ("From", "To"), *graph.edges]:
        book.active.append(row)
    book.save(path)


# These number the vertices in the graph's order.
WITHOUT_NAMES = {
    "graph6": nx.write_graph6,
    "sparse6": lambda graph, path: nx.write_sparse6(numbered(graph), path),
    "DIMACS": dimacs,
    "PACE": pace,
    "Matrix Market": matrix_market,
    "a 0/1 matrix": bare_matrix,
}
WITH_NAMES = {
    "GraphML": nx.write_graphml,
    "node-link JSON": lambda graph, path: path.write_text(json.dumps(nx.node_link_data(graph))),
    "GML": nx.write_gml,
    "GEXF": nx.write_gexf,
    "DOT": dot,
    "Pajek": pajek,
    "lists of neighbours": neighbors,
    "a 0/1 matrix": lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path),
    "an edge list": edge_list,
    "an edge list in sheet Sheet": workbook,
}
COLORING_WRITERS = {
    "GraphML": nx.write_graphml,
    "node-link JSON": WITH_NAMES["node-link JSON"],
    "GML": nx.write_gml,
    "GEXF": nx.write_gexf,
    "DOT": nx.nx_pydot.write_dot,
    "attributes": nx.write_edgelist,
    "three columns": lambda graph, path: nx.write_edgelist(graph, path, data=["color"]),
    "pandas CSV": lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path),
    "pandas text": lambda graph, path: path.write_text(nx.to_pandas_edgelist(graph).to_string()),
    "pandas records": lambda graph, path: nx.to_pandas_edgelist(graph).to_json(path, orient="records"),
    "pandas workbook": lambda graph, path: nx.to_pandas_edgelist(graph).to_excel(path, engine="openpyxl"),
    "pandas matrix": lambda graph, path: nx.to_pandas_adjacency(graph, weight="color").to_csv(path),
}


def typed_graph(graph, rng):
    """A graph's text in a random layout, the graph with the names that it has there, and whether it must be read."""
    pools = range(9), range(1, 10), "abcdefghi", ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"], range(10, 99, 7)
    graph = nx.relabel_nodes(graph, dict(zip(graph, map(str, rng.choice(pools)), strict=False)))
    delimiter = rng.choice([" ", "\t", ",", ";"])
    rows, graph, is_clean = rng.choice([_edge_rows, _edge_rows, _matrix_rows, _neighbor_rows])(graph, rng, delimiter)
    title = rng.choice(["", "", "# by hand", "Friends", "My graph", "The second try, at last"])
    return "\n".join([title, *map(delimiter.join, rows)]) + "\n", graph, is_clean and title[:1] in ("", "#")


def _edge_rows(graph, rng, delimiter):
    edges = [rng.sample(edge, 2) for edge in rng.sample(list(graph.edges), len(graph.edges))]
    extra = rng.choice([None, None, ["0.5", "2.25"], ["0,5", "1,5"], ["1", "2", "3"], ["red", "blue"]])
    if extra and "," in extra[0] and delimiter == ",":
        extra = None
    rows = [edge + ([rng.choice(extra)] if extra else []) for edge in edges]
    header = rng.choice([None, None, ["source", "target", "weight"], ["person", "friend", "since"]])
    has_header = header and header[0] == "source"
    # Without a header, a first row of two numbers may be counts.
    is_plain = not header and not extra and nx.is_connected(graph) and not edges[0][0].isdigit()
    return [header[: len(rows[0])], *rows] if header else rows, graph, has_header or is_plain


def _matrix_rows(graph, rng, delimiter):
    rows = [[str(int(graph.has_edge(u, v))) for v in graph] for u in graph]
    if rng.random() < 0.5:
        return rows, nx.relabel_nodes(graph, {name: str(number) for number, name in enumerate(graph)}), True
    return [["node", *graph], *([name, *row] for name, row in zip(graph, rows, strict=True))], graph, True


def _neighbor_rows(graph, rng, delimiter):
    separator = ", " if delimiter == "," else " "
    return [[f"{vertex}: {separator.join(graph[vertex])}"] for vertex in graph], graph, True
