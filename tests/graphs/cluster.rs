//! Real processes on 127.0.0.1, and every way in which one can let the others down.

use std::fs::{self, File};
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};
use std::sync::atomic::{AtomicU16, Ordering};
use std::time::{Duration, Instant};

use bellford::{Graph, Share, Solver};
use tempfile::TempDir;

use crate::common::{Ran, Run, program};

/// Addresses that are free, and below the ports that outgoing connections take.
fn free_addresses(count: usize) -> Vec<String> {
    static NEXT: AtomicU16 = AtomicU16::new(0);
    let base = 20_000 + (std::process::id() % 100) as u16 * 100;
    let next = || format!("127.0.0.1:{}", base + NEXT.fetch_add(1, Ordering::Relaxed));
    std::iter::repeat_with(next)
        .filter(|address| TcpListener::bind(address).is_ok())
        .take(count)
        .collect()
}

fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(60), "it hangs");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A folder with a graph, a hosts file and two keys, and the processes started in it.
struct Site {
    folder: TempDir,
    addresses: Vec<String>,
    children: Vec<Child>,
}

impl Site {
    fn new(processes: usize, graph: &str) -> Self {
        let (folder, addresses) = (TempDir::new().unwrap(), free_addresses(processes));
        let other = format!("{graph}x,y,1\n");
        let files = [
            ("hosts", &*addresses.join("\n")),
            ("graph", graph),
            ("other", &other),
            ("key", "open"),
            ("wrong", "shut"),
        ];
        files
            .iter()
            .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self {
            folder,
            addresses,
            children: Vec::new(),
        }
    }

    /// Returns the number by which to ask how it ended.
    fn start(&mut self, process: usize, words: &str) -> usize {
        let started = self.children.len();
        let log =
            |stream| File::create(self.folder.path().join(format!("{stream}{started}"))).unwrap();
        let words =
            format!("{words} --engine distributed --format csv --hosts hosts --process {process}");
        let mut command = Command::new(program("bellford"));
        command
            .args(words.split(' '))
            .current_dir(&self.folder)
            .stdout(log("out"))
            .stderr(log("err"));
        self.children.push(command.spawn().unwrap());
        started
    }

    fn ended(&mut self, started: usize) -> Ran {
        wait_until(|| self.children[started].try_wait().unwrap().is_some());
        let log = |stream| {
            fs::read_to_string(self.folder.path().join(format!("{stream}{started}"))).unwrap()
        };
        let (stdout, stderr) = (log("out"), log("err"));
        Ran {
            code: self.children[started].wait().unwrap().code().unwrap(),
            stdout,
            stderr,
        }
    }

    fn fails(&mut self, started: usize, culprit: usize, cause: &str) {
        let Ran {
            code,
            stdout,
            stderr,
        } = self.ended(started);
        let name = format!("process {culprit} ({})", self.addresses[culprit]);
        assert!(
            stderr.contains(&name) && stderr.contains(cause) && !stderr.contains("panic"),
            "{stderr}"
        );
        assert_eq!((code, &*stdout), (2, ""));
    }

    fn listens(&self, process: usize) -> bool {
        TcpStream::connect(&self.addresses[process]).is_ok()
    }

    /// Three processes in the middle of a solve that takes a round for each of many vertices.
    fn busy(timeout: u32) -> Self {
        let mut site = Self::new(
            3,
            &(0..100_000)
                .map(|v| format!("{v},{},1\n", v + 1))
                .collect::<String>(),
        );
        for process in 0..3 {
            site.start(process, &format!("graph 0 --timeout {timeout}"));
            wait_until(|| site.listens(process));
        }
        // A process stops listening once it has met all the others.
        wait_until(|| !(0..3).any(|process| site.listens(process)));
        site
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        for child in &mut self.children {
            drop((child.kill(), child.wait()));
        }
    }
}

const GRAPH: &str = "9,5,3\n9,2,2\n5,2,-2.5\n9,7,1\n7,8,-2\n8,7,1\n2,4,0.125\n";

