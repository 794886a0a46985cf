//! Runs numbered jobs on several threads and hands the results over in order, in flat memory.

use anyhow::{Context, Result};
use std::ops::ControlFlow;
use std::sync::mpsc::sync_channel;

/// Results that one thread may be ahead by.
const AHEAD: usize = 64;

/// Calls `take` with `job(0)`, `job(1)`, … until `count` or a break.
pub fn in_order<T: Send>(
    count: u64,
    threads: usize,
    job: impl Fn(u64) -> T + Sync,
    mut take: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let threads = threads.min(count.try_into().unwrap_or(usize::MAX));
    std::thread::scope(|scope| {
        let mut lanes = Vec::new();
        for lane in 0..threads as u64 {
            let (sender, receiver) = sync_channel(AHEAD);
            let job = &job;
            let work = move || (lane..count).step_by(threads).all(|number| sender.send(job(number)).is_ok());
            std::thread::Builder::new().spawn_scoped(scope, work).context("cannot start a thread")?;
            lanes.push(receiver);
        }
        for result in lanes.iter().cycle().map_while(|lane| lane.recv().ok()) {
            if take(result)?.is_break() {
                break;
            }
        }
        Ok(())
    })
}
