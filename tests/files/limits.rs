//! Work that is too large is refused, and never aborts.

use crate::common::Run;

/// What a program says with 400 MB of address space.
#[cfg(target_os = "linux")]
#[track_caller]
fn assert_needs_memory(program: &str, arguments: &str, input: String) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("input"), input).unwrap();
    let line = format!("ulimit -v 400000; exec \"$0\" input --threads 1 {arguments}");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &line, crate::common::program(program)]);
    let ran = shell.current_dir(&folder).output().unwrap();
    let said = String::from_utf8(ran.stderr).unwrap();
    assert!(
        ran.status.code() == Some(2) && said.contains("GB of memory"),
        "{said}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn what_would_not_fit_in_memory_is_refused() {
    let names = String::from_iter((0..800).map(|index| format!(",C{index}")));
    let rows = (0..800).map(|index| format!("C{index}{}\n", ",1".repeat(800)));
    assert_needs_memory(
        "arbitrage",
        "",
        format!("{names}\n{}", String::from_iter(rows)),
    );
    assert_needs_memory("arbitrage", "", "A,B,1\n".repeat(1_000_000));
    let ring = (0..200).map(|vertex| format!("{vertex},{},-1\n", (vertex + 1) % 200));
    assert_needs_memory("bellford", "--hops 600000", ring.collect());
    let model = concat!(
        "-l ",
        env!("CARGO_MANIFEST_DIR"),
        "/fixtures/models/plain.model"
    );
    assert_needs_memory("tokenize", model, "ha".repeat(4_000_000));
}

#[test]
fn a_trace_too_large_to_read_is_refused() {
    let chain = (0..8000).map(|vertex| format!("v{vertex},v{},1\n", vertex + 1));
    let ran = Run::new("bellford - v0 --trace")
        .stdin(String::from_iter(chain))
        .finish();
    assert_eq!((ran.code, &*ran.stdout), (2, ""));
    assert!(
        ran.stderr.contains("--hops 6249 traces the first"),
        "{}",
        ran.stderr
    );
}

#[test]
fn csv_gives_a_long_path_once() {
    let chain = (0..101).map(|index| format!("K{index},K{},1\n", index + 1));
    let chain = format!("from,to,rate\n{}", String::from_iter(chain));
    for (target, paths) in [("K100", 100), ("K101", 1)] {
        let ran = Run::new(&format!("arbitrage - K0 {target} --format csv"))
            .stdin(&chain)
            .finish();
        assert_eq!(ran.stdout.matches("K0 > K1 > ").count(), paths);
    }
}
