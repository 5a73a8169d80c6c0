//! The graph library, against brute force and against its own checker.

mod all_pairs;
mod cases;
mod dag;
mod differential;
#[path = "../../benches/families/mod.rs"]
mod families;
mod floats;
mod indices;
mod mean_cycle;
mod semirings;
mod walks;
mod work;

use bellford::{Engine, Graph, Solution, Solver, Weight};

type Edges<W = i64> = Vec<(usize, usize, W)>;

/// The engines that take any graph.
fn engines() -> impl Iterator<Item = Engine> {
    Engine::ALL
        .iter()
        .copied()
        .filter(|&engine| engine != Engine::Forward)
}

/// Solves from `sources`, and has the checker accept the answer.
fn solved<W: Weight>(engine: Engine, graph: &Graph<W>, sources: &[usize]) -> Solution<W> {
    let solution = Solver::new()
        .engine(engine)
        .solve(graph, sources.iter().copied())
        .unwrap();
    solution
        .verify(graph)
        .unwrap_or_else(|fault| panic!("{engine}: {fault}"));
    solution
}

/// `None` if there is a negative cycle.
fn distances<W: Weight>(solution: &Solution<W>, vertices: usize) -> Option<Vec<Option<W>>> {
    let tree = solution.tree()?;
    Some((0..vertices).map(|vertex| tree.distance(vertex)).collect())
}

/// Small and crowded, so that parallel edges, self-loops, ties and zero cycles are common.
fn small_graph(rng: &mut fastrand::Rng) -> (usize, Edges) {
    let vertices = rng.usize(1..9);
    let lightest = rng.i64(-4..1);
    let potential: Vec<i64> = (0..vertices).map(|_| rng.i64(0..6)).collect();
    let edges = (0..rng.usize(0..3 * vertices)).map(|_| {
        let (from, to) = (rng.usize(..vertices), rng.usize(..vertices));
        (
            from,
            to,
            rng.i64(lightest..5) + potential[from] - potential[to],
        )
    });
    (vertices, edges.collect())
}
