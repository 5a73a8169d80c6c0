"""rustworkx's Bellman-Ford as a contestant: graphs.py FILE.gr"""

import sys
import time

import rustworkx


def read(path: str) -> "rustworkx.PyDiGraph[None, float]":
    graph: rustworkx.PyDiGraph[None, float] = rustworkx.PyDiGraph()
    with open(path, encoding="ascii") as lines:
        graph.add_nodes_from([None] * int(next(lines).split()[2]))
        for _, tail, head, weight in map(str.split, lines):
            graph.add_edge(int(tail) - 1, int(head) - 1, float(weight))
    return graph


def main() -> None:
    graph = read(sys.argv[1])
    print("ready", flush=True)
    times: list[float] = []
    while len(times) < 5 and sum(times) <= 3:
        start = time.perf_counter()
        try:
            lengths = rustworkx.digraph_bellman_ford_shortest_path_lengths(graph, 0, float)
        except rustworkx.NegativeCycle:
            lengths = None
        times.append(time.perf_counter() - start)
    answer = "cycle" if lengths is None else round(sum(lengths.values()))
    print(sorted(times)[(len(times) - 1) // 2], answer)


if __name__ == "__main__":
    main()
