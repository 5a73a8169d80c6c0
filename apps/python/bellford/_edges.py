"""The edges in the many kinds of object that hold a graph.

Types are told by their methods, so that none of their packages need be installed.
"""

import itertools
import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, TypeAlias

from ._files import log
from ._frames import Column, columns_of, index_of

Weight: TypeAlias = str | Callable[..., Any] | None

_NAMES = {
    "from": r"(source|from|src|origin|start|tail|u)(node|vertex)?(id)?",
    "to": r"(target|to|dst|dest|destination|end|head|v)(node|vertex)?(id)?",
    "weight": r"(edge)?weight|cost|distance|length|dist|wt?|value",
}
_WAY_BACK = r"reverse.*|.*reverse|oneway|(un|is)?directed"


class Triples(NamedTuple):
    """Edges as (from, to, weight), and the vertices that are known beforehand."""

    known: Iterable[Any]
    edges: Iterable[Any]
    undirected: bool = False


class Arrays(NamedTuple):
    """Edges whose ends are places in `keys`."""

    keys: list[Any]
    tails: Any
    heads: Any
    weights: Any

    def triples(self) -> Triples:
        ends = (map(self.keys.__getitem__, each.tolist()) for each in (self.tails, self.heads))
        return Triples(self.keys, zip(*ends, self.weights.tolist(), strict=True))


def edges_of(graph: Any, weight: Weight, columns: Mapping[str, Any] | None) -> Triples | Arrays:
    if isinstance(graph, str | bytes | os.PathLike):
        raise TypeError("expected edges; the bellford program reads files")
    table = None if isinstance(graph, list) else columns_of(graph)
    if table is not None:
        return _weighed(_table(graph, table, weight, dict(columns or {})), weight)
    if columns:
        raise TypeError("columns= is for a DataFrame")
    if hasattr(graph, "get_edgelist"):
        return _igraph(graph, weight)
    if hasattr(graph, "weighted_edge_list"):
        return _rustworkx(graph, weight)
    if hasattr(graph, "is_directed"):
        return _networkx(graph, weight)
    if hasattr(graph, "tocsr"):
        return _weighed(_sparse(graph), weight)
    if hasattr(graph, "items"):
        return _listed(*_mapping(graph), weight)
    if hasattr(graph, "__array__"):
        return _weighed(_dense(graph), weight)
    return _listed((), graph, weight)


def _weighed(found: Triples | Arrays, weight: Weight) -> Triples | Arrays:
    """Applies a weight function, which hides an edge by giving None."""
    if not callable(weight):
        return found
    triples = found.triples() if isinstance(found, Arrays) else found
    edges = ((tail, head, weight(tail, head, data)) for tail, head, data in triples.edges)
    return triples._replace(edges=(edge for edge in edges if edge[2] is not None))


def _listed(known: Iterable[Any], edges: Iterable[Any], weight: Weight) -> Triples | Arrays:
    """The first edge shows whether they are pairs, or have weights, or have attributes."""
    rest = iter(edges)
    first = list(itertools.islice(rest, 1))
    edges = itertools.chain(first, rest)
    shape = first[0] if first and isinstance(first[0], tuple | list) else ()
    if len(shape) == 2:
        edges = ((tail, head, 1) for tail, head in edges)
    elif len(shape) == 3 and isinstance(shape[2], Mapping) and not callable(weight):
        edges = _by_attribute(edges, weight)
    return _weighed(Triples(known, edges), weight)


def _mapping(graph: Any) -> tuple[Iterable[Any], Iterable[Any]]:
    """{from: {to: weight}} or {(from, to): weight}."""
    items = list(graph.items())
    if all(isinstance(row, Mapping) for _, row in items):
        edges = ((tail, head, data) for tail, row in items for head, data in row.items())
        return [tail for tail, _ in items], edges
    if all(isinstance(ends, tuple) and len(ends) == 2 for ends, _ in items):
        return (), ((*ends, data) for ends, data in items)
    if hasattr(graph, "iloc"):
        return (), graph
    if all(isinstance(edge, tuple) and len(edge) == 3 for edge, _ in items):
        return (), list(graph)
    raise TypeError("expected {from: {to: weight}} or {(from, to): weight}")


