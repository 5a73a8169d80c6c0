import itertools
import random
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx
from scipy import sparse
from scipy.sparse import csgraph

import bellford

EDGES = [(0, 1, 3), (0, 2, 2), (1, 2, -2), (3, 0, 1)]
DISTANCES = {0: 0, 1: 3, 2: 1}
TAILS, HEADS, WEIGHTS = map(list, zip(*EDGES, strict=True))
SPARSE = sparse.csr_array((WEIGHTS, (TAILS, HEADS)), shape=(4, 4))
DENSE = SPARSE.toarray()


def in_networkx(name="weight"):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(EDGES, weight=name)
    return graph


def in_igraph(name="weight"):
    return igraph.Graph([edge[:2] for edge in EDGES], directed=True, edge_attrs={name: WEIGHTS})


def in_rustworkx(name=None):
    graph = rustworkx.PyDiGraph()
    graph.extend_from_weighted_edge_list([(u, v, {name: w} if name else w) for u, v, w in EDGES])
    return graph


def frame(**columns):
    return pd.DataFrame(columns)


@pytest.mark.parametrize(
    "edges",
    [
        EDGES,
        [list(edge) for edge in EDGES],
        [(np.int64(u), float(v), np.int8(w)) for u, v, w in EDGES],
        [*EDGES, (0, 3, float("inf"))],
        {(u, v): w for u, v, w in EDGES},
        {0: {1: 3, 2: 2}, 1: {2: -2}, 3: {0: 1}},
        nx.to_dict_of_dicts(in_networkx()),
        in_networkx().edges(data=True),
        np.array(EDGES),
        np.array(EDGES, dtype=np.float32),
        np.array(EDGES, dtype=object),
        np.rec.fromarrays([WEIGHTS, HEADS, TAILS], names="cost,to,from"),
        SPARSE,
        DENSE,
        np.where(DENSE, DENSE, np.inf),
        np.ma.masked_equal(DENSE, 0),
        pd.DataFrame(DENSE),
        frame(target=HEADS, source=TAILS, weight=WEIGHTS),
        frame(a=TAILS, b=HEADS, year=WEIGHTS),
        frame(cost=WEIGHTS, a=TAILS, b=HEADS),
        frame(id=range(4), Source=TAILS, Target=HEADS, weight=WEIGHTS, length=[9] * 4),
        frame(source=TAILS, target=HEADS, weight=WEIGHTS).set_index(["target", "source"]),
        pl.DataFrame({"dst": HEADS, "src": TAILS, "w": WEIGHTS}),
        in_networkx(),
        in_igraph(),
        in_rustworkx(),
        in_rustworkx("weight"),
        bellford.Graph(EDGES),
        bellford.Graph.from_arrays(*map(np.array, (TAILS, HEADS, WEIGHTS))),
        bellford.Graph.from_arrays(TAILS, HEADS, WEIGHTS),
    ],
)
def test_every_kind_of_graph(edges):
    assert bellford.shortest_paths(edges, 0).distances == DISTANCES


@pytest.mark.parametrize(
    "edges",
    [
        in_networkx("toll"),
        in_igraph("toll"),
        in_rustworkx("toll"),
        frame(u=TAILS, v=HEADS, weight=[9] * 4, toll=WEIGHTS),
    ],
)
def test_a_named_weight_must_exist(edges):
    assert bellford.shortest_paths(edges, 0, weight="toll").distances == DISTANCES
    assert bellford.shortest_paths(edges, 0, weight=None).distances == {0: 0, 1: 1, 2: 1}
    with pytest.raises(ValueError, match="'tol'.*'toll'"):
        bellford.Graph(edges, weight="tol")


@pytest.mark.parametrize(
    ("edges", "weight"),
    [
        (in_networkx(), lambda u, v, data: data["weight"] * 2 if u == 0 else None),
        (in_igraph(), lambda u, v, data: data["weight"] * 2 if u == 0 else None),
        (in_rustworkx(), lambda payload: payload * 2 if payload > 1 else None),
        (EDGES, lambda u, v, own: own * 2 if u == 0 else None),
        (SPARSE, lambda u, v, own: own * 2 if u == 0 else None),
    ],
)
def test_a_weight_function_can_hide_edges(edges, weight):
    assert bellford.shortest_paths(edges, 0, weight=weight).distances == {0: 0, 1: 6, 2: 4}


