import datetime
import json
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

import bellford

ROWS = [("EUR", "USD", 1.1), ("USD", "JPY", 150.5), ("EUR", "JPY", 160)]
DICTS = [dict(zip(["from", "to", "rate"], row, strict=True)) for row in ROWS]
MATRIX = pd.DataFrame(
    [[None, 1.1, 160], [None, None, 150.5], [None, None, None]],
    index=["EUR", "USD", "JPY"],
    columns=["EUR", "USD", "JPY"],
)


@pytest.mark.parametrize("rows", [ROWS, DICTS, pd.DataFrame(DICTS), pd.DataFrame(ROWS), MATRIX])
def test_every_kind_of_rows(rows):
    route = bellford.Market(rows).route("eur", "JPY", top=2)
    assert (route.path, route.rate) == (["EUR", "USD", "JPY"], 165.55)
    assert [leg.rate for leg in route.legs] == [1.1, 150.5]
    assert [each.rate for each in route.alternatives] == [165.55, 160]


def test_a_history_indexed_by_date():
    days = pd.to_datetime(["2025-01-02", "2025-01-06"])
    frame = pd.DataFrame({"USD": [1.0, 1.25], "JPY": [150, 160]}, index=days.rename("date"))
    route = bellford.Market(frame, base="EUR", on=datetime.date(2025, 1, 5)).route("USD", "JPY")
    assert (route.rate, route.as_of) == (150, "2025-01-02")


def test_venues_fees_and_amounts(tmp_path):
    for name, prices in {"north": "100,101", "south": "103,104"}.items():
        (tmp_path / f"{name}.csv").write_text(
            f"pair,bid,ask,bid_size,ask_size\nBTC/USD,{prices},2,2\n"
        )
    files = tmp_path / "north.csv", tmp_path / "south.csv"
    [cycle] = bellford.Market.read(*files).cycles("USD", amount=1000)
    assert [(leg.side, leg.venue) for leg in cycle.legs] == [("buy", "north"), ("sell", "south")]
    assert (cycle.amount_in, cycle.profit) == (202, 4)
    assert bellford.Market.read(*files, fee="1%").cycles() == []


def test_updates_open_and_close_a_cycle():
    market = bellford.Market([("BTC/USD", 99, 100), ("BTC/EUR", 98, 101), ("EUR/USD", 1, 1.01)])
    assert market.cycles() == []
    market.update([("BTC/EUR", 102, 103)])
    assert [cycle.rate for cycle in market.cycles()] == [1.02]
    market.update({"pair": "BTC/EUR", "bid": 0, "ask": 0})
    assert market.cycles() == []


def test_mistakes(tmp_path):
    market = bellford.Market(ROWS)
    with pytest.raises(bellford.NoAnswer, match=r"no route.*[ (]inverse"):
        market.route("JPY", "EUR")
    with pytest.raises(ValueError, match="JYP.*JPY"):
        market.route("EUR", "JYP")
    with pytest.raises(ValueError, match="rows:4.*-3"):
        bellford.Market([*ROWS, ("JPY", "EUR", -3)])
    with pytest.raises(FileNotFoundError):
        bellford.Market.read(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="read"):
        bellford.Market("fixtures/rates.csv")


def test_an_ambiguous_file_takes_an_option(tmp_path):
    path = tmp_path / "rates.csv"
    path.write_text('from,to,rate\nUSD,KRW,"1,234"\n')
    with pytest.raises(ValueError, match="1,234"):
        bellford.Market.read(path)
    assert bellford.Market.read(path, decimal="point").route("USD", "KRW").rate == 1234


def test_amounts_keep_every_digit():
    route = bellford.Market([("A", "B", "1.1")]).route("A", "B", amount=1234567890123456789)
    assert route.exact_amount_in == 1234567890123456789
    assert str(route.legs[0].exact_amount_out) == "1358024679135802467.9"


