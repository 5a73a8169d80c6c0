"""Best conversions and arbitrage cycles."""

import datetime
import json
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import NoAnswer
from ._files import Path, Reading, existing, log
from ._trips import Route, Split, Trip, split_of, trips

if TYPE_CHECKING:
    from typing_extensions import Unpack


Age = datetime.timedelta | str
Amount = float | Decimal | str


@dataclass
class Options:
    """How quotes are read and kept, in the form that the native module takes."""

    fee: Any
    inverse: bool
    on: Any
    base: str | None
    transpose: bool
    quote_first: bool
    symbols: Path | None
    pair: str | None
    base_first: bool
    max_age: Any
    reserves: str | None

    def __post_init__(self) -> None:
        if isinstance(self.max_age, datetime.timedelta):
            self.max_age = f"{self.max_age.total_seconds()}s"
        self.fee, self.on, self.max_age = map(_text, (self.fee, self.on, self.max_age))


@dataclass
class Question:
    """What is asked of a market, in the form that the native module takes."""

    currencies: list[str]
    top: int | None
    max_hops: int | None
    amount: Any
    work_limit: int | None
    only: Iterable[str] | None
    exclude: Iterable[str] | None
    min_gain: float | str | None
    split: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.amount, Integral | Decimal | str | None):
            self.amount = float(self.amount)
        self.amount, self.min_gain = _text(self.amount), _text(self.min_gain)
        self.only, self.exclude = _names(self.only), _names(self.exclude)


def _text(value: object) -> str | None:
    return None if value is None else str(value)


def _names(names: Iterable[str] | None) -> list[str] | None:
    if isinstance(names, str):
        return [name.strip() for name in names.split(",")]
    return None if names is None else list(names)


def venues(files: Iterable[Path]) -> list[tuple[str | None, str]]:
    """Each file's path, and if there are several, its name as a venue."""
    paths = [existing(each) for each in files]
    if len(paths) == 1:
        return [(None, paths[0])]
    stems = [pathlib.Path(each.removesuffix(".gz")).stem for each in paths]
    return list(zip(stems if len(set(stems)) == len(stems) else paths, paths, strict=True))


class Market:
    """Quotes, ready to be searched and updated. Threads may share one.

    `rows` is a pandas DataFrame, dicts, or tuples such as (from, to, rate) or (pair, bid, ask),
    in any layout that the `arbitrage` program reads. Keywords are that program's flags: `fee` is
    0.001, "0.1%" or "10bp", `on` a date, and `max_age` a timedelta or "30s".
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
        max_age: Age | None = None,
        reserves: str | None = None,
        columns: dict[str, str | int] | None = None,
    ) -> None:
        options = Options(
            fee,
            inverse,
            on,
            base,
            transpose,
            quote_first,
            symbols,
            pair,
            base_first,
            max_age,
            reserves,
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
        max_age: Age | None = None,
        reserves: str | None = None,
        **reading: "Unpack[Reading]",
    ) -> "Market":
        """Reads any file that the program reads. With several, each is a venue named by its file."""
        market = cls.__new__(cls)
        options = Options(
            fee,
            inverse,
            on,
            base,
            transpose,
            quote_first,
            symbols,
            pair,
            base_first,
            max_age,
            reserves,
        )
        market._load(venues([path, *other_venues]), options, reading)
        return market

    def _load(self, inputs: list[Any], options: Options, reading: Reading) -> None:
        self._market = _native.Market(inputs[0], inputs[1:], options, _native.Reading(**reading))
        log(self.notes)

    def route(
        self,
        source: str,
        target: str,
        *,
        top: int | None = None,
        max_hops: int | None = None,
        amount: Amount | None = None,
        work_limit: int | None = None,
        only: Iterable[str] | None = None,
        exclude: Iterable[str] | None = None,
        min_gain: float | str | None = None,
    ) -> Route:
        """The best way to convert `source` to `target`. Raises NoAnswer if there is none.

        With an `amount`, it is the one that delivers the most for all of it, through the real depth.
        `only` and `exclude` name the currencies that it may, or may not, pass through.
        """
        answer = self._search(
            Question([source, target], top, max_hops, amount, work_limit, only, exclude, min_gain)
        )
        routes, cycles = trips(answer, "routes"), trips(answer, "cycles")
        if not routes:
            raise NoAnswer(f"no route leads from {source} to {target}; cycles() finds round trips")
        return Route(
            **vars(routes[0]), alternatives=routes, cycles=cycles, hop_limit=answer["hop_limit"]
        )

    def split(
        self,
        source: str,
        target: str,
        amount: Amount,
        *,
        work_limit: int | None = None,
        only: Iterable[str] | None = None,
        exclude: Iterable[str] | None = None,
    ) -> Split:
        """The orders that deliver most for `amount`, over any number of routes and venues.

        Raises NoAnswer, naming the most that fits, if there is too little depth.
        """
        question = Question(
            [source, target], None, None, amount, work_limit, only, exclude, None, True
        )
        return split_of(self._search(question))

    def cycles(
        self,
        currency: str | None = None,
        *,
        top: int | None = None,
        max_hops: int | None = None,
        amount: Amount | None = None,
        work_limit: int | None = None,
        only: Iterable[str] | None = None,
        exclude: Iterable[str] | None = None,
        min_gain: float | str | None = None,
    ) -> list[Trip]:
        """The most profitable cycles, or those through `currency`. Five unless `top` says.

        With an `amount` of that currency to spend at most, they are ranked by profit. `min_gain` is
        0.001, "0.1%" or "10bp".
        """
        through = [] if currency is None else [currency]
        question = Question(through, top, max_hops, amount, work_limit, only, exclude, min_gain)
        return trips(self._search(question), "cycles")

    def _search(self, question: Question) -> dict[str, Any]:
        answer: dict[str, Any] = json.loads(self._market.search(question))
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
        if len(rows) > 1 and any(isinstance(cell, Mapping) for cell in rows[1]):
            rows = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    rows = [rows] if isinstance(rows, Mapping) else list(rows)
    if any(isinstance(row, str) for row in rows):
        raise TypeError("expected a list of rows, each a tuple or a dict")
    if rows and isinstance(rows[0], Mapping):
        rows = [dict(_flattened(row)) for row in rows]
        header = list(dict.fromkeys(key for row in rows for key in row))
        rows = [header, *([row.get(key) for key in header] for row in rows)]
    return [[_cell(cell) for cell in row] for row in rows]


def _flattened(row: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A token's own fields become `token0.symbol` and so on, as in a JSON file."""
    for key, value in row.items():
        if isinstance(value, Mapping) and key != "ticks":
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def _cell(value: Any) -> str:
    """A pool's lists are written as JSON."""
    if isinstance(value, list | tuple | Mapping):
        return json.dumps(value, default=str)
    return "" if value is None else str(value)
