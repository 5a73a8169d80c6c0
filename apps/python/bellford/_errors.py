"""The package's own exceptions. Bad input is a ValueError, and a missing file an OSError."""

from typing import Any


class NoAnswer(LookupError):
    """What was asked for does not exist: no route, no path, or no strict segmentation."""

    __module__ = "bellford"


class NegativeCycle(ValueError):
    """There are no shortest paths, because going round `cycle` makes them ever shorter.

    `cycle` lists its vertices with the first repeated at the end, `weights` those of its edges,
    and `weight` their sum.
    """

    __module__ = "bellford"

    def __init__(self, cycle: list[Any], weights: list[float], weight: float) -> None:
        super().__init__(cycle, weights, weight)
        self.cycle = cycle
        self.weights = weights
        self.weight = weight

    def __str__(self) -> str:
        return f"the cycle {' -> '.join(map(repr, self.cycle))} weighs {self.weight}"
