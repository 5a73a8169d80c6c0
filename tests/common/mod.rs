//! Runs the real programs.

use std::io::Write;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// The path of one of the three programs.
pub fn program(name: &str) -> &'static str {
    match name {
        "arbitrage" => env!("CARGO_BIN_EXE_arbitrage"),
        "tokenize" => env!("CARGO_BIN_EXE_tokenize"),
        "bellford" => env!("CARGO_BIN_EXE_bellford"),
        _ => panic!("no program {name}"),
    }
}

/// A command line, split at spaces, that runs in the repository or among files of its own.
pub struct Run {
    command: Command,
    stdin: Vec<u8>,
    scratch: Option<TempDir>,
}

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn new(line: &str) -> Self {
        let mut words = line.split_whitespace();
        let mut command = Command::new(program(words.next().unwrap()));
        command.args(words).current_dir(env!("CARGO_MANIFEST_DIR"));
        command.env_remove("CLICOLOR_FORCE");
        Self {
            command,
            stdin: Vec::new(),
            scratch: None,
        }
    }

    #[allow(dead_code, reason = "few arguments hold spaces")]
    pub fn arg(mut self, argument: &str) -> Self {
        self.command.arg(argument);
        self
    }

    /// Writes a file into a scratch folder, in which the program then runs.
    pub fn file(mut self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = self.scratch.get_or_insert_with(|| TempDir::new().unwrap());
        std::fs::write(folder.path().join(name), content).unwrap();
        self.command.current_dir(folder.path());
        self
    }

    pub fn stdin(mut self, content: impl AsRef<[u8]>) -> Self {
        self.stdin = content.as_ref().to_vec();
        self
    }

    pub fn finish(mut self) -> Ran {
        let piped = self.command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = piped.stderr(Stdio::piped()).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        // The program may exit without reading, so a failed write is no fault.
        std::thread::spawn(move || stdin.write_all(&self.stdin));
        let output = child.wait_with_output().unwrap();
        Ran {
            code: output.status.code().expect("ended by a signal"),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Ran {
    /// The first line of output as JSON.
    pub fn json(&self) -> serde_json::Value {
        let line = self
            .stdout
            .lines()
            .next()
            .unwrap_or_else(|| panic!("{}", self.stderr));
        serde_json::from_str(line).unwrap()
    }

    /// Everything that a user sees, for a snapshot.
    pub fn transcript(&self) -> String {
        format!(
            "{}--- stderr\n{}--- exit {}",
            self.stdout, self.stderr, self.code
        )
    }
}