#[test]
fn processes_give_the_answer_of_one() {
    for question in ["9 4", "5", "9", "9 8", "5 9", "5 --also-from 4"] {
        let mut site = Site::new(3, GRAPH);
        let [third, first, second] =
            [2, 0, 1].map(|p| site.start(p, &format!("graph {question} --workers 2 --key key")));
        let alone = Run::new(&format!("bellford graph {question} --format csv"))
            .file("graph", GRAPH)
            .finish();
        assert_eq!(site.ended(first).transcript(), alone.transcript());
        for other in [second, third] {
            assert_eq!(site.ended(other).transcript(), "--- stderr\n--- exit 0");
        }
    }
}

#[test]
fn the_library_solves_floats_across_a_cluster() {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges: Vec<_> = (0..300_000)
        .map(|_| (rng.usize(..20_000), rng.usize(..20_000), rng.f64()))
        .collect();
    let hosts = free_addresses(2).join("\n");
    let take_part = |process| {
        let cluster = bellford::Cluster::listen(&hosts, process, None).unwrap();
        let share = Share::from_edges(&cluster, 20_000, edges.iter().copied()).unwrap();
        cluster.solve(share, [0], None).unwrap()
    };
    let solution = std::thread::scope(|scope| {
        scope.spawn(|| assert!(take_part(1).is_none()));
        take_part(0).unwrap()
    });
    let graph = Graph::from_edges(20_000, edges).unwrap();
    solution.verify(&graph).unwrap();
    let alone = Solver::new().solve(&graph, [0]).unwrap();
    assert!(
        solution
            .tree()
            .unwrap()
            .distances()
            .eq(alone.tree().unwrap().distances())
    );
}

#[test]
fn strangers_and_wrong_keys_are_dropped_and_the_run_goes_on() {
    let mut site = Site::new(2, GRAPH);
    let first = site.start(0, "graph 5 --key key");
    wait_until(|| site.listens(0));
    let _silent = TcpStream::connect(&site.addresses[0]).unwrap();
    TcpStream::connect(&site.addresses[0])
        .unwrap()
        .write_all(b"GET / HTTP/1.1\r\n\r\n")
        .unwrap();
    for words in ["graph 5 --key wrong", "graph 5"] {
        let impostor = site.start(1, words);
        site.fails(impostor, 0, "different key");
    }
    site.start(1, "graph 5 --key key");
    assert!(site.ended(first).stdout.contains("4,-2.375,2,2"));
}

#[test]
fn peers_must_agree_before_any_work() {
    for (words, what) in [
        ("other 5", "graph"),
        ("graph 9", "query"),
        ("graph 5 --workers 2", "number of workers"),
    ] {
        let mut site = Site::new(2, GRAPH);
        let (first, second) = (site.start(0, "graph 5"), site.start(1, words));
        site.fails(first, 1, what);
        site.fails(second, 0, what);
    }
}

#[test]
fn a_peer_that_never_starts() {
    for absent in 0..2 {
        let mut site = Site::new(2, GRAPH);
        let alone = site.start(1 - absent, "graph 5 --timeout 0.3");
        site.fails(alone, absent, "did not connect");
    }
}

#[test]
fn a_peer_that_dies() {
    let mut site = Site::busy(50);
    site.children[1].kill().unwrap();
    site.fails(0, 1, "lost the connection");
    site.fails(2, 1, "lost the connection");
}

#[cfg(unix)]
#[test]
fn a_peer_that_freezes() {
    let mut site = Site::busy(8);
    let stop = format!("kill -STOP {}", site.children[2].id());
    assert!(
        Command::new("sh")
            .args(["-c", &stop])
            .status()
            .unwrap()
            .success()
    );
    site.fails(0, 2, "has not answered");
    site.fails(1, 2, "has not answered");
}

#[test]
fn a_bad_list_of_hosts_is_refused_before_any_connection() {
    for (hosts, message) in [
        (
            "127.0.0.1:1\n192.0.2.1:7000",
            "line 2: \"192.0.2.1:7000\" is not a loopback address",
        ),
        ("0.0.0.0:7000", "every interface"),
        (
            "127.0.0.1:1\n# again\n127.0.0.1:1",
            "line 3: \"127.0.0.1:1\" is listed twice",
        ),
        ("127.0.0.1", "not a host:port"),
        ("127.0.0.1:1", "no process 5"),
    ] {
        let error = bellford::Cluster::listen(hosts, 5, None)
            .unwrap_err()
            .to_string();
        assert!(error.contains(message), "{error}");
    }
}