def _by_attribute(edges: Iterable[Any], name: str | None) -> Iterator[Any]:
    """An edge without the attribute weighs 1, as in NetworkX, but not in silence."""
    count, lacking, others = 0, 0, dict[Any, Any]()
    for tail, head, data in edges:
        count += 1
        if name in data:
            yield tail, head, data[name]
        else:
            lacking += 1
            others.update(data)
            yield tail, head, 1
    if name is None or not lacking:
        return
    known = f"; they have {', '.join(map(repr, list(others)[:8]))}" if others else ""
    if lacking < count:
        log([f"{lacking} of {count} edges have no attribute {name!r}, and weigh 1"])
    elif name != "weight":
        raise ValueError(f"no edge has the attribute {name!r}{known}")
    elif others:
        log([f"no edge has a 'weight', so each weighs 1{known} (name one with weight=)"])


def _networkx(graph: Any, weight: Weight) -> Triples | Arrays:
    if callable(weight):
        # NetworkX asks about each direction, and about parallel edges together.
        edges = ((u, v, data) for u, row in graph.adjacency() for v, data in row.items())
        return _weighed(Triples(graph.nodes, edges), weight)
    weighed = _by_attribute(graph.edges(data=True), weight)
    return Triples(graph.nodes, weighed, not graph.is_directed())


def _igraph(graph: Any, weight: Weight) -> Triples | Arrays:
    keys = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(keys)) < len(keys) or None in keys:
        keys = range(graph.vcount())
    pairs, names = graph.get_edgelist(), graph.es.attributes()

    def edges(values: Iterable[Any]) -> Iterator[Any]:
        return ((keys[u], keys[v], value) for (u, v), value in zip(pairs, values, strict=True))

    found = Triples(keys, (), not graph.is_directed())
    if weight in names and None not in graph.es[weight]:
        return found._replace(edges=edges(graph.es[weight]))
    # An attribute that an edge was never given reads as None.
    data = ({k: v for k, v in edge.attributes().items() if v is not None} for edge in graph.es)
    if callable(weight):
        return _weighed(found._replace(edges=edges(data)), weight)
    return found._replace(edges=_by_attribute(edges(data), weight))


def _rustworkx(graph: Any, weight: Weight) -> Triples:
    """An edge's payload is its weight or its attributes, and a function is given that alone."""
    edges: Iterable[Any] = graph.weighted_edge_list()
    if callable(weight):
        edges = (edge for u, v, data in edges if (edge := (u, v, weight(data)))[2] is not None)
    elif weight != "weight" or not all(isinstance(data, int | float) for data in graph.edges()):

        def attributes(data: Any) -> Any:
            return data if isinstance(data, Mapping) else {} if data is None else {"weight": data}

        edges = _by_attribute(((u, v, attributes(data)) for u, v, data in edges), weight)
    return Triples(graph.node_indices(), edges, not hasattr(graph, "in_degree"))


def _sparse(matrix: Any) -> Arrays:
    if matrix.shape != (matrix.shape[0],) * 2:
        raise ValueError(f"a matrix of shape {matrix.shape} is not square")
    # Repeated entries mean their sum.
    rows = matrix.tocsr(copy=True)
    rows.sum_duplicates()
    entries = rows.tocoo()
    return Arrays(list(range(matrix.shape[0])), entries.row, entries.col, entries.data)


def _dense(given: Any) -> Triples | Arrays:
    import numpy as np

    array = np.asarray(given)
    rows, width = array.shape if array.ndim == 2 else (0, 0)
    if rows == width and width in (2, 3) and not np.ma.isMaskedArray(given):
        raise TypeError(
            f"a dense array of {rows} by {rows} could be edges or a matrix: "
            "pass .tolist() or a sparse matrix"
        )
    if rows == width and array.ndim == 2:
        return _adjacency(list(range(rows)), array, np.ma.getmaskarray(given))
    if width not in (2, 3) or np.ma.is_masked(given):
        raise ValueError(f"an array of shape {array.shape} is neither edges nor a square matrix")
    return from_arrays(array[:, 0], array[:, 1], array[:, 2] if width == 3 else None)


def _adjacency(keys: list[Any], matrix: Any, is_masked: Any = False) -> Arrays:
    """Zero is no edge, unless an infinite, NaN or masked cell says that."""
    import numpy as np

    is_absent = np.asarray(is_masked | (matrix != matrix) | (matrix == np.inf))  # noqa: PLR0124
    is_zero, is_diagonal = (matrix == 0) & ~is_absent, np.eye(len(keys), dtype=bool)
    if not (is_absent & ~is_diagonal).any():
        is_absent |= is_zero
    elif (is_zero & ~is_diagonal).any():
        log(["the matrix has empty or infinite cells for no edge, so its zeros are edges"])
    tails, heads = np.nonzero(~(is_absent | is_zero & is_diagonal))
    return Arrays(keys, tails, heads, matrix[tails, heads])


