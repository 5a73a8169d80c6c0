"""Routes, cycles and splits, as records made from the JSON of an answer."""

from dataclasses import KW_ONLY, MISSING, dataclass, field, fields
from decimal import Decimal
from typing import Any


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
    quantity: float | None = field(default=None, repr=False)
    leftover: float | None = field(default=None, repr=False)
    fixed_fee: float | None = field(default=None, repr=False)
    fixed_fee_currency: str | None = field(default=None, repr=False)
    pool: str | None = field(default=None, repr=False)
    exact_quantity: Decimal | None = field(default=None, repr=False)
    exact_leftover: Decimal | None = field(default=None, repr=False)
    exact_fixed_fee: Decimal | None = field(default=None, repr=False)


@dataclass(frozen=True, repr=False)
class Trip:
    """A route or a cycle. A unit of the first currency of `path` yields `rate` of the last.

    `gain` is a fraction: over 1 for a cycle, over the direct rate for a route. The amounts,
    `profit` and `slippage` are None unless an amount was given. `warnings` names reasons for doubt.
    `profit_bound` is set only if the sizes are not proved the best: no other earns more than it.
    `notes` are those of the whole answer.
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
    profit_bound: float | None = None
    notes: list[str] = field(default_factory=list, compare=False)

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


@dataclass(frozen=True, repr=False)
class Split:
    """Orders that convert `amount_in` together, each paid for by those before it.

    No split that avoids the offers in `closed` delivers more than `bound`, as `prices` prove, and
    none at all more than `overall_bound`. `gain` is the fraction gained over `route`, the best
    single one; both are None if none takes the amount. `cycle_profit` is the part of `amount_out`
    that is arbitrage between the two ends.
    """

    amount_in: float
    amount_out: float
    bound: float
    legs: list[Leg]
    unused: float
    rate: float
    gain: float | None
    route: Trip | None
    cycle_profit: float
    warnings: list[str]
    overall_bound: float | None
    prices: dict[str, float]
    closed: list[dict[str, Any]]
    as_of: str | None
    exact_amount_in: Decimal
    exact_amount_out: Decimal
    exact_unused: Decimal
    as_of_time: str | None
    notes: list[str]

    def __repr__(self) -> str:
        ends = f"{self.legs[0].source} to {self.legs[-1].target}"
        return f"<Split {ends}, legs={len(self.legs)}, amount_in={self.amount_in:.10g}, amount_out={self.amount_out:.10g}>"


def trips(answer: dict[str, Any], kind: str) -> list[Trip]:
    shared = {name: answer.get(name) for name in ("as_of", "as_of_time", "profit_bound")}
    shared["notes"] = answer.get("notes", [])
    return [_record(Trip, trip | shared | _legs(trip)) for trip in answer[kind]]


def split_of(answer: dict[str, Any]) -> Split:
    given = answer["split"]
    others = {
        "route": next(iter(trips(answer, "routes")), None),
        "closed": [*map(_with_ends, given["closed"])],
        **{name: answer.get(name) for name in ("as_of", "as_of_time", "notes")},
    }
    split: Split = _record(Split, given | others | _legs(given))
    return split


def _legs(owner: dict[str, Any]) -> dict[str, list[Leg]]:
    return {"legs": [_record(Leg, _with_ends(leg)) for leg in owner["legs"]]}


def _with_ends(given: dict[str, Any]) -> dict[str, Any]:
    """`from` is a keyword, so the ends get other names."""
    return {"source": given.pop("from"), "target": given.pop("to"), **given}


def _record(kind: Any, given: dict[str, Any]) -> Any:
    """The dataclass with these JSON fields. JSON leaves out some that are None."""
    absent = {each.name: None for each in fields(kind) if each.default is MISSING}
    exact = {name: Decimal(text) for name, text in given.items() if name.startswith("exact_")}
    return kind(**absent | given | exact)
