//! Runs a command without a shell, under a time limit and an output cap.

use crate::interrupt;
use anyhow::{Context, Result};
use std::fs::File;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// For standard output and standard error each. An allocation of 2,000,000 demands fits.
pub const MAX_OUTPUT_BYTES: u64 = 128 << 20;
const LONGEST_NAP: Duration = Duration::from_millis(5);

pub enum Ending {
    Exited(ExitStatus),
    /// By the time limit or an interrupt.
    Stopped,
    Flooded,
}

pub struct Run {
    pub ending: Ending,
    pub elapsed: Duration,
    pub output: Vec<u8>,
    pub last_error_line: Option<String>,
}

/// Output goes to files in `folder`: a pipe could be held open by a child that outlives the solver.
pub fn run(words: &[String], folder: &Path, limit: Duration) -> Result<Run> {
    let paths = ["stdout", "stderr"].map(|name| folder.join(name));
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).stdin(Stdio::null()).stdout(File::create(&paths[0])?).stderr(File::create(&paths[1])?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);

    let began = Instant::now();
    let mut family = Family(command.spawn().with_context(|| format!("cannot start {:?}", words[0]))?);
    let ending = loop {
        let status = family.0.try_wait()?;
        if paths.iter().any(|path| path.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT_BYTES)) {
            break Ending::Flooded;
        } else if let Some(status) = status {
            break Ending::Exited(status);
        } else if began.elapsed() >= limit || interrupt::requested() {
            break Ending::Stopped;
        }
        std::thread::sleep((began.elapsed() / 20).min(LONGEST_NAP));
    };
    let elapsed = began.elapsed();
    drop(family);

    let [output, errors] = paths.map(|path| {
        if matches!(ending, Ending::Exited(_)) { std::fs::read(path).unwrap_or_default() } else { Vec::new() }
    });
    let errors = String::from_utf8_lossy(&errors);
    let last_error_line =
        errors.lines().map(str::trim).rfind(|line| !line.is_empty()).map(|line| line.chars().take(200).collect());
    Ok(Run { ending, elapsed, output, last_error_line })
}

/// A process and what it has started. Dropping it ends them all.
struct Family(Child);

impl Drop for Family {
    fn drop(&mut self) {
        // Each of these fails only for a process that has ended already.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process, kill_process_group};
            let running = matches!(self.0.try_wait(), Ok(None));
            let strays = if running { descendants(self.0.id()) } else { Vec::new() };
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
            for pid in strays.into_iter().filter_map(|pid| Pid::from_raw(pid as i32)) {
                let _ = kill_process(pid, Signal::KILL);
            }
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Finds, where there is a `/proc`, the children that left the process group, as `timeout`'s do.
#[cfg(unix)]
fn descendants(root: u32) -> Vec<u32> {
    let parent_of = |entry: std::fs::DirEntry| {
        let pid: u32 = entry.file_name().to_str()?.parse().ok()?;
        let stat = std::fs::read_to_string(entry.path().join("stat")).ok()?;
        Some((pid, stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse::<u32>().ok()?))
    };
    let parents: Vec<(u32, u32)> =
        std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(parent_of).collect();
    let (mut family, mut next) = (vec![root], 0);
    while let Some(&member) = family.get(next).filter(|_| next <= parents.len()) {
        family.extend(parents.iter().filter(|process| process.1 == member).map(|process| process.0));
        next += 1;
    }
    family.split_off(1)
}
