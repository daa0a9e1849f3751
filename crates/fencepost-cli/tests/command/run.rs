//! Runs the command in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fencepost");

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn records(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    pub fn json(&self) -> Value {
        self.records().pop().unwrap_or_else(|| panic!("no output: {}", self.err))
    }
}

pub fn run(arguments: &[&str]) -> Ran {
    pipe(arguments, b"")
}

pub fn pipe(arguments: &[&str], input: &[u8]) -> Ran {
    finish(Command::new(PROGRAM).args(arguments), input)
}

pub fn finish(command: &mut Command, input: &[u8]) -> Ran {
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        err: text(output.stderr),
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> String {
        self.0.path().join(name).to_str().unwrap().to_owned()
    }

    pub fn save(&self, name: &str, content: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }
}

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A file of the corpora. Without them, says that the test is skipped.
pub fn corpus(name: &str) -> Option<String> {
    let Some(folder) = std::env::var_os("FENCEPOST_CORPORA") else {
        // Written directly, as the harness hides what a passing test prints.
        _ = writeln!(std::io::stderr(), "skipped: {name} needs FENCEPOST_CORPORA");
        return None;
    };
    Some(repository().join(folder).join(name).to_str().unwrap().to_owned())
}
