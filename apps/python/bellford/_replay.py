"""A backtest over a history of quotes."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _native
from ._files import Path, log
from ._market import Age, Amount, Options, Question, Symbols, venues
from ._trips import Trip, trips

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._files import Reading


@dataclass(frozen=True)
class Change:
    """The answer from `time` until the next change."""

    time: str
    routes: list[Trip]
    cycles: list[Trip]


@dataclass(frozen=True)
class Backtest:
    """What a replay has come to. An opportunity is a stretch of time in which some cycle gains.

    The best cycle and the best route each come with the time at which they were first there.
    """

    updates: int
    start: str | None
    end: str | None
    opportunities: int
    total_seconds: float
    longest_seconds: float
    open_since: str | None
    best_cycle: tuple[str, Trip] | None
    best_route: tuple[str, Trip] | None


class Replay:
    """Plays dated files in order of time, and yields a Change whenever the answer does change.

    With no `source` it looks for cycles, with one for cycles through it, and with a `target` too
    for routes. The other keywords are those of `Market.read` and `Market.cycles`.
    """

    def __init__(
        self,
        path: Path,
        *other_venues: Path,
        source: str | None = None,
        target: str | None = None,
        top: int | None = None,
        max_hops: int | None = None,
        amount: Amount | None = None,
        work_limit: int | None = None,
        only: Iterable[str] | None = None,
        exclude: Iterable[str] | None = None,
        min_gain: float | str | None = None,
        fee: float | str | None = None,
        inverse: bool = False,
        base: str | None = None,
        transpose: bool = False,
        quote_first: bool = False,
        symbols: Symbols | None = None,
        pair: str | None = None,
        base_first: bool = False,
        max_age: Age | None = None,
        reserves: str | None = None,
        **reading: "Unpack[Reading]",
    ) -> None:
        if source is None and target is not None:
            raise TypeError("a target needs a source")
        ends = [name for name in (source, target) if name is not None]
        self._replay = _native.Replay(
            venues([path, *other_venues]),
            Options(
                fee,
                inverse,
                None,
                base,
                transpose,
                quote_first,
                symbols,
                pair,
                base_first,
                max_age,
                reserves,
            ),
            _native.Reading(**reading),
            Question(ends, top, max_hops, amount, work_limit, only, exclude, min_gain),
        )
        self.notes: list[str] = self._replay.notes
        log(self.notes)

    def __iter__(self) -> "Replay":
        return self

    def __next__(self) -> Change:
        change = self._replay.advance()
        if change is None:
            raise StopIteration
        answer = json.loads(change[1])
        new = [note for note in answer["notes"] if note not in self.notes]
        self.notes += new
        log(new)
        return Change(change[0], trips(answer, "routes"), trips(answer, "cycles"))

    @property
    def summary(self) -> Backtest:
        """What the changes so far come to."""
        summary = json.loads(self._replay.summary())
        return Backtest(
            **summary | {name: _best(summary[name]) for name in ("best_cycle", "best_route")}
        )


def _best(moment: dict[str, Any] | None) -> tuple[str, Trip] | None:
    return (
        None if moment is None else (moment["time"], trips({"best": [moment["trip"]]}, "best")[0])
    )
