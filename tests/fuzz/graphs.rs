//! Any bytes, as a graph file, give an error or a graph whose answers pass their checkers.
#![no_main]

use bellford::input::Source;
use bellford::{Graph, GraphOptions, Solver};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let source = Source::bytes("file", bytes);
    let source = match bytes.len() % 8 {
        0 => source.column("weight", "3"),
        _ => source,
    };
    if let Ok((graph, _)) = Graph::read(source, &GraphOptions::new())
        && graph.vertex_count() < 1000
    {
        if let Ok(solution) = Solver::new().potentials(&graph) {
            solution.verify(&graph).unwrap();
        }
        if let Ok(Some(least)) = Solver::new().min_mean_cycle(&graph) {
            least.verify(&graph).unwrap();
        }
    }
});
