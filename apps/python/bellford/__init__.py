"""Parallel Bellman-Ford, and what it solves: currency arbitrage and optimal text segmentation."""

from ._errors import NegativeCycle, NoAnswer
from ._graph import Graph, shortest_paths
from ._learn import Learned, learn, learn_pieces
from ._market import Market
from ._native import __version__
from ._paths import AllPairs, Cycle, ShortestPaths, ShortestPathTree
from ._replay import Backtest, Change, Replay
from ._rows import rows
from ._tokenizer import Segmentation, Tokenizer
from ._trips import Leg, Route, Split, Trip

__all__ = [
    "AllPairs",
    "Backtest",
    "Change",
    "Cycle",
    "Graph",
    "Learned",
    "Leg",
    "Market",
    "NegativeCycle",
    "NoAnswer",
    "Replay",
    "Route",
    "Segmentation",
    "ShortestPathTree",
    "ShortestPaths",
    "Split",
    "Tokenizer",
    "Trip",
    "__version__",
    "learn",
    "learn_pieces",
    "rows",
    "shortest_paths",
]
