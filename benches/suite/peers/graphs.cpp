// LEMON's and Boost's Bellman-Ford as contestants: graphs lemon|boost FILE.gr

#include <lemon/bellman_ford.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <boost/graph/bellman_ford_shortest_paths.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>
#include <chrono>
#include <climits>
#include <cstdio>
#include <numeric>
#include <string>
#include <tuple>
#include <vector>

// Edges sorted by tail, so that each library gets its most compact graph type.
struct Input {
    int vertices = 0;
    std::vector<std::pair<int, int>> ends;
    std::vector<long> weights;
};

Input read(const char* path) {
    Input input;
    FILE* file = std::fopen(path, "r");
    if (!file || std::fscanf(file, "p sp %d %*d", &input.vertices) != 1) std::abort();
    std::vector<std::tuple<int, int, long>> edges;
    int from, to;
    long weight;
    while (std::fscanf(file, " a %d %d %ld", &from, &to, &weight) == 3) edges.emplace_back(from - 1, to - 1, weight);
    std::sort(edges.begin(), edges.end());
    for (auto [tail, head, cost] : edges) {
        input.ends.emplace_back(tail, head);
        input.weights.push_back(cost);
    }
    return input;
}

// Prints the median of up to five runs, as the Rust benchmarks take it.
template <class Solve>
void report(Solve solve) {
    std::puts("ready");
    std::fflush(stdout);
    std::vector<double> times;
    std::string answer;
    while (times.size() < 5 && std::accumulate(times.begin(), times.end(), 0.0) <= 3) {
        auto start = std::chrono::steady_clock::now();
        answer = solve();
        times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    std::sort(times.begin(), times.end());
    std::printf("%f %s\n", times[(times.size() - 1) / 2], answer.c_str());
}

void with_lemon(const Input& input) {
    using Graph = lemon::StaticDigraph;
    Graph graph;
    graph.build(input.vertices, input.ends.begin(), input.ends.end());
    Graph::ArcMap<long> weights(graph);
    for (size_t i = 0; i < input.weights.size(); ++i) weights[Graph::arc(i)] = input.weights[i];
    report([&]() -> std::string {
        lemon::BellmanFord<Graph, Graph::ArcMap<long>> search(graph, weights);
        search.init();
        search.addSource(Graph::node(0));
        if (!search.checkedStart()) return "cycle";
        long sum = 0;
        for (Graph::NodeIt vertex(graph); vertex != lemon::INVALID; ++vertex)
            if (search.reached(vertex)) sum += search.dist(vertex);
        return std::to_string(sum);
    });
}

void with_boost(const Input& input) {
    using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, long, boost::no_property, unsigned, unsigned>;
    Graph graph(boost::edges_are_sorted, input.ends.begin(), input.ends.end(), input.weights.begin(), input.vertices);
    report([&]() -> std::string {
        std::vector<long> distance(input.vertices, LONG_MAX);
        std::vector<unsigned> parent(input.vertices);
        distance[0] = 0;
        auto maps = boost::weight_map(get(boost::edge_bundle, graph)).distance_map(distance.data()).predecessor_map(parent.data());
        if (!boost::bellman_ford_shortest_paths(graph, input.vertices, maps)) return "cycle";
        long sum = 0;
        for (long each : distance)
            if (each != LONG_MAX) sum += each;
        return std::to_string(sum);
    });
}

int main(int count, char** words) {
    if (count != 3) return 2;
    (std::string(words[1]) == "lemon" ? with_lemon : with_boost)(read(words[2]));
}
