import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest

import bellford

# The cycle is there only if an old price counts beside a new one.
TICKS = pd.DataFrame({"pair": ["BTC/USD"] * 2, "bid": [99, 109], "ask": [100, 110]})
TIMES = pd.to_datetime(["2025-01-02 10:00:00", "2025-01-02 10:00:01"])
SECONDS = pd.Index([1735812000, 1735812001])


@pytest.mark.parametrize(
    "index",
    [
        TIMES,
        TIMES.tz_localize("UTC"),
        TIMES.rename("when"),
        TIMES.to_period("s"),
        TIMES.astype(str),
        SECONDS,
        SECONDS * 1.0,
        (SECONDS * 1000).rename("timestamp"),
        SECONDS * 10**9,
        pd.MultiIndex.from_arrays([TIMES, [0, 1]]),
    ],
)
def test_a_time_in_the_index_counts(index):
    assert bellford.Market(TICKS).cycles() != []
    market = bellford.Market(TICKS.set_axis(index))
    assert (market.cycles(), market.route("BTC", "USD").rate) == ([], 109)


def test_row_numbers_are_no_column():
    rates = pd.DataFrame([("EUR", "USD", 1.1), ("USD", "JPY", 150)], index=[7, 3])
    for rows in (rates, rates.rename_axis("row"), rates.rename_axis("id")):
        assert bellford.Market(rows).route("EUR", "JPY").rate == 165


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA])
def test_a_missing_name_is_no_currency(missing):
    rows = pd.DataFrame({"from": ["EUR", missing], "to": ["USD", "EUR"], "rate": [1.1, 2]})
    with pytest.raises(ValueError, match="rows:3"):
        bellford.Market(rows)


def test_float32_invents_no_arbitrage():
    names = ["USD", "EUR", "GBP", "JPY", "CHF"]
    values = np.array([1, 1.0851, 1.2713, 0.006627, 1.1309])
    rates = (values[:, None] / values).astype(np.float32)
    table = pd.DataFrame(rates, index=names, columns=names)
    rows = [(a, b, rates[i, j]) for i, a in enumerate(names) for j, b in enumerate(names) if i != j]
    long = pl.DataFrame(rows, {"from": str, "to": str, "rate": pl.Float32}, orient="row")
    for given in (table, table.astype("Float32"), rows, long):
        market = bellford.Market(given)
        assert market.cycles() == market.route("EUR", "USD").cycles == []
        assert "float32" in market.notes[-1]
        assert market.route("EUR", "USD", max_hops=1).rate == 1.0851
        market.update([{"from": "USD", "to": "EUR", "rate": 0.93}])
        assert market.cycles()[0].gain == pytest.approx(0.009143, abs=1e-6)


def ticker(symbol, bid, ask):
    raw = {"symbol": symbol.replace("/", ""), "bidPrice": str(bid), "askPrice": str(ask)}
    sizes = {"bidVolume": 50.0, "askVolume": 50.0, "vwap": None, "last": bid, "close": bid}
    return {"symbol": symbol, "timestamp": None, "bid": bid, "ask": ask, **sizes, "info": raw}


def book(symbol, bid, ask):
    levels = {"bids": [[bid, 50.0], [bid / 2, 9.0]], "asks": [[ask, 50.0], [ask * 2, 9.0]]}
    return {"symbol": symbol, **levels, "timestamp": None, "datetime": None, "nonce": 7}


PRICES = {"BTC/USDT": (99.0, 100.0), "ETH/BTC": (0.099, 0.1), "ETH/USDT": (9.9, 10.0)}
MARKETS = {
    symbol: {
        "id": symbol.replace("/", ""),
        "symbol": symbol,
        "base": symbol.split("/")[0],
        "quote": symbol.split("/")[1],
        "spot": True,
        "active": True,
        "precision": {"amount": 0.25, "price": 0.001},
        "limits": {"amount": {"min": 0.25, "max": None}, "cost": {"min": None, "max": None}},
    }
    for symbol in PRICES
}


@pytest.mark.parametrize("kind", [ticker, book])
@pytest.mark.parametrize("shape", [dict, lambda by_name: list(by_name.values())])
def test_ccxt_goes_in_as_it_is(kind, shape):
    quotes = {symbol: kind(symbol, *prices) for symbol, prices in PRICES.items()}
    market = bellford.Market(shape(quotes), symbols=shape(MARKETS))
    assert sorted(market.currencies) == ["BTC", "ETH", "USDT"]
    assert market.cycles() == []
    market.update(kind("ETH/USDT", 11.0, 11.1))
    [cycle] = market.cycles("USDT", amount=110)
    assert ([leg.quantity for leg in cycle.legs], cycle.profit) == ([1, 10, 10], 10)
    market.update(shape(quotes))
    assert market.cycles() == []


def program(*arguments):
    command = [Path(sys.executable).with_name("arbitrage"), *arguments, "--format", "json"]
    return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)


def test_rows_have_every_field_of_the_json():
    market = bellford.Market.read("fixtures/venues.csv")
    answer = program("fixtures/venues.csv", "BTC", "USD", "--amount", "1.5", "--split")
    table = pd.DataFrame(bellford.rows(market.split("BTC", "USD", 1.5)))
    split = table[table.kind == "split"]
    assert split.venue.tolist() == [leg["venue"] for leg in answer["split"]["legs"]]
    assert {f"trip_{name}" for name in answer["split"]} - {*table} == {"trip_legs"}

    answer = program("fixtures/books.csv", "BTC", "USD", "--amount", "3", "--top", "2")
    route = bellford.Market.read("fixtures/books.csv").route("BTC", "USD", amount=3, top=2)
    rows = bellford.rows(route)
    legs = [(trip, leg) for trip in answer["routes"] for leg in trip["legs"]]
    for row, (trip, leg) in zip(rows, legs, strict=True):
        leg = {"source": leg.pop("from"), "target": leg.pop("to"), **leg}
        shared = {name: answer[name] for name in answer if name not in ("routes", "cycles")}
        expected = leg | shared | {f"trip_{name}": trip[name] for name in trip if name != "legs"}
        assert {
            name: str(row[name]) if "exact_" in name else row[name] for name in expected
        } == expected
    assert [row["rank"] for row in bellford.rows(route, legs=False)] == [1, 2]


def test_rows_of_other_answers():
    changes = bellford.rows(bellford.Replay("fixtures/ticks.csv", fee="1bp"), legs=False)
    assert {row["kind"] for row in changes} == {"cycle"}
    assert len({row["moment"] for row in changes}) > 1
    assert bellford.rows([]) == []
    assert bellford.rows(bellford.Graph([("a", "b", 2)]).shortest_paths("a"))[1] == {
        "vertex": "b",
        "distance": 2,
        "parent": "a",
    }
    assert [row["end"] for row in bellford.rows(bellford.Tokenizer().segment("goodday"))] == [4, 7]