def test_messages_name_keywords():
    market = bellford.Market([("A", "B", 2)], on="2025-01-01")
    assert market.notes == ["the quotes have no dates, so on= changes nothing"]
    with pytest.raises(ValueError, match="^max_hops= must be at least 1"):
        market.route("A", "B", max_hops=0)
    with pytest.raises(ValueError, match='^unknown currency "--top"'):
        market.route("A", "--top")


def test_reading_keywords_overrule_detection():
    rows = [{"when": "2025-01-14", "early": 1.02, "late": 1.03}]
    market = bellford.Market(rows, pair="EUR/USD", columns={"rate": "late"})
    assert market.route("EUR", "USD").rate == 1.03
    assert "1 EUR costs 1.03 USD" in market.explain()
    bank = [{"currency": "USD", "rate": 4.1}]
    assert bellford.Market(bank, base="PLN").route("USD", "PLN").rate == 4.1
    assert bellford.Market(bank, base="PLN", base_first=True).route("PLN", "USD").rate == 4.1


def test_filters():
    market = bellford.Market(ROWS)
    assert market.route("EUR", "JPY", exclude=["USD"]).path == ["EUR", "JPY"]
    assert market.route("EUR", "JPY", only="USD").path == ["EUR", "USD", "JPY"]
    cyclic = bellford.Market.read("fixtures/cycle.csv")
    assert [len(cyclic.cycles(top=1, min_gain=gain)) for gain in ("0.5%", 0.006)] == [1, 0]


def test_old_quotes_are_marked_or_dropped():
    times = ["2025-01-14T09:00:00Z", "2025-01-14T10:00:00Z", "2025-01-14T10:00:00Z"]
    rows = [row | {"time": time} for row, time in zip(DICTS, times, strict=True)]
    assert bellford.Market(rows).route("EUR", "JPY").warnings == ["stale"]
    fresh = bellford.Market(rows, max_age=datetime.timedelta(minutes=5))
    assert fresh.route("EUR", "JPY").path == ["EUR", "JPY"]


def test_a_leg_is_an_order_in_whole_lots():
    route = bellford.Market.read("fixtures/orders.csv").route("USD", "BTC", amount=400, max_hops=1)
    [leg] = route.legs
    assert (leg.exact_quantity, leg.exact_leftover) == (Decimal("0.006"), Decimal("15.75"))
    assert (leg.fixed_fee, leg.fixed_fee_currency) == (0.25, "USD")


def test_pools_as_dicts_are_those_of_the_file():
    path = Path("fixtures/layouts/pools.json")
    markets = [bellford.Market.read(path), bellford.Market(json.loads(path.read_text()))]
    read, given = (market.route("BAL", "DOLA", amount=50000) for market in markets)
    assert given.exact_amount_out == read.exact_amount_out
    assert given.amount_out == pytest.approx(105159.93)


def test_split():
    market = bellford.Market.read("fixtures/venues.csv")
    split = market.split("BTC", "USD", "1.5")
    assert split.exact_amount_out == Decimal("95845.228")
    assert split.amount_out <= split.bound <= split.amount_out * (1 + 1e-6)
    assert split.gain == pytest.approx(split.amount_out / split.route.amount_out - 1)
    assert market.split("BTC", "USD", 3.5).route is None
    with pytest.raises(bellford.NoAnswer, match="at most 4.5 BTC"):
        market.split("BTC", "USD", 9)


def test_replay(tmp_path):
    path = tmp_path / "ticks.csv"
    path.write_text(
        "time,from,to,rate\n2025-01-14T09:00:00Z,A,B,2\n2025-01-14T09:00:00Z,B,A,0.49\n"
        "2025-01-14T09:00:05Z,A,B,2\n2025-01-14T09:00:05Z,B,A,0.51\n"
        "2025-01-14T09:00:09Z,A,B,2\n2025-01-14T09:00:09Z,B,A,0.48\n"
    )
    replay = bellford.Replay(path)
    assert [len(change.cycles) for change in replay] == [0, 1, 0]
    summary = replay.summary
    assert (summary.updates, summary.opportunities, summary.total_seconds) == (3, 1, 4)
    assert (summary.best_cycle[0], summary.best_cycle[1].rate) == ("2025-01-14T09:00:05Z", 1.02)
