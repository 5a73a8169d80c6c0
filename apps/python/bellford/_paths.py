"""What a graph answers with."""

import reprlib
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import NegativeCycle, NoAnswer
from ._pickles import check_version, versioned
from ._weights import Scale

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def _unreached(vertex: Hashable) -> NoAnswer:
    return NoAnswer(f"no path leads to {vertex!r}")


@dataclass(frozen=True)
class ShortestPaths:
    """The reached vertices, each with its distance and the vertex before it (None at a source)."""

    distances: dict[Any, float]
    parents: dict[Any, Any]

    def distance(self, vertex: Hashable) -> float:
        """The weight of the path to `vertex`. Raises NoAnswer if it is not reached."""
        if vertex not in self.distances:
            raise _unreached(vertex)
        return self.distances[vertex]

    def path(self, vertex: Hashable) -> list[Any]:
        """The vertices from a source to `vertex`. Raises NoAnswer if it is not reached."""
        if vertex not in self.parents:
            raise _unreached(vertex)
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


@dataclass(frozen=True)
class Cycle:
    """`path` lists its vertices, with the first repeated at the end, and `weights` its edges'."""

    path: list[Any]
    weights: list[float]
    weight: float

    @property
    def mean(self) -> float:
        """The weight over the number of edges."""
        return self.weight / len(self.weights)


class Legend:
    """Turns the solver's numbers into a graph's own keys and weights."""

    def __init__(self, keys: list[Any], scale: Scale) -> None:
        self.keys, self.scale = keys, scale

    def state(self) -> dict[str, Any]:
        return versioned(keys=self.keys, **vars(self.scale))

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "Legend":
        check_version(state)
        return cls(state["keys"], Scale(state["denominator"], state["kind"]))

    @cached_property
    def numbers(self) -> dict[Any, int]:
        return dict(zip(self.keys, range(len(self.keys)), strict=True))

    def number(self, key: Hashable) -> int:
        number = self.numbers.get(key)
        if number is None:
            raise ValueError(f"the graph has no vertex {key!r}")
        return number

    def cycle(self, found: "_native._Cycle") -> Cycle:
        path, weights, [weight] = found
        restore = self.scale.restore
        return Cycle([self.keys[v] for v in path], [*map(restore, weights)], restore(weight))

    def refusal(self, found: "_native._Cycle") -> NegativeCycle:
        cycle = self.cycle(found)
        return NegativeCycle(cycle.path, cycle.weights, cycle.weight)

    def tree(self, found: "_native.Tree | _native._Cycle") -> "ShortestPathTree":
        if isinstance(found, tuple):
            raise self.refusal(found)
        return ShortestPathTree(self, found)

    def floats(self, distances: "NDArray[np.float64]") -> "NDArray[np.float64]":
        if self.scale.denominator != 1:
            distances /= float(self.scale.denominator)
        return distances


class ShortestPathTree(ShortestPaths):
    """Shortest paths whose dicts and arrays are made only when they are first asked for.

    The arrays are in the order of `Graph.vertices`.
    """

    _legend: Legend
    _tree: _native.Tree

    def __init__(self, legend: Legend, tree: _native.Tree) -> None:
        vars(self).update(_legend=legend, _tree=tree)

    @cached_property
    def distances(self) -> dict[Any, float]:
        """The distance of each reached vertex."""
        plain, scale = self._tree.distances(self._legend.keys), self._legend.scale
        if scale.kind is int:
            return plain
        return {vertex: scale.restore(distance) for vertex, distance in plain.items()}

    @cached_property
    def parents(self) -> dict[Any, Any]:
        """The vertex before each reached one."""
        return self._tree.parents(self._legend.keys)

    @cached_property
    def distance_array(self) -> "NDArray[np.float64]":
        """The distances as floats, with infinity where there is no path."""
        import numpy  # noqa: F401

        return self._legend.floats(self._tree.distance_array())

    @cached_property
    def parent_array(self) -> "NDArray[np.int64]":
        """The place of the vertex before each, or -1."""
        import numpy  # noqa: F401

        return self._tree.parent_array()

    def distance(self, vertex: Hashable) -> float:
        number = self._legend.numbers.get(vertex)
        plain = None if number is None else self._tree.distance(number)
        if plain is None:
            raise _unreached(vertex)
        distance: float = self._legend.scale.restore(plain)
        return distance

    def path(self, vertex: Hashable) -> list[Any]:
        number = self._legend.numbers.get(vertex)
        path = None if number is None else self._tree.path(number)
        if path is None:
            raise _unreached(vertex)
        return [*map(self._legend.keys.__getitem__, path)]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ShortestPaths):
            return NotImplemented
        return (self.distances, self.parents) == (other.distances, other.parents)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._legend.state(), *self._tree.columns()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        vars(self).update(_legend=Legend.restore(state[0]), _tree=_native.Tree(*state[1:]))


class AllPairs(Mapping[Any, ShortestPathTree]):
    """The shortest paths from each vertex. They are solved when looked up, and not kept."""

    def __init__(self, legend: Legend, pairs: _native.AllPairs) -> None:
        self._legend, self._pairs = legend, pairs

    def __getitem__(self, source: Hashable) -> ShortestPathTree:
        return self._legend.tree(self._pairs.solve(self._legend.numbers[source]))

    def __contains__(self, source: object) -> bool:
        return source in self._legend.numbers

    def __iter__(self) -> Iterator[Any]:
        return iter(self._legend.keys)

    def __len__(self) -> int:
        return len(self._legend.keys)

    @cached_property
    def distance_array(self) -> "NDArray[np.float64]":
        """A row of distances for each source, solved in parallel."""
        import numpy  # noqa: F401

        return self._legend.floats(self._pairs.distances()).reshape(len(self), len(self))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> "NDArray[Any]":
        return self.distance_array.astype(dtype, copy=bool(copy))

    def __repr__(self) -> str:
        return f"<AllPairs of {len(self)} vertices>"
