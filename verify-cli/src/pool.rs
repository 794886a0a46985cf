//! Runs jobs on several threads and hands the results over in order, in flat memory.

use anyhow::{Context, Result};
use solver_core::Options;
use std::ops::ControlFlow;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// Results that each thread may be ahead by.
const AHEAD: usize = 128;
const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Calls `take` with `job(item)` for each item in turn, until a break. One thread means the caller's own.
pub fn in_order<I: Send, T: Send>(
    items: impl Iterator<Item = I> + Send,
    options: &Options,
    job: impl Fn(I) -> T + Sync,
    mut take: impl FnMut(T) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let threads = options.thread_count().min(items.size_hint().1.unwrap_or(usize::MAX));
    if threads <= 1 {
        return items
            .map(job)
            .map(take)
            .find(|taken| !matches!(taken, Ok(ControlFlow::Continue(()))))
            .transpose()
            .map(drop);
    }
    // Each job's own channel joins the queue as the job is taken, so the queue is in their order.
    let items = Mutex::new(items);
    std::thread::scope(|scope| {
        let (queue, results) = sync_channel(AHEAD * threads);
        for _ in 0..threads {
            let queue = queue.clone();
            let items = &items;
            let job = &job;
            let next = move || {
                let mut items = items.lock().unwrap_or_else(PoisonError::into_inner);
                let (sender, receiver) = sync_channel(1);
                items.next().filter(|_| queue.send(receiver).is_ok()).map(|item| (item, sender))
            };
            let work = move || std::iter::from_fn(next).all(|(item, sender)| sender.send(job(item)).is_ok());
            std::thread::Builder::new().spawn_scoped(scope, work).context("cannot start a thread")?;
        }
        drop(queue);
        for receiver in results {
            let result = loop {
                // A host may notice an interrupt only when this thread asks.
                options.interrupted();
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Err(RecvTimeoutError::Timeout) => {}
                    result => break result.context("a thread ended without its result")?,
                }
            };
            if take(result)?.is_break() {
                break;
            }
        }
        Ok(())
    })
}

/// The options for one of the jobs that share the threads.
pub fn one_thread(options: &Options) -> Options {
    let mut options = options.clone();
    options.threads = std::num::NonZeroUsize::new(1);
    options
}
