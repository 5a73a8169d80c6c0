"""Best conversions and arbitrage cycles."""

import datetime
import json
import os
import pathlib
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from decimal import Decimal
from numbers import Integral
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import NoAnswer
from ._files import Path, Reading, existing, log

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Leg:
    """One conversion: a unit of `source` yields `rate` of `target`, after the fee.

    `side` ("buy" or "sell") and `price` are as quoted, on `line` of `venue`. The fields are those
    of the program's JSON, and each `exact_` one is its namesake with every digit.
    """

    source: str
    target: str
    rate: float
    side: str | None
    price: float | None
    line: int | None = field(repr=False)
    venue: str | None = field(repr=False)
    amount_in: float | None = field(repr=False)
    amount_out: float | None = field(repr=False)
    worst_price: float | None = field(default=None, repr=False)
    fee: float = field(default=0.0, repr=False)
    time: str | None = field(default=None, repr=False)
    exact_price: Decimal | None = field(default=None, repr=False)
    exact_worst_price: Decimal | None = field(default=None, repr=False)
    exact_fee: Decimal = field(default=Decimal(0), repr=False)
    exact_amount_in: Decimal | None = field(default=None, repr=False)
    exact_amount_out: Decimal | None = field(default=None, repr=False)


@dataclass(frozen=True, repr=False)
class Trip:
    """A route or a cycle. A unit of the first currency of `path` yields `rate` of the last.

    `gain` is a fraction: over 1 for a cycle, over the direct rate for a route. The amounts,
    `profit` and `slippage` are None unless an amount was given. `warnings` names reasons for doubt.
    """

    path: list[str]
    rate: float
    legs: list[Leg]
    gain: float | None
    amount_in: float | None
    amount_out: float | None
    profit: float | None
    slippage: float | None
    warnings: list[str]
    as_of: str | None
    _: KW_ONLY
    as_of_time: str | None = None
    direct_rate: float | None = None
    exact_amount_in: Decimal | None = None
    exact_amount_out: Decimal | None = None
    exact_profit: Decimal | None = None

    def __repr__(self) -> str:
        figures = {
            name: getattr(self, name) for name in ("rate", "amount_in", "amount_out", "profit")
        }
        shown = [f"{name}={value:.10g}" for name, value in figures.items() if value is not None]
        shown += [f"warnings={self.warnings}"] if self.warnings else []
        return f"<{type(self).__name__} {' > '.join(self.path)}, {', '.join(shown)}>"


@dataclass(frozen=True, repr=False)
class Route(Trip):
    """The best route. `alternatives` has the `top` best, this one first.

    `cycles` has the arbitrage on its way. With any, routes were tried up to `hop_limit` legs.
    """

    alternatives: list[Trip]
    cycles: list[Trip]
    hop_limit: int | None


@dataclass
class _Options:
    fee: Any
    inverse: bool
    on: Any
    base: str | None
    transpose: bool
    quote_first: bool
    symbols: Path | None
    pair: str | None
    base_first: bool

    def __post_init__(self) -> None:
        self.fee = None if self.fee is None else str(self.fee)
        self.on = None if self.on is None else str(self.on)


