"""Shortest paths in graphs as Python users hold them."""

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from . import _native
from ._errors import NegativeCycle, NoAnswer


@dataclass(frozen=True)
class ShortestPaths:
    """The reached vertices, each with its distance and the vertex before it (None at a source)."""

    distances: dict[Any, float]
    parents: dict[Any, Any]

    def path(self, vertex: Hashable) -> list[Any]:
        """The vertices from a source to `vertex`. Raises NoAnswer if it is not reached."""
        if vertex not in self.parents:
            raise NoAnswer(f"no path leads to {vertex!r}")
        path = [vertex]
        while (parent := self.parents[path[-1]]) is not None:
            path.append(parent)
        return path[::-1]

    @property
    def paths(self) -> Mapping[Any, list[Any]]:
        """The path to each reached vertex, made when it is looked up."""
        return _Paths(self)

    def __repr__(self) -> str:
        return f"ShortestPaths(distances={reprlib.repr(self.distances)})"


class _Paths(Mapping[Any, list[Any]]):
    def __init__(self, found: ShortestPaths) -> None:
        self._found = found

    def __getitem__(self, vertex: Hashable) -> list[Any]:
        if vertex not in self._found.parents:
            raise KeyError(vertex)
        return self._found.path(vertex)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._found.parents)

    def __len__(self) -> int:
        return len(self._found.parents)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass
class _Question:
    vertices: int
    tails: list[int]
    heads: list[int]
    undirected: bool
    sources: list[int]
    target: int | None
    engine: str
    seed: int


def shortest_paths(
    edges: Any,
    source: Hashable | list[Any] | set[Any] | None = None,
    target: Hashable | None = None,
    *,
    weight: str = "weight",
    undirected: bool = False,
    engine: str = "auto",
    seed: int = 0,
) -> ShortestPaths:
    """Finds the shortest paths from `source`, or raises NegativeCycle.

    `edges` is an iterable of (from, to, weight), a DataFrame of those three columns, a NetworkX
    graph (whose attribute `weight` defaults to 1) or a SciPy sparse matrix (each stored entry is
    an edge from its row to its column). Integer weights are added exactly.

    A list or a set of sources gives the paths from the nearest. With no source, every vertex is
    one, and the distances are feasible potentials. With a `target`, the result holds the path to
    it alone, and a cycle that cannot reach it does not matter.
    """
    known, triples, is_undirected = _parts(edges, weight)
    numbers = {key: number for number, key in enumerate(known)}
    tails, heads, weights = [], [], []
    for tail, head, cost in triples:
        tails.append(numbers.setdefault(tail, len(numbers)))
        heads.append(numbers.setdefault(head, len(numbers)))
        weights.append(cost)
    if None in numbers:
        raise ValueError("None cannot be a vertex")
    keys = list(numbers)

    def number(key: Hashable) -> int:
        if key not in numbers:
            raise ValueError(f"the graph has no vertex {key!r}")
        return numbers[key]

    sources = keys if source is None else source if isinstance(source, list | set) else [source]
    goal = None if target is None else number(target)
    both_ways = undirected or is_undirected
    question = _Question(
        len(keys), tails, heads, both_ways, [*map(number, sources)], goal, engine, seed
    )
    whole = all(issubclass(kind, Integral) for kind in set(map(type, weights)))
    tree, cycle = _native.solve(question, weights, whole)
    if tree is None:
        assert cycle is not None
        raise NegativeCycle([keys[vertex] for vertex in cycle[0]], cycle[1], cycle[2])
    found = _by_key(keys, *tree)
    if target is None:
        return found
    path = found.path(target)
    return ShortestPaths({v: found.distances[v] for v in path}, {v: found.parents[v] for v in path})


def _by_key(
    keys: list[Any], distances: list[float | None], parents: list[int | None]
) -> ShortestPaths:
    found = ShortestPaths({}, {})
    for key, distance, parent in zip(keys, distances, parents, strict=True):
        if distance is not None:
            found.distances[key] = distance
            found.parents[key] = None if parent is None else keys[parent]
    return found


def _parts(graph: Any, weight: str) -> tuple[Iterable[Any], Iterable[Any], bool]:
    """The vertices known beforehand, the edges, and whether they run both ways.

    Types are told by their methods, so that none of their packages need be installed.
    """
    if hasattr(graph, "is_directed"):
        return graph.nodes, graph.edges(data=weight, default=1), not graph.is_directed()
    if hasattr(graph, "tocsr"):
        if graph.shape != (graph.shape[0],) * 2:
            raise ValueError(f"a matrix of shape {graph.shape} is not square")
        # Repeated entries mean their sum.
        entries = graph.tocoo(copy=True)
        entries.sum_duplicates()
        columns = (entries.row.tolist(), entries.col.tolist(), entries.data.tolist())
        return range(graph.shape[0]), zip(*columns, strict=True), False
    if hasattr(graph, "itertuples"):
        return (), graph.itertuples(index=False), False
    if hasattr(graph, "__array__"):
        raise TypeError(
            "a dense array could be edges or a matrix: pass .tolist() or a sparse matrix"
        )
    return (), graph, False
