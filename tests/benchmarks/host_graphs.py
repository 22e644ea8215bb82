"""The hosts of the benchmark `hosts`. `auto` is designed on one half, and the manual reports the other."""

import networkx as nx


def tailed_star(leaves, tail):
    graph = nx.star_graph(leaves)
    nx.add_path(graph, range(leaves, leaves + tail + 1))
    return graph


def hubs(count, others, seed):
    """A random tree, and hubs that are each joined to a random third of it."""
    graph = nx.random_labeled_tree(others, seed=seed)
    for hub in range(count):
        order = nx.utils.create_py_random_state(seed + hub).sample(range(others), others // 3)
        graph.add_edges_from((others + hub, vertex) for vertex in order)
    return graph


def without_matching(n, edges):
    graph = nx.complete_graph(n)
    graph.remove_edges_from((2 * e, 2 * e + 1) for e in range(edges))
    return graph


def call(generator, *arguments, **keys):
    """A name, and the largest component of what the generator makes, as a simple graph."""
    graph = nx.convert_node_labels_to_integers(nx.Graph(generator(*arguments, **keys)))
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    largest = graph.subgraph(max(nx.connected_components(graph), key=len))
    name = generator.__name__.removesuffix("_graph")
    return f"{name}({', '.join(map(str, arguments))})" if arguments else name, nx.convert_node_labels_to_integers(
        largest
    )


# Each line has a host to design on, and one of the same kind to report.
_PAIRS = [
    # trees
    (call(nx.barabasi_albert_graph, 64, 1, seed=1), call(nx.random_labeled_tree, 64, seed=2)),
    (call(nx.balanced_tree, 3, 3), call(nx.binomial_tree, 6)),
    # hubs
    (call(hubs, 3, 60, seed=1), call(hubs, 5, 48, seed=2)),
    (call(nx.barabasi_albert_graph, 64, 3, seed=1), call(nx.barabasi_albert_graph, 60, 2, seed=2)),
    (call(nx.powerlaw_cluster_graph, 50, 4, 0.5, seed=1), call(nx.dual_barabasi_albert_graph, 64, 1, 6, 0.5, seed=2)),
    (call(nx.complete_bipartite_graph, 3, 40), call(nx.complete_bipartite_graph, 5, 30)),
    (call(nx.wheel_graph, 30), call(nx.windmill_graph, 5, 8)),
    (call(nx.dorogovtsev_goltsev_mendes_graph, 4), call(nx.mycielski_graph, 6)),
    # tails
    (call(tailed_star, 20, 40), call(nx.tadpole_graph, 20, 30)),
    (call(nx.lollipop_graph, 10, 50), call(nx.lollipop_graph, 21, 40)),
    # bottlenecks
    (call(nx.barbell_graph, 10, 20), call(nx.barbell_graph, 16, 3)),
    (call(nx.ring_of_cliques, 6, 8), call(nx.connected_caveman_graph, 5, 12)),
    (call(nx.planted_partition_graph, 4, 15, 0.6, 0.02, seed=1), call(nx.relaxed_caveman_graph, 6, 10, 0.1, seed=2)),
    (call(nx.random_geometric_graph, 60, 0.25, seed=1), call(nx.random_geometric_graph, 64, 0.35, seed=2)),
    # planar
    (call(nx.grid_2d_graph, 8, 8), call(nx.grid_2d_graph, 5, 12)),
    (call(nx.triangular_lattice_graph, 6, 12), call(nx.hexagonal_lattice_graph, 4, 5)),
    (call(nx.dodecahedral_graph), call(nx.icosahedral_graph)),
    (call(nx.tutte_graph), call(nx.circular_ladder_graph, 30)),
    # social
    (call(nx.karate_club_graph), call(nx.davis_southern_women_graph)),
    (call(nx.connected_watts_strogatz_graph, 60, 6, 0.2, seed=1), call(nx.florentine_families_graph)),
    (
        call(nx.newman_watts_strogatz_graph, 40, 8, 0.3, seed=1),
        call(nx.gaussian_random_partition_graph, 60, 12, 4, 0.5, 0.05, seed=2),
    ),
    # regular and sparse
    (call(nx.random_regular_graph, 3, 64, seed=1), call(nx.random_regular_graph, 4, 50, seed=2)),
    (call(nx.hypercube_graph, 6), call(nx.hypercube_graph, 5)),
    (call(nx.margulis_gabber_galil_graph, 7), call(nx.hoffman_singleton_graph)),
    (call(nx.gnp_random_graph, 40, 0.2, seed=1), call(nx.gnp_random_graph, 64, 0.12, seed=2)),
    (call(nx.circulant_graph, 40, [1, 5, 12]), call(nx.kneser_graph, 8, 2)),
    # dense
    (call(nx.gnp_random_graph, 30, 0.7, seed=1), call(nx.gnp_random_graph, 40, 0.5, seed=2)),
    (call(nx.gnp_random_graph, 64, 0.4, seed=1), call(nx.gnp_random_graph, 20, 0.85, seed=2)),
    (call(nx.complete_bipartite_graph, 32, 32), call(nx.complete_bipartite_graph, 12, 20)),
    (call(nx.complete_bipartite_graph, 10, 10), call(nx.turan_graph, 24, 4)),
    (call(nx.paley_graph, 29), call(nx.sudoku_graph, 2)),
    (call(without_matching, 24, 3), call(without_matching, 36, 18)),
]
HALVES = {"design": dict(design for design, _ in _PAIRS), "report": dict(report for _, report in _PAIRS)}
