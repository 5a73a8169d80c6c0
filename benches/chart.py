"""Draws docs/benchmarks.svg from the first table of docs/benchmarks.md."""

import itertools
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

DOCS = Path(__file__).resolve().parent.parent / "docs"


def summary() -> list[tuple[str, float, float]]:
    """Each job with its peer, the ratio measured and the target."""
    lines = (DOCS / "benchmarks.md").read_text(encoding="utf-8").splitlines()
    rest = itertools.dropwhile(lambda line: not line.startswith("|"), lines)
    table = list(itertools.takewhile(lambda line: line.startswith("|"), rest))
    rows = [[cell.strip(" *") for cell in line.strip("|").split("|")] for line in table[2:]]
    return [(f"{job} ({peer})", float(ratio), float(target)) for job, peer, ratio, target in rows]


def main() -> None:
    jobs, ratios, targets = zip(*reversed(summary()), strict=True)
    figure = Figure(figsize=(9, 0.36 * len(jobs) + 1), layout="constrained")
    axes = figure.subplots()
    met = [ratio >= target for ratio, target in zip(ratios, targets, strict=True)]
    axes.barh(
        jobs, [r - 1 for r in ratios], left=1, color=["#1565c0" if m else "#ef6c00" for m in met]
    )
    axes.scatter(targets, jobs, marker="|", s=260, color="black", label="target", zorder=2)
    for job, ratio, target in zip(jobs, ratios, targets, strict=True):
        axes.text(max(ratio, target) * 1.06, job, f"{ratio:g}×", va="center")
    axes.set(xscale="log", xlim=(1, 2 * max(ratios)), xlabel="times faster than the peer")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, loc="lower right")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "bellford"}):
        figure.savefig(DOCS / "benchmarks.svg", metadata={"Date": None})


if __name__ == "__main__":
    main()
