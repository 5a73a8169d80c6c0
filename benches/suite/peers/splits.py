"""splits.py POOLS FROM TO AMOUNT: the best split by cvxpy and Clarabel.

POOLS has lines `token0,token1,reserve0,reserve1`, with a fee of 0.3 %. Prints the amount delivered,
the seconds in all once the file is read, and the seconds that Clarabel itself reports.
"""

import sys
import time
from collections import defaultdict
from pathlib import Path

import cvxpy
import numpy
import scipy.sparse

KEPT = 0.997
Pool = tuple[str, str, float, float]


def without_dead_ends(pools: list[Pool], ends: set[str]) -> list[Pool]:
    """Drops the tokens that trade with only one other, until there are none."""
    while True:
        others = defaultdict(set)
        for first, second, _, _ in pools:
            others[first].add(second)
            others[second].add(first)
        dead = {token for token, near in others.items() if len(near) < 2} - ends
        if not dead:
            return pools
        pools = [pool for pool in pools if dead.isdisjoint(pool[:2])]


def solve(pools: list[Pool], source: str, target: str, amount: float) -> tuple[float, float]:
    """Trades are shares of their pool's reserves, and a token's unit is its largest reserve."""
    pools = without_dead_ends(pools, {source, target})
    places = {source: 0, target: 1}
    tokens = numpy.array([places.setdefault(t, len(places)) for p in pools for t in p[:2]])
    reserves = numpy.array([pool[2:] for pool in pools]).ravel()
    units = numpy.zeros(len(places))
    numpy.maximum.at(units, tokens, reserves)
    shares = scipy.sparse.csr_array((reserves / units[tokens], (tokens, range(len(tokens)))))

    given, taken = (cvxpy.Variable(len(tokens), nonneg=True) for _ in range(2))
    after = 1 + KEPT * given - taken
    x, y = after[0::2], after[1::2]
    # x y >= 1 for every pool, as one block of second-order cones.
    products = cvxpy.SOC(x + y, cvxpy.vstack([x - y, numpy.full(len(pools), 2.0)]), axis=0)
    net = shares @ (taken - given)
    problem = cvxpy.Problem(
        cvxpy.Maximize(net[1]), [products, net[0] >= -amount / units[0], net[2:] >= 0]
    )
    problem.solve(solver=cvxpy.CLARABEL)
    return problem.value * units[1], problem.solver_stats.solve_time


def main() -> None:
    path, source, target, amount = sys.argv[1:]
    rows = (line.split(",") for line in Path(path).read_text(encoding="utf-8").splitlines())
    pools = [(first, second, float(x), float(y)) for first, second, x, y in rows]
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        delivered, solving = solve(pools, source, target, float(amount))
        runs.append((time.perf_counter() - start, solving))
    print(delivered, *sorted(runs)[1])


if __name__ == "__main__":
    main()
