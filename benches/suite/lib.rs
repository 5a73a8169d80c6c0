//! Timing, options and tables for the benchmarks.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::Instant;

/// The value after `flag` on the command line.
pub fn option(flag: &str) -> Option<String> {
    std::env::args().skip_while(|word| word != flag).nth(1)
}

/// Whether to run a section: all of them, unless `--only TEXT` names part of one's title.
pub fn wanted(title: &str) -> bool {
    option("--only").is_none_or(|part| title.to_lowercase().contains(&part.to_lowercase()))
}

/// A file in the folder given as `--data`, or in its `rates` or `words` folder.
pub fn data_file(name: &str) -> Option<PathBuf> {
    let folder = PathBuf::from(option("--data")?);
    ["", "rates", "words"]
        .iter()
        .map(|inner| folder.join(inner).join(name))
        .find(|path| path.is_file())
}

/// One of the three programs, as `cargo build --release` leaves it.
pub fn program(name: &str) -> PathBuf {
    let built = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../target/release");
    option("--programs")
        .map_or_else(built, PathBuf::from)
        .join(name)
}

/// What `work` returns, and the seconds that it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64())
}

/// The last result and the median seconds of up to five runs. No run starts after three seconds.
pub fn median<T>(mut work: impl FnMut() -> T) -> (T, f64) {
    let mut times = Vec::new();
    loop {
        let (result, seconds) = timed(&mut work);
        times.push(seconds);
        if times.len() == 5 || times.iter().sum::<f64>() > 3.0 {
            times.sort_by(f64::total_cmp);
            return (result, times[(times.len() - 1) / 2]);
        }
    }
}

/// The median seconds on one thread and on two, which take turns so that both meet the same load.
pub fn one_and_two_threads(mut work: impl FnMut(usize)) -> [f64; 2] {
    let turns = [(); 7].map(|()| [1, 2].map(|threads| timed(|| work(threads)).1));
    [0, 1].map(|side| middle(turns.map(|turn| turn[side])))
}

/// The median of an odd number of times.
pub fn middle<const N: usize>(mut times: [f64; N]) -> f64 {
    *times.select_nth_unstable_by(N / 2, f64::total_cmp).1
}

/// The same command under GNU `time`, for [`peak_bytes`].
pub fn measured(command: &Command) -> Command {
    let mut time = Command::new("time");
    time.args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args());
    time
}

/// The most memory that a [`measured`] command held. It must have succeeded, with no message.
pub fn peak_bytes(output: &Output) -> f64 {
    let stderr = str::from_utf8(&output.stderr).unwrap();
    assert!(output.status.success(), "{stderr}");
    stderr.trim().parse::<f64>().unwrap() * 1024.0
}

/// Runs `work` in a pool of so many threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.expect("threads can start").install(work)
}

/// A figure to three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize;
    format!("{value:.decimals$}")
}

/// Starts a Markdown table.
pub fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n### {title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

/// Prints a row of it.
pub fn row(cells: &[&dyn Display]) {
    let cells: Vec<_> = cells.iter().map(ToString::to_string).collect();
    println!("| {} |", cells.join(" | "));
}