class Market:
    """Quotes, ready to be searched and updated. Threads may share one.

    `rows` is a pandas DataFrame, dicts, or tuples such as (from, to, rate) or (pair, bid, ask),
    in any layout that the `arbitrage` program reads. Keywords are that program's flags: `fee` is
    0.001, "0.1%" or "10bp", and `on` a date.
    """

    def __init__(
        self,
        rows: Iterable[Any],
        *,
        fee: float | str | None = None,
        inverse: bool = False,
        on: datetime.date | str | None = None,
        base: str | None = None,
        transpose: bool = False,
        quote_first: bool = False,
        symbols: Path | None = None,
        pair: str | None = None,
        base_first: bool = False,
        columns: dict[str, str | int] | None = None,
    ) -> None:
        options = _Options(
            fee, inverse, on, base, transpose, quote_first, symbols, pair, base_first
        )
        self._load([(None, _table(rows))], options, {"columns": columns or {}})

    @classmethod
    def read(
        cls,
        path: Path,
        *other_venues: Path,
        fee: float | str | None = None,
        inverse: bool = False,
        on: datetime.date | str | None = None,
        base: str | None = None,
        transpose: bool = False,
        quote_first: bool = False,
        symbols: Path | None = None,
        pair: str | None = None,
        base_first: bool = False,
        **reading: "Unpack[Reading]",
    ) -> "Market":
        """Reads any file that the program reads. With several, each is a venue named by its file."""
        paths = [existing(each) for each in (path, *other_venues)]
        stems = [pathlib.Path(each.removesuffix(".gz")).stem for each in paths]
        venues = [None] if not other_venues else stems if len(set(stems)) == len(stems) else paths
        market = cls.__new__(cls)
        options = _Options(
            fee, inverse, on, base, transpose, quote_first, symbols, pair, base_first
        )
        market._load(list(zip(venues, paths, strict=True)), options, reading)
        return market

    def _load(self, inputs: list[Any], options: _Options, reading: Reading) -> None:
        self._market = _native.Market(inputs[0], inputs[1:], options, _native.Reading(**reading))
        log(self.notes)

    def route(
        self,
        source: str,
        target: str,
        *,
        top: int | None = None,
        max_hops: int | None = None,
        amount: float | Decimal | str | None = None,
        work_limit: int | None = None,
    ) -> Route:
        """The best way to convert `source` to `target`. Raises NoAnswer if there is none.

        With an `amount`, it is the one that delivers the most for all of it, through the real depth.
        """
        answer = self._search([source, target], top, max_hops, amount, work_limit)
        routes, cycles = _trips(answer, "routes"), _trips(answer, "cycles")
        if not routes:
            raise NoAnswer(f"no route leads from {source} to {target}; cycles() finds round trips")
        return Route(
            **vars(routes[0]), alternatives=routes, cycles=cycles, hop_limit=answer["hop_limit"]
        )

    def cycles(
        self,
        currency: str | None = None,
        *,
        top: int | None = None,
        max_hops: int | None = None,
        amount: float | Decimal | str | None = None,
        work_limit: int | None = None,
    ) -> list[Trip]:
        """The most profitable cycles, or those through `currency`. Five unless `top` says.

        With an `amount` of that currency to spend at most, they are ranked by profit.
        """
        through = [] if currency is None else [currency]
        return _trips(self._search(through, top, max_hops, amount, work_limit), "cycles")

    def _search(
        self,
        currencies: list[str],
        top: int | None,
        max_hops: int | None,
        amount: Any,
        work_limit: int | None,
    ) -> dict[str, Any]:
        if amount is not None:
            amount = str(amount if isinstance(amount, Integral | Decimal | str) else float(amount))
        answer: dict[str, Any] = json.loads(
            self._market.search(currencies, top, max_hops, amount, work_limit)
        )
        log(answer["notes"])
        return answer

    def update(self, rows: Iterable[Any]) -> int:
        """Replaces the quotes of these markets, and returns how many were out of date.

        Tuples are in the columns that the market was made with. A zero price removes a market.
        """
        return self._market.update(_table(rows))

    def explain(self) -> str:
        """How the first input was read: the role of each field, and the first quotes in words."""
        return self._market.explanation

    @property
    def currencies(self) -> list[str]:
        """Every currency's name."""
        return self._market.currencies()

    @property
    def notes(self) -> list[str]:
        """What was guessed, skipped or found doubtful in the quotes."""
        return self._market.notes()

    def __repr__(self) -> str:
        return f"<Market of {len(self.currencies)} currencies>"


def _trips(answer: dict[str, Any], kind: str) -> list[Trip]:
    def leg(given: dict[str, Any]) -> Any:
        return _record(Leg, {"source": given.pop("from"), "target": given.pop("to"), **given})

    times = {name: answer.get(name) for name in ("as_of", "as_of_time")}
    return [
        _record(Trip, trip | times | {"legs": [*map(leg, trip["legs"])]}) for trip in answer[kind]
    ]


def _record(kind: Any, given: dict[str, Any]) -> Any:
    """The dataclass with these JSON fields. JSON leaves out some that are None."""
    absent = {each.name: None for each in fields(kind) if each.default is MISSING}
    exact = {name: Decimal(text) for name, text in given.items() if name.startswith("exact_")}
    return kind(**absent | given | exact)


def _table(rows: Any) -> list[list[str]]:
    """Rows of text, as a file would hold them. A float is written with its shortest digits."""
    if isinstance(rows, str | bytes | os.PathLike):
        raise TypeError("expected rows of quotes; Market.read() takes a file")
    if hasattr(rows, "itertuples"):
        # An index of row numbers says nothing; one of dates or currencies is a column.
        keep = rows.index.dtype.kind not in "iu"
        names = [name or "" for name in rows.index.names] if keep else []
        frame = rows.reset_index(allow_duplicates=True) if keep else rows
        rows = [[*names, *rows.columns], *frame.itertuples(index=False)]
    rows = [rows] if isinstance(rows, Mapping) else list(rows)
    if any(isinstance(row, str) for row in rows):
        raise TypeError("expected a list of rows, each a tuple or a dict")
    if rows and isinstance(rows[0], Mapping):
        header = list(dict.fromkeys(key for row in rows for key in row))
        rows = [header, *([row.get(key) for key in header] for row in rows)]
    return [["" if cell is None else str(cell) for cell in row] for row in rows]
