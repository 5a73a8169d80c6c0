"""Times the Python package beside its peers: python.py [FOLDER].

FOLDER holds kjv.txt and udhr-sample.txt; without it the tokenizers are skipped. Their models come
from Hugging Face.
"""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np
import rustworkx
import sentencepiece
import splintr
from huggingface_hub import hf_hub_download
from scipy import sparse
from scipy.sparse import csgraph

import bellford

MODELS = {
    "T5": ("google-t5/t5-small", "spiece.model"),
    "XLM-R": ("FacebookAI/xlm-roberta-base", "sentencepiece.bpe.model"),
}
Work = Callable[[], object]


def seconds(*contestants: Work) -> list[float]:
    """The median of five turns. A turn repeats a short call for 20 ms."""

    def turn(work: Work) -> float:
        start, calls = time.perf_counter(), 0
        while (spent := time.perf_counter() - start) < 0.02:
            work()
            calls += 1
        return spent / calls

    turns = [[turn(work) for work in contestants] for _ in range(5)]
    return [statistics.median(times) for times in zip(*turns, strict=True)]


def row(*cells: object) -> None:
    shown = (f"{float(f'{cell:.3g}'):g}" if isinstance(cell, float) else cell for cell in cells)
    print("|", " | ".join(map(str, shown)), "|", flush=True)


def heading(*columns: str) -> None:
    print()
    row(*columns)
    print("|" + "---|" * len(columns))


def random_edges(vertices: int) -> Any:
    """Eight distinct edges a vertex, shifted by potentials so that many are negative."""
    rng = np.random.default_rng(1)
    ends = np.unique(rng.integers(vertices, size=(8 * vertices, 2)), axis=0)
    ends = ends[ends[:, 0] != ends[:, 1]]
    potentials = rng.integers(10_000, size=vertices)
    weights = (
        rng.integers(1, 10_000, size=len(ends)) + potentials[ends[:, 0]] - potentials[ends[:, 1]]
    )
    return np.column_stack([ends, weights])


def one_source(vertices: int) -> None:
    array = random_edges(vertices)
    edges = [(u, v, float(weight)) for u, v, weight in array.tolist()]
    ours = bellford.Graph(edges, vertices=range(vertices))
    in_rustworkx: Any = rustworkx.PyDiGraph()
    in_rustworkx.extend_from_weighted_edge_list(edges)
    weights = [edge[2] for edge in edges]
    in_igraph = igraph.Graph(vertices, array[:, :2].tolist(), True, edge_attrs={"weight": weights})
    by_igraph = partial(in_igraph.distances, 0, weights="weight", algorithm="bellman_ford")
    assert ours.shortest_paths(0).distance_array.tolist() == by_igraph()[0]
    times = seconds(
        lambda: ours.shortest_paths(0).distance_array,
        lambda: ours.shortest_paths(0).distances,
        lambda: rustworkx.digraph_bellman_ford_shortest_path_lengths(in_rustworkx, 0, float),
        by_igraph,
        lambda: bellford.Graph(edges),
        lambda: bellford.Graph(array),
    )
    milliseconds = [1e3 * each for each in times]
    row(vertices, *milliseconds[:4], min(times[2:4]) / times[0], *milliseconds[4:])


def all_pairs(vertices: int) -> None:
    tails, heads, weights = random_edges(vertices).T
    matrix = sparse.csr_array((weights.astype(float), (tails, heads)), shape=(vertices, vertices))

    def ours() -> Any:
        return bellford.Graph(matrix).all_pairs().distance_array

    assert np.array_equal(ours(), csgraph.johnson(matrix))
    our_time, their_time = seconds(ours, lambda: csgraph.johnson(matrix))
    row(vertices, 1e3 * our_time, 1e3 * their_time, their_time / our_time)


def tokenizers(name: str, text: Path) -> None:
    """Each turn is a first pass, with a model that has just been loaded."""
    repository, model = MODELS[name]
    json, model = (hf_hub_download(repository, file) for file in ("tokenizer.json", model))
    lines = text.read_text(encoding="utf-8").split("\n")
    loaders: list[Callable[[], Callable[[list[str]], Any]]] = [
        lambda: bellford.Tokenizer.read(json).encode_flat,
        lambda: partial(sentencepiece.SentencePieceProcessor(model).encode, return_type="numpy"),
        lambda: splintr.from_json(json).encode_batch_flat,
    ]

    def first_pass(load: Callable[[], Callable[[list[str]], Any]]) -> float:
        encode = load()
        start = time.perf_counter()
        encode(lines)
        return time.perf_counter() - start

    turns = [[*map(first_pass, loaders)] for _ in range(7)]
    speeds = [text.stat().st_size / 1e6 / statistics.median(t) for t in zip(*turns, strict=True)]
    row(f"{name} on {text.name}", *speeds, speeds[0] / max(speeds[1:]))


def main() -> None:
    times = ["To an array, ms", "To a dict, ms", "rustworkx, ms", "igraph, ms"]
    heading("Vertices", *times, "Ratio", "Building from tuples, ms", "From an array, ms")
    for vertices in (20, 1000, 10_000, 100_000):
        one_source(vertices)
    heading("Vertices", "All pairs, ms", "SciPy's Johnson, ms", "Ratio")
    for vertices in (200, 1000, 3000):
        all_pairs(vertices)
    for folder in sys.argv[1:]:
        heading("Work", "MB/s", "sentencepiece", "splintr", "Ratio")
        for name in MODELS:
            for text in ("kjv.txt", "udhr-sample.txt"):
                tokenizers(name, Path(folder, text))


if __name__ == "__main__":
    main()