def from_arrays(sources: Any, targets: Any, weights: Any) -> Triples | Arrays:
    """Whole numbers name their vertices in ascending order, and other keys as they appear."""
    import numpy as np

    if weights is None:
        weights = np.ones(len(sources), dtype=np.int64)
    if not len(sources) == len(targets) == len(weights):
        raise ValueError(f"{len(sources)} sources, {len(targets)} targets, {len(weights)} weights")
    columns = sources, targets, weights
    if all(hasattr(each, "__array__") and np.ndim(each) == 1 for each in columns):
        sources, targets, weights = map(np.asarray, columns)
        ends = _whole(sources), _whole(targets)
        if ends[0] is not None and ends[1] is not None:
            keys, numbers = _ranks(np.concatenate(ends))
            return Arrays(keys.tolist(), numbers[: len(sources)], numbers[len(sources) :], weights)
    lists = (each.tolist() if hasattr(each, "tolist") else each for each in columns)
    return Triples((), zip(*lists, strict=True))


def _whole(array: Any) -> Any:
    """The array as int64, if that loses nothing."""
    if array.dtype.kind not in "iuf" or not (abs(array) < 2**63).all():
        return None
    whole = array.astype("int64")
    return whole if array.dtype.kind != "f" or (whole == array).all() else None


def _ranks(numbers: Any) -> Any:
    """The distinct numbers, and the place of each among them. Small ones need no sorting."""
    import numpy as np

    if not len(numbers) or numbers.min() < 0 or numbers.max() > 4 * len(numbers):
        return np.unique(numbers, return_inverse=True)
    is_present = np.zeros(numbers.max() + 1, dtype=bool)
    is_present[numbers] = True
    if is_present.all():
        return np.arange(len(is_present)), numbers
    return np.flatnonzero(is_present), (np.cumsum(is_present) - 1)[numbers]


def _table(frame: Any, table: list[Column], weight: Weight, given: dict[str, Any]) -> Any:
    names = [column.name for column in table]
    if hasattr(frame, "iloc") and not given and len(frame) == len(names):
        is_labelled = len(names) > 3 or names != list(range(len(names)))
        if is_labelled and names and set(frame.index) == set(names):
            return _adjacency(names, frame.loc[names].to_numpy(na_value=float("nan")))
    if weight is not None and not callable(weight) and weight != "weight":
        given.setdefault("weight", weight)
    # An index holds the ends only if its names say so.
    index = [
        level
        for level in index_of(frame)
        if level.name not in names
        and (level.name in given.values() or _is(level, f"{_NAMES['from']}|{_NAMES['to']}"))
    ]
    tails, heads, weights = _roles(index + table, given, weight is not None)
    cells = weights.cells() if weights else itertools.repeat(1)
    return Triples((), zip(tails.cells(), heads.cells(), cells, strict=False))


def _is(column: Column, names: str) -> bool:
    return bool(re.fullmatch(names, re.sub(r"[\W_]", "", str(column.name).lower())))


def _roles(
    table: list[Column], given: dict[str, Any], is_weighed: bool
) -> tuple[Column, Column, Column | None]:
    """Columns go by what the user says, then by name, and by position if nothing else is left."""
    listing = ", ".join(repr(column.name) for column in table)
    spare, roles = dict(enumerate(table)), dict[str, Column]()
    for role, name in given.items():
        if role not in _NAMES:
            raise ValueError(f"columns= knows no role {role!r}; the roles are from, to and weight")
        places = [place for place, column in spare.items() if column.name == name]
        if not places and isinstance(name, int) and name - 1 in spare:
            places = [name - 1]
        if not places:
            raise ValueError(f"no column {name!r} is free; the columns are {listing}")
        roles[role] = spare.pop(places[0])
    for role, names in _NAMES.items():
        places = [place for place, column in spare.items() if _is(column, names)]
        places = [place for place in places if _is(spare[place], role)] or places
        if role not in roles and len(places) == 1:
            roles[role] = spare.pop(places[0])
    rest = list(spare.values())
    open_roles = [role for role in _NAMES if role not in roles]
    if not is_weighed and open_roles == ["weight"]:
        open_roles = []
    if open_roles and len(rest) not in (len(open_roles), len({*open_roles} - {"weight"})):
        example = ", ".join(f"{role!r}: ..." for role in open_roles)
        raise ValueError(f"cannot tell the columns {listing} apart: give columns={{{example}}}")
    roles.update(zip(open_roles, rest, strict=False))
    ignored = (column for column in rest[len(open_roles) :] if _is(column, _WAY_BACK))
    log([f"the column {each.name!r} is ignored: each row is an edge one way" for each in ignored])
    return roles["from"], roles["to"], roles.get("weight") if is_weighed else None
