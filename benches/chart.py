"""Draws docs/benchmarks.svg from the table of speeds in README.md."""

import itertools
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parent.parent / "docs"


def summary() -> list[tuple[str, float]]:
    """Each job with its peer, and the ratio measured."""
    lines = (DOCS.parent / "README.md").read_text(encoding="utf-8").splitlines()
    rest = itertools.dropwhile(lambda line: not line.startswith("| Job"), lines)
    table = list(itertools.takewhile(lambda line: line.startswith("|"), rest))
    rows = [[cell.strip() for cell in line.strip("|").split("|")] for line in table[2:]]
    return [(f"{job} ({peer})", float(ratio)) for job, peer, ratio, *_ in rows]


def main() -> None:
    jobs, ratios = zip(*reversed(summary()), strict=True)
    figure = Figure(figsize=(9, 0.36 * len(jobs) + 1), layout="constrained")
    axes = figure.subplots()
    axes.barh(jobs, [ratio - 1 for ratio in ratios], left=1, color="#1565c0")
    for job, ratio in zip(jobs, ratios, strict=True):
        axes.text(max(ratio, 1) * 1.04, job, f"{ratio:g}×", va="center")
    limits = (min(1, 0.8 * min(ratios)), 2 * max(ratios))
    axes.set(xscale="log", xlim=limits, xlabel="times faster than the peer")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "bellford"}):
        figure.savefig(DOCS / "benchmarks.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
