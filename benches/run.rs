//! Hands `cargo bench` on to benches/suite, the package that holds the benchmarks and the peers.

use std::path::Path;
use std::process::{Command, ExitCode};

fn main() -> std::io::Result<ExitCode> {
    let programs = Path::new(env!("CARGO_BIN_EXE_bellford")).with_file_name("");
    let mut words: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` starts this too, without the flag.
    if !words.iter().any(|word| word == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    // The suite runs in another folder.
    if let Some(data) = words.iter_mut().skip_while(|word| *word != "--data").nth(1) {
        *data = std::path::absolute(&data)?.display().to_string();
    }
    let status = Command::new(env!("CARGO"))
        .args([
            "bench",
            "--manifest-path",
            "benches/suite/Cargo.toml",
            "--",
            "--programs",
        ])
        .arg(programs)
        .args(words)
        .status()?;
    Ok(if status.success() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
