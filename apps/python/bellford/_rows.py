"""Answers as flat rows, for a DataFrame."""

from collections.abc import Iterable, Iterator
from typing import Any

from ._paths import ShortestPaths
from ._replay import Change
from ._tokenizer import Segmentation
from ._trips import Route, Split, Trip

# These belong to the whole answer, and take no prefix.
_SHARED = ("as_of", "as_of_time", "notes", "profit_bound")
_NESTED = ("legs", "alternatives", "cycles", "route", "hop_limit")


def rows(answer: Any, *, legs: bool = True) -> list[dict[str, Any]]:
    """Dicts for `pandas.DataFrame`, from a route, a cycle, a split, a change, or a list of them.

    There is a row for each leg, in which the fields of its trip begin with `trip_`; or without
    `legs`, one for each trip. `kind` is "route", "cycle" or "split", and `rank` counts from 1 in
    each. Shortest paths give a row for each vertex, and a segmentation one for each token.
    """
    if isinstance(answer, ShortestPaths):
        return [
            {"vertex": vertex, "distance": distance, "parent": answer.parents[vertex]}
            for vertex, distance in answer.distances.items()
        ]
    if isinstance(answer, Segmentation):
        ids: list[Any] = answer.ids or [None] * len(answer.tokens)
        return [
            {"token": token, "start": start, "end": end, "id": id, "score": answer.score}
            for token, (start, end), id in zip(answer.tokens, answer.offsets, ids, strict=True)
        ]
    found = [row for context, trip in _trips(answer) for row in _rows(context, trip, legs)]
    names = dict.fromkeys(name for row in found for name in row)
    return [names | row for row in found]


def _trips(answer: Any) -> Iterator[tuple[dict[str, Any], Trip | Split]]:
    """Each trip, with the fields of the answer that it is in."""
    if isinstance(answer, Route):
        yield from _ranked([*answer.alternatives, *answer.cycles], hop_limit=answer.hop_limit)
    elif isinstance(answer, Change):
        yield from _ranked([*answer.routes, *answer.cycles], moment=answer.time)
    elif isinstance(answer, Split):
        yield from _ranked([answer, answer.route] if answer.route else [answer])
    elif isinstance(answer, Trip):
        yield from _ranked([answer])
    elif isinstance(answer, Iterable) and not isinstance(answer, str):
        answers = list(answer)
        if all(type(each) is Trip for each in answers):
            yield from _ranked(answers)
        else:
            yield from (trip for each in answers for trip in _trips(each))
    else:
        raise TypeError(f"expected an answer of a market, a graph or a tokenizer, not {answer!r}")


def _ranked(trips: list[Any], **context: Any) -> Iterator[tuple[dict[str, Any], Trip | Split]]:
    counts = dict.fromkeys(("route", "cycle", "split"), 0)
    for trip in trips:
        is_cycle = isinstance(trip, Trip) and trip.path[0] == trip.path[-1]
        kind = "split" if isinstance(trip, Split) else "cycle" if is_cycle else "route"
        counts[kind] += 1
        yield context | {"kind": kind, "rank": counts[kind]}, trip


def _rows(context: dict[str, Any], trip: Trip | Split, by_leg: bool) -> list[dict[str, Any]]:
    own = {name: value for name, value in vars(trip).items() if name not in _NESTED}
    if not by_leg:
        return [context | own]
    own = {name if name in _SHARED else f"trip_{name}": value for name, value in own.items()}
    return [context | {"leg": place} | vars(leg) | own for place, leg in enumerate(trip.legs, 1)]
