import datetime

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
