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
