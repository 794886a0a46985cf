//! Runs a command without a shell, under a time limit and an output cap.

use anyhow::{Context, Result};
use solver_core::Options;
use std::fs::File;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// For standard output and standard error each. An allocation of 2,000,000 demands fits.
pub const MAX_OUTPUT_BYTES: u64 = 128 << 20;
/// Each process of a run inherits this variable, by which it is found even after its parent has gone.
const MARK: &str = "SLOTPROOF_RUN";
const LONGEST_NAP: Duration = Duration::from_millis(5);

pub enum Ending {
    Exited(ExitStatus),
    /// By the time limit or an interrupt.
    Stopped,
    Flooded,
}

pub struct Finished {
    pub ending: Ending,
    pub elapsed: Duration,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

/// Output goes to files in `folder`: a pipe could be held open by a child that outlives the solver.
pub fn run(words: &[String], folder: &Path, limit: Duration, options: &Options) -> Result<Finished> {
    let paths = ["stdout", "stderr"].map(|name| folder.join(name));
    let mut command = Command::new(&words[0]);
    command
        .args(&words[1..])
        .env(MARK, folder)
        .stdin(Stdio::null())
        .stdout(File::create(&paths[0])?)
        .stderr(File::create(&paths[1])?);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);

    let began = Instant::now();
    let mut tree = ProcessTree(command.spawn().with_context(|| format!("cannot start {:?}", words[0]))?, folder);
    let ending = loop {
        let status = tree.0.try_wait()?;
        if paths.iter().any(|path| path.metadata().is_ok_and(|file| file.len() > MAX_OUTPUT_BYTES)) {
            break Ending::Flooded;
        } else if let Some(status) = status {
            break Ending::Exited(status);
        } else if began.elapsed() >= limit || options.interrupted() {
            break Ending::Stopped;
        }
        std::thread::sleep((began.elapsed() / 20).min(LONGEST_NAP));
    };
    let elapsed = began.elapsed();
    drop(tree);

    let [output, errors] = paths.map(|path| {
        if matches!(ending, Ending::Exited(_)) { std::fs::read(path).unwrap_or_default() } else { Vec::new() }
    });
    Ok(Finished { ending, elapsed, output, errors })
}

/// A process and what it has started, with their mark. Dropping it ends them all.
struct ProcessTree<'a>(Child, &'a Path);

impl Drop for ProcessTree<'_> {
    fn drop(&mut self) {
        // Each of these fails only for a process that has ended already.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process, kill_process_group};
            let running = matches!(self.0.try_wait(), Ok(None));
            let strays = descendants(running.then(|| self.0.id()), self.1);
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
            for pid in strays.into_iter().filter_map(|pid| Pid::from_raw(pid as i32)) {
                let _ = kill_process(pid, Signal::KILL);
            }
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Finds, where there is a `/proc`, the processes that left the group, as `timeout`'s children and daemons do.
#[cfg(unix)]
fn descendants(root: Option<u32>, folder: &Path) -> Vec<u32> {
    let mark = [MARK.as_bytes(), b"=", folder.as_os_str().as_encoded_bytes()].concat();
    // A process's number, its parent's, and whether it has the mark or still writes to the run's output.
    let process = |entry: std::fs::DirEntry| {
        let pid: u32 = entry.file_name().to_str()?.parse().ok()?;
        let path = entry.path();
        let stat = std::fs::read_to_string(path.join("stat")).ok()?;
        let marked = std::fs::read(path.join("environ"))
            .is_ok_and(|all| all.split(|&byte| byte == 0).any(|own| own == mark))
            || path.join("fd/2").read_link().is_ok_and(|file| file.starts_with(folder));
        Some((pid, stat.rsplit_once(')')?.1.split_whitespace().nth(1)?.parse::<u32>().ok()?, marked))
    };
    let parents: Vec<(u32, u32, bool)> =
        std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(process).collect();
    let mut tree = parents.iter().filter(|process| process.2).map(|process| process.0).chain(root).collect::<Vec<_>>();
    let mut next = 0;
    while let Some(&member) = tree.get(next).filter(|_| next <= parents.len()) {
        tree.extend(parents.iter().filter(|process| process.1 == member && !process.2).map(|process| process.0));
        next += 1;
    }
    tree
}
