import copy
import multiprocessing
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pytest

import bellford

needs_posix = pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
COPIERS = [copy.copy, copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))]
BOOKS = [("BTC/USD", 99, 100), ("BTC/EUR", 98, 101), ("EUR/USD", 1, 1.01)]


@pytest.mark.parametrize("copier", COPIERS)
def test_a_market_is_copied_with_its_updates_and_goes_its_own_way(copier):
    market = bellford.Market(BOOKS, fee="0.1%")
    market.update([("BTC/EUR", 102, 103)])
    twin = copier(market)
    assert twin.cycles() == market.cycles() != []
    assert (twin.notes, twin.explain()) == (market.notes, market.explain())
    copier(twin).update(BOOKS)
    assert twin.cycles() != []
    twin.update(BOOKS)
    assert twin.cycles() == [] != market.cycles()


@pytest.mark.parametrize("copier", COPIERS)
def test_copies_need_no_file(copier, tmp_path):
    files = shutil.copytree("fixtures", tmp_path / "fixtures")
    tokenizers = [
        bellford.Tokenizer(user=["wherew"]),
        bellford.Tokenizer({"no": 2, "now": 4}),
        bellford.Tokenizer.read(files / "dictionaries/en.dic"),
        bellford.Tokenizer.read(files / "dictionaries/table.csv", columns={"count": "Webb"}),
        bellford.Tokenizer.read(files / "models/plain.model", special=True),
        bellford.learn(files / "learning/gold.txt").tokenizer(),
    ]
    market = bellford.Market.read(files / "rates.csv")
    shutil.rmtree(files)
    for tokenizer in tokenizers:
        twin, text = copier(tokenizer), "nowherewalked学生看书"
        assert (twin.segment(text), len(twin)) == (tokenizer.segment(text), len(tokenizer))
        assert twin.explain() == tokenizer.explain()
    twin = copier(market)
    twin.update([("EUR", "JPY", 170)])
    assert twin.route("EUR", "JPY", max_hops=1).rate == 170


def test_a_pool_of_processes_takes_all_three():
    graph = bellford.Graph([("a", "b", Decimal("0.1")), ("b", "c", 2)], undirected=True)
    market, tokenizer = bellford.Market(BOOKS), bellford.Tokenizer(["no", "where"])
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        assert pool.map(graph.shortest_paths, "ac") == [*map(graph.shortest_paths, "ac")]
        assert pool.map(market.cycles, ["USD"]) == [[]]
        assert pool.map(tokenizer.tokenize, ["nowhere"]) == [["no", "where"]]


def test_pickles_of_version_1_open():
    graph, tree, market, tokenizer = pickle.loads(Path("fixtures/version-1.pickle").read_bytes())
    assert graph.shortest_paths("a").distances == tree.distances == {"a": 0, "b": Decimal("0.1")}
    assert [cycle.rate for cycle in market.cycles()] == [1.02]
    market.update(BOOKS)
    assert market.cycles() == []
    assert tokenizer.tokenize("nowhere") == ["now", "here"]


@needs_posix
@pytest.mark.filterwarnings("ignore:.*multi-threaded")
def test_a_fork_during_an_update_leaves_the_child_a_whole_market():
    tables = [[(f"C{n}", "USD", rate) for n in range(3000)] for rate in (2, 3)]
    market, is_done = bellford.Market(tables[0]), threading.Event()

    def keep_updating():
        while not is_done.is_set():
            for table in tables:
                market.update(table)

    def check():
        rates = {market.route(name, "USD").rate for name in ("C0", "C2999")}
        market.update(tables[0][:1])
        sys.exit(len(rates) != 1)

    thread = threading.Thread(target=keep_updating)
    thread.start()
    try:
        for _ in range(20):
            child = multiprocessing.get_context("fork").Process(target=check, daemon=True)
            child.start()
            child.join(60)
            assert child.exitcode == 0
    finally:
        is_done.set()
        thread.join()


def slow_solve():
    chain = [(n + 1, n, -1) for n in range(1_000_000)]
    graph = bellford.Graph(chain, vertices=range(len(chain)))
    return lambda: graph.shortest_paths(len(chain), engine="sweep")


def slow_search():
    names = [f"C{n}" for n in range(40)]
    market = bellford.Market([(a, b, 2) for a in names for b in names if a != b])
    return lambda: market.cycles(top=10**9, max_hops=30, work_limit=10**18)


@needs_posix
@pytest.mark.parametrize("prepare", [slow_solve, slow_search])
def test_ctrl_c_ends_a_call_that_would_take_hours(prepare):
    call = prepare()
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        call()
    # A fork waits for a market's work, so this also shows that the work has ended.
    child = multiprocessing.get_context("fork").Process(target=int)
    child.start()
    child.join()


@pytest.mark.parametrize(
    ("line", "code", "text"),
    [
        ("arbitrage fixtures/rates.csv EUR JPY", 0, "Best route: EUR > USD > CNY > JPY"),
        ("arbitrage fixtures/rates.csv EUR JYP", 2, "JPY?"),
        ("bellford fixtures/graphs/loop.gr", 1, "Negative cycle"),
        ("bellford --nonsense", 2, "Usage: bellford"),
        ("tokenize --text shortestpath --threads 1", 0, "shortest path\n"),
    ],
)
def test_the_programs_are_installed(line, code, text):
    name, *arguments = line.split()
    command = [Path(sys.executable).with_name(name), *arguments]
    ended = subprocess.run(command, check=False, capture_output=True, text=True)
    assert ended.returncode == code
    assert text in ended.stdout + ended.stderr
