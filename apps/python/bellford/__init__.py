"""Parallel Bellman-Ford, and what it solves: currency arbitrage and optimal text segmentation."""

from ._errors import NegativeCycle, NoAnswer
from ._graph import ShortestPaths, shortest_paths
from ._market import Leg, Market, Route, Trip
from ._native import __version__
from ._tokenizer import Segmentation, Tokenizer

__all__ = [
    "Leg",
    "Market",
    "NegativeCycle",
    "NoAnswer",
    "Route",
    "Segmentation",
    "ShortestPaths",
    "Tokenizer",
    "Trip",
    "__version__",
    "shortest_paths",
]
