import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import bellford

EDGES = [("s", "a", 3), ("s", "b", 2), ("a", "b", -2), ("z", "s", 1)]


@pytest.mark.parametrize("edges", [EDGES, iter(EDGES), pd.DataFrame(EDGES)])
def test_tuples(edges):
    found = bellford.shortest_paths(edges, "s")
    assert found.distances == {"s": 0, "a": 3, "b": 1}
    assert found.paths == {"s": ["s"], "a": ["s", "a"], "b": ["s", "a", "b"]}
    with pytest.raises(bellford.NoAnswer):
        found.path("z")


def test_sources_and_targets():
    assert bellford.shortest_paths(EDGES, ["s", "a"]).distances["b"] == -2
    assert bellford.shortest_paths(EDGES).distances == {"s": 0, "a": 0, "b": -2, "z": 0}
    beside = [*EDGES, ("b", "b", -1)]
    assert bellford.shortest_paths(beside, "s", "a").distances == {"s": 0, "a": 3}
    assert bellford.shortest_paths([((0, 0), (0, 1), 1)], (0, 0)).path((0, 1)) == [(0, 0), (0, 1)]


def test_a_negative_cycle_is_carried_by_the_exception():
    with pytest.raises(bellford.NegativeCycle, match="'a' -> 'b' -> 'a' weighs -1") as raised:
        bellford.shortest_paths([*EDGES, ("b", "a", 1)], "s")
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.cycle, copy.weights, copy.weight) == (["a", "b", "a"], [-2, 1], -1)


def test_integers_are_exact_and_floats_make_no_false_cycle():
    huge = [(0, 1, 2**70), (1, 2, np.int64(1))]
    assert bellford.shortest_paths(huge, 0).distances[2] == 2**70 + 1
    ring = [(0, 1, 0.3), (1, 2, -0.1), (2, 0, -0.2)]
    assert bellford.shortest_paths(ring, 0).distances[1] == 0.3


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
def test_networkx_agrees(kind):
    rng = random.Random(1)
    for _ in range(100):
        graph = kind()
        graph.add_nodes_from(range(7))
        for _ in range(10):
            graph.add_edge(rng.randrange(7), rng.randrange(7), cost=rng.randint(-1, 9))
        try:
            expected = nx.single_source_bellman_ford_path_length(graph, 0, weight="cost")
        except nx.NetworkXUnbounded:
            with pytest.raises(bellford.NegativeCycle):
                bellford.shortest_paths(graph, 0, weight="cost")
        else:
            assert bellford.shortest_paths(graph, 0, weight="cost").distances == expected


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.csr_matrix, sparse.csc_array])
def test_scipy_sums_repeats_and_keeps_stored_zeros(kind):
    matrix = kind(([1.5, 1.0, 0.0], ([0, 0, 1], [1, 1, 2])), shape=(4, 4))
    assert bellford.shortest_paths(matrix, 0).distances == {0: 0, 1: 2.5, 2: 2.5}


def test_mistakes():
    with pytest.raises(ValueError, match="no vertex 'q'"):
        bellford.shortest_paths(EDGES, "q")
    with pytest.raises(ValueError, match="NaN"):
        bellford.shortest_paths([(0, 1, float("nan"))], 0)
    with pytest.raises(ValueError, match="tarjan"):
        bellford.shortest_paths(EDGES, "s", engine="quick")
    with pytest.raises(TypeError, match="dense"):
        bellford.shortest_paths(np.ones((3, 3)), 1)
