"""Shortest paths in graphs as Python users hold them."""

import itertools
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._edges import Arrays, Triples, Weight, edges_of, from_arrays
from ._paths import AllPairs, Cycle, Legend, ShortestPaths, ShortestPathTree
from ._weights import Scale

Sources: TypeAlias = Hashable | list[Any] | set[Any] | None


class Graph:
    """A graph that is converted once, for any number of questions. Threads may share one.

    `edges` is an iterable of (from, to, weight), a dict of dicts, a DataFrame, a NumPy array of
    edges, a dense or sparse matrix (from row to column), or a graph of NetworkX, igraph or
    rustworkx. `weight` names an attribute or a column, or is a function as NetworkX takes one.
    `columns` is such as {"from": "a", "to": "b"}. `vertices` come first in the graph's order, and
    need have no edge.

    Integers, `Decimal`s and `Fraction`s are added exactly. An infinite weight is no edge.
    """

    def __init__(
        self,
        edges: Any,
        *,
        weight: Weight = "weight",
        undirected: bool = False,
        columns: Mapping[str, Any] | None = None,
        vertices: Iterable[Hashable] | None = None,
    ) -> None:
        if not isinstance(edges, Graph):
            self._build(edges_of(edges, weight, columns), undirected, vertices)
        elif weight != "weight" or undirected or columns or vertices is not None:
            raise TypeError("a Graph is converted already, and takes no options")
        else:
            vars(self).update(vars(edges))

    @classmethod
    def from_arrays(
        cls,
        sources: Any,
        targets: Any,
        weights: Any = None,
        *,
        undirected: bool = False,
        vertices: Iterable[Hashable] | None = None,
    ) -> "Graph":
        """The graph with an edge for each place in the arrays. With no `weights`, each is 1."""
        graph = cls.__new__(cls)
        graph._build(from_arrays(sources, targets, weights), undirected, vertices)
        return graph

    def _build(
        self, found: Triples | Arrays, undirected: bool, vertices: Iterable[Hashable] | None
    ) -> None:
        scale = Scale()
        if isinstance(found, Arrays):
            weights = _native_weights(found.weights)
            if vertices is None and weights is not None:
                ends = found.tails.astype("uintp"), found.heads.astype("uintp")
                self._graph = _native.Graph.numbered(len(found.keys), *ends, weights, undirected)
                self._legend = Legend(found.keys, scale)
                return
            found = found.triples()
        known = found.known if vertices is None else itertools.chain(vertices, found.known)
        both_ways = undirected or found.undirected
        self._graph, numbers = _native.Graph.keyed(known, found.edges, both_ways, scale.plain)
        self._legend = Legend(list(numbers), scale)
        self._legend.numbers = numbers

    def shortest_paths(
        self,
        source: Sources = None,
        target: Hashable | None = None,
        *,
        engine: str = "auto",
        seed: int = 0,
    ) -> ShortestPathTree:
        """Finds the shortest paths from `source`, or raises NegativeCycle.

        A list or a set of sources gives the paths from the nearest. With no source, every vertex
        is one, and the distances are feasible potentials. With a `target`, the result holds the
        path to it alone, and a cycle that cannot reach it does not matter.
        """
        legend = self._legend
        goal = None if target is None else legend.number(target)
        tree = legend.tree(self._graph.solve(self._sources(source), goal, engine, seed))
        if target is not None:
            tree.distance(target)  # raises NoAnswer
        return tree

    def _sources(self, source: Sources) -> list[int] | None:
        if isinstance(source, list | set):
            return [*map(self._legend.number, source)]
        return None if source is None else [self._legend.number(source)]

    def all_pairs(self) -> AllPairs:
        """Prepares the paths from every vertex by Johnson's method, or raises NegativeCycle."""
        found = self._graph.all_pairs()
        if isinstance(found, tuple):
            raise self._legend.refusal(found)
        return AllPairs(self._legend, found)

    def negative_cycle(self, source: Sources = None) -> Cycle | None:
        """A cycle of negative weight anywhere, or one that `source` reaches."""
        found = self._graph.solve(self._sources(source), None, "auto", 0)
        return self._legend.cycle(found) if isinstance(found, tuple) else None

    def min_mean_cycle(self) -> Cycle | None:
        """The cycle of least mean weight, or None if there is no cycle."""
        found = self._graph.min_mean_cycle()
        return None if found is None else self._legend.cycle(found)

    @property
    def vertices(self) -> list[Any]:
        """The vertices, in the order that arrays have them."""
        return list(self._legend.keys)

    @property
    def edge_count(self) -> int:
        """The number of directed edges."""
        return self._graph.edge_count

    def __getstate__(self) -> tuple[Any, ...]:
        return self._legend.state(), *self._graph.columns()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._legend = Legend.restore(state[0])
        numbers, edges = range(len(self._legend.keys)), zip(*state[1:], strict=True)
        self._graph, _ = _native.Graph.keyed(numbers, edges, False, Scale().plain)

    def __repr__(self) -> str:
        return f"<Graph of {len(self._legend.keys)} vertices and {self.edge_count} edges>"


def _native_weights(weights: Any) -> Any:
    """The array as int64 or float64, unless its weights must be looked at one by one."""
    import numpy as np

    if np.can_cast(weights.dtype, np.int64):
        return np.require(weights, np.int64, "A")
    if weights.dtype.kind == "f" and np.isfinite(weights).all():
        return np.require(weights, np.float64, "A")
    return None


def shortest_paths(
    edges: Any,
    source: Sources = None,
    target: Hashable | None = None,
    *,
    weight: Weight = "weight",
    undirected: bool = False,
    engine: str = "auto",
    seed: int = 0,
    columns: Mapping[str, Any] | None = None,
) -> ShortestPaths:
    """Asks `Graph(edges).shortest_paths` one question, and gives the answer as plain dicts."""
    graph = Graph(edges, weight=weight, undirected=undirected, columns=columns)
    tree = graph.shortest_paths(source, target, engine=engine, seed=seed)
    if target is None:
        return ShortestPaths(tree.distances, tree.parents)
    path = tree.path(target)
    return ShortestPaths({v: tree.distance(v) for v in path}, {v: tree.parents[v] for v in path})
