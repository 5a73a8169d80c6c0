"""Best conversions and arbitrage cycles."""

import datetime
import json
import pathlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from . import _native
from ._errors import NoAnswer
from ._files import Path, Reading, existing, log
from ._pickles import check_version, keep, reopened, versioned
from ._quotes import Quotes, listing
from ._trips import Route, Split, Trip, split_of, trips

if TYPE_CHECKING:
    from typing_extensions import Unpack


Age = datetime.timedelta | str
Amount = float | Decimal | str
Symbols = Path | Mapping[str, Any] | list[Any]

# What rounding to floats of so many bits can add to a cycle of eight legs.
_ROUNDING = {16: "0.01", 32: "0.000001"}


@dataclass
class Options:
    """How quotes are read and kept, in the form that the native module takes."""

    fee: Any
    inverse: bool
    on: Any
    base: str | None
    transpose: bool
    quote_first: bool
    symbols: Any
    pair: str | None
    base_first: bool
    max_age: Any
    reserves: str | None

    def __post_init__(self) -> None:
        if isinstance(self.max_age, datetime.timedelta):
            self.max_age = f"{self.max_age.total_seconds()}s"
        if isinstance(self.symbols, Mapping | list):
            self.symbols = listing(self.symbols)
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

    `rows` is a DataFrame, dicts, or tuples such as (from, to, rate) or (pair, bid, ask), in any
    layout that the `arbitrage` program reads; or ccxt's tickers or order books. Keywords are that
    program's flags: `fee` is 0.001, "0.1%" or "10bp", `on` a date, `max_age` a timedelta or "30s",
    and `symbols` a file or ccxt's markets.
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
        symbols: Symbols | None = None,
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
        quotes = Quotes(rows)
        self._load([(None, quotes.content)], options, {"columns": columns or {}})
        self._allow_for(quotes)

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
        symbols: Symbols | None = None,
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
        self._notes, self._explanation = self._market.notes, self._market.explanation
        self._float_bits: int | None = None
        # A copy reads the first input again, to learn the columns that updates come in.
        first = inputs[0][1]
        self._first = (
            {"rows": json.dumps(first)} if isinstance(first, list) else {"input": keep(first)}
        )
        self._options, self._reading = vars(options) | {"symbols": keep(options.symbols)}, reading
        self._knows_columns = True
        log(self.notes)

    def _allow_for(self, quotes: Quotes) -> None:
        bits = quotes.float_bits
        if bits is not None and bits < (self._float_bits or 64):
            self._float_bits = bits
            self._notes.append(
                f"the rates are float{bits}, whose rounding looks like profit, so cycles that gain "
                f"less than {_ROUNDING[bits]} are left out (min_gain= changes that)"
            )
            log(self._notes[-1:])

    def __getstate__(self) -> dict[str, Any]:
        state = vars(self) | {"_notes": self.notes, "_knows_columns": False}
        return versioned(**state | {"_market": self._market.stored()})

    def __setstate__(self, state: dict[str, Any]) -> None:
        check_version(state)
        vars(self).update(state, _market=_native.Market.restore(state["_market"]))
        del vars(self)["version"]

    def _restore_columns(self) -> None:
        files = {"input": self._first.get("input"), "symbols": self._options["symbols"]}
        with reopened(files) as paths:
            first = json.loads(self._first["rows"]) if "rows" in self._first else paths["input"]
            options = SimpleNamespace(**self._options | {"symbols": paths["symbols"]})
            self._market.restore_columns(first, options, _native.Reading(**self._reading))
        self._knows_columns = True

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
        if self._float_bits and question.min_gain is None and not question.split:
            question.min_gain = _ROUNDING[self._float_bits]
        answer: dict[str, Any] = json.loads(self._market.search(question))
        log(answer["notes"])
        return answer

    def update(self, rows: Iterable[Any]) -> int:
        """Replaces the quotes of these markets, and returns how many were out of date.

        Tuples are in the columns that the market was made with. A zero price removes a market.
        """
        if not self._knows_columns:
            self._restore_columns()
        quotes = Quotes(rows)
        content = quotes.content
        count = self._market.update(content.decode() if isinstance(content, bytes) else content)
        self._allow_for(quotes)
        return count

    def explain(self) -> str:
        """How the first input was read: the role of each field, and the first quotes in words."""
        return self._explanation

    @property
    def currencies(self) -> list[str]:
        """Every currency's name."""
        return self._market.currencies()

    @property
    def notes(self) -> list[str]:
        """What was guessed, skipped or found doubtful in the quotes."""
        return list(self._notes)

    def __repr__(self) -> str:
        return f"<Market of {len(self.currencies)} currencies>"
