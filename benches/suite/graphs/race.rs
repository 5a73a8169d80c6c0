//! Times contestants in processes of their own, so that a slow one can be stopped.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use bellford_suite::middle;

/// This program as a contestant: an engine's name, or `petgraph`.
pub fn contestant(name: &str, family: &str, threads: usize) -> Command {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--contestant", name, "--family", family]);
    command.args(["--threads", &threads.to_string()]);
    command
}

/// The contestant's seconds, or `None` if it had to be stopped.
fn race(command: &mut Command, expected: &str, limit: Duration) -> Option<f64> {
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "ready");
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || sender.send(lines.next()));
    let line = receiver.recv_timeout(limit).ok();
    drop((child.kill(), child.wait()));
    let line = line?.expect("a contestant failed").unwrap();
    let (seconds, answer) = line.split_once(' ').unwrap();
    assert_eq!(answer, expected, "{command:?}");
    seconds.parse().ok()
}

/// Each contestant's median of three turns, so that all meet the same changes in the machine's load.
/// One that takes over half the limit gets no more turns.
pub fn in_turns(commands: &mut [Command], expected: &str, limit: Duration) -> Vec<Option<f64>> {
    let mut turns = [(); 3].map(|()| Vec::new());
    for turn in 0..turns.len() {
        for (index, command) in commands.iter_mut().enumerate() {
            let seconds = match turns[0].get(index) {
                Some(&slow) if slow > limit.as_secs_f64() / 2.0 => slow,
                _ => race(command, expected, limit).unwrap_or(f64::INFINITY),
            };
            turns[turn].push(seconds);
        }
    }
    let median = |index: usize| middle(turns.each_ref().map(|turn| turn[index]));
    (0..commands.len())
        .map(|index| Some(median(index)).filter(|seconds| seconds.is_finite()))
        .collect()
}
