use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_slotproof");

/// An empty folder in which commands run.
pub struct Sandbox(tempfile::TempDir);

pub fn project_file(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)).unwrap()
}

impl Sandbox {
    /// Each fixture is copied in as NAME.json.
    pub fn with(fixtures: &[&str]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        for name in fixtures {
            sandbox.write(&format!("{name}.json"), project_file(&format!("fixtures/{name}.json")));
        }
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs `slotproof` with the words of `line`.
    pub fn run(&self, line: &str) -> Run {
        Run::from(Command::new(BINARY).args(shlex::split(line).unwrap()).current_dir(&self.0).output().unwrap())
    }

    /// Runs a shell script, in which `$0` is the binary.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Run {
        Run::from(Command::new("bash").args(["-c", script, BINARY]).current_dir(&self.0).output().unwrap())
    }
}

#[derive(Debug)]
pub struct Run {
    code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Run {
    /// Asserts the exit status, and that each of `parts` is in one of the two outputs.
    #[track_caller]
    pub fn ends(self, code: i32, parts: &[&str]) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        for part in parts {
            assert!(self.stdout.contains(part) || self.stderr.contains(part), "{part:?} is not in {self:#?}");
        }
        self
    }

    #[track_caller]
    pub fn json(self, code: i32) -> Value {
        serde_json::from_str(&self.ends(code, &[]).stdout).unwrap()
    }
}