def test_a_default_weight_is_told_of(caplog):
    bellford.Graph(nx.path_graph(3))
    assert caplog.messages == []
    bellford.Graph(in_networkx("toll"))
    bellford.Graph(nx.DiGraph([(0, 1, {"weight": 2}), (1, 2, {})]))
    assert "they have 'toll'" in caplog.messages[0]
    assert caplog.messages[1] == "1 of 2 edges have no attribute 'weight', and weigh 1"


def test_columns_that_cannot_be_told_apart():
    table = frame(a=TAILS, b=HEADS, c=[7] * 4, d=WEIGHTS)
    with pytest.raises(ValueError, match="'a', 'b', 'c', 'd' apart: give columns="):
        bellford.Graph(table)
    columns = {"from": "a", "to": "b", "weight": "d"}
    assert bellford.shortest_paths(table, 0, columns=columns).distances == DISTANCES


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT, np.float32("nan")])
def test_a_missing_value_is_refused(missing):
    edges = [("a", "b", 1), ("b", missing, 1)]
    for given in (edges, pd.DataFrame(edges)):
        with pytest.raises(ValueError, match="missing value.*index 1"):
            bellford.Graph(given)
    with pytest.raises(ValueError, match="from 'a' to 'b' has the weight NaN"):
        bellford.Graph([("a", "b", missing)])


@pytest.mark.parametrize("kind", [Decimal, Fraction])
def test_decimals_and_fractions_stay_exact(kind):
    ring = [(0, 1, kind("0.1")), (1, 2, kind("0.2")), (2, 3, 1), (3, 0, kind("-1.3"))]
    graph = bellford.Graph(ring)
    tree = graph.shortest_paths(0)
    assert (tree.distances[2], type(tree.distance(2))) == (kind("0.3"), kind)
    assert tree.distance_array.tolist() == [0, 0.1, 0.3, 1.3]
    assert (graph.negative_cycle(), graph.min_mean_cycle().mean) == (None, 0)
    tiny = kind("1e-25")
    assert bellford.Graph([*ring, (3, 0, kind("-1.3") - tiny)]).negative_cycle().weight == -tiny


def test_exact_weights_that_do_not_fit_are_rounded_aloud(caplog):
    chain = [(n, n + 1, Fraction(1, n)) for n in range(1, 300)]
    assert bellford.shortest_paths(chain, 1).distances[3] == 1.5
    assert "rounded to floats" in caplog.text
    with pytest.raises(ValueError, match="too large"):
        bellford.Graph([(0, 1, Decimal("1e999999999"))])


def test_arrays_follow_the_vertices():
    graph = bellford.Graph(np.array(EDGES) * [10, 10, 1])
    tree = graph.shortest_paths(0)
    assert graph.vertices == [0, 10, 20, 30]
    assert tree.distance_array.tolist() == [0, 3, 1, np.inf]
    assert tree.parent_array.tolist() == [-1, 0, 1, -1]
    assert (tree.path(20), tree.paths[10], tree.distance(20)) == ([0, 10, 20], [0, 10], 1)
    assert tree == bellford.shortest_paths(graph, 0)
    assert graph.shortest_paths(0, 10).distances == {0: 0, 10: 3}
    with pytest.raises(bellford.NoAnswer):
        graph.shortest_paths(0, 30)
    assert bellford.Graph(EDGES[::-1], vertices=range(5)).vertices == [0, 1, 2, 3, 4]


def test_all_pairs_and_cycles_agree_with_brute_force():
    rng = random.Random(1)
    for _ in range(200):
        pairs = rng.sample(list(itertools.product(range(6), repeat=2)), 9)
        weights = {pair: rng.choice([-3, -1, *range(1, 12)]) for pair in pairs}
        graph = bellford.Graph(weights, vertices=range(6))
        means = [
            Fraction(sum(map(weights.get, itertools.pairwise([*each, each[0]]))), len(each))
            for each in nx.simple_cycles(nx.DiGraph(pairs))
        ]
        least, negative = graph.min_mean_cycle(), graph.negative_cycle()
        assert (least and Fraction(least.weight, len(least.weights))) == min(means, default=None)
        if min(means, default=0) < 0:
            assert sum(map(weights.get, itertools.pairwise(negative.path))) == negative.weight < 0
            with pytest.raises(bellford.NegativeCycle):
                graph.all_pairs()
            continue
        matrix = sparse.csr_array((list(weights.values()), np.transpose(pairs)), shape=(6, 6))
        expected, found = csgraph.floyd_warshall(matrix), graph.all_pairs()
        assert negative is None
        assert np.array_equal(found, expected)
        assert np.array_equal([tree.distance_array for tree in found.values()], expected)
