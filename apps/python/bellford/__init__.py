"""Parallel Bellman-Ford, and what it solves: currency arbitrage and optimal text segmentation."""

from ._errors import NegativeCycle, NoAnswer
from ._graph import ShortestPaths, shortest_paths
from ._learn import Learned, learn, learn_pieces
from ._market import Market
from ._native import __version__
from ._replay import Backtest, Change, Replay
from ._tokenizer import Segmentation, Tokenizer
from ._trips import Leg, Route, Split, Trip

__all__ = [
    "Backtest",
    "Change",
    "Learned",
    "Leg",
    "Market",
    "NegativeCycle",
    "NoAnswer",
    "Replay",
    "Route",
    "Segmentation",
    "ShortestPaths",
    "Split",
    "Tokenizer",
    "Trip",
    "__version__",
    "learn",
    "learn_pieces",
    "shortest_paths",
]
