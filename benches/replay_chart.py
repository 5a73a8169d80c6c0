"""Draws docs/replay.svg from the CSV of `arbitrage fixtures/ticks.csv --replay --fee 1bp`."""

import csv
import sys
from datetime import datetime
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure


def main() -> None:
    rows = list(csv.DictReader(sys.stdin))
    times = [datetime.fromisoformat(row["time"]) for row in rows]
    minutes = [(time - times[0]).total_seconds() / 60 for time in times]
    gains = [100 * float(row["gain"]) for row in rows]
    figure = Figure(figsize=(8, 2.6), layout="constrained")
    axes = figure.subplots()
    axes.fill_between(minutes, gains, step="post", color="#1565c0", linewidth=0)
    axes.set(xlabel=f"minutes after {times[0]:%H:%M}", ylabel="gain of the best cycle, %")
    axes.margins(x=0, y=0)
    axes.spines[["top", "right"]].set_visible(False)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "bellford"}):
        path = Path(__file__).resolve().parent.parent / "docs" / "replay.svg"
        figure.savefig(path, metadata={"Date": None})


if __name__ == "__main__":
    main()
