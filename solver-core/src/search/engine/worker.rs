//! Divides threads among strategies, in turns of counted steps.

use super::board::Board;
use super::meter::Meter;
use crate::random::Random;

/// Steps in one turn of a strategy.
const TURN: u64 = 200_000;
/// Steps before threads start: most instances are settled in less time than starting them takes.
pub(crate) const SOLO_STEPS: u64 = 1_000_000;

/// A way to improve the board that can be paused.
pub(crate) trait Strategy {
    /// Works until it has posted something or the meter reaches about `end`.
    fn advance(&mut self, board: &Board, meter: &mut Meter, end: u64);

    /// The steps that its thread takes before it gets a turn, so that easy instances do not pay for it.
    fn wait(&self) -> u64 {
        0
    }

    /// How many times its steps count against its share, now that it has taken `_steps`.
    fn handicap(&self, _steps: u64) -> u64 {
        1
    }
}

/// The handicap of a search with restarts, which succeeds early or seldom.
pub(crate) fn fading(steps: u64) -> u64 {
    1 + steps / 150_000_000
}

/// Works until the board is settled or the meter stops. `worker(thread, threads, random)` staffs one thread.
pub(crate) fn run_workers<'a>(
    board: &Board,
    solo_steps: u64,
    random: &mut Random,
    meter: &mut Meter,
    worker: impl Fn(usize, usize, &mut Random) -> Worker<'a> + Sync,
) {
    if board.settled() || meter.stopped() {
        return;
    }
    let mut first = worker(0, 1, random);
    let solo_end = meter.work() + solo_steps;
    first.run(board, meter, solo_end);
    let threads = if board.settled() { 1 } else { board.thread_count() };
    if threads > 1 {
        first = worker(0, threads, random);
    }
    std::thread::scope(|scope| {
        for thread in 1..threads {
            let (worker, mut meter, mut random) = (&worker, meter.clone(), Random::new(random.bits()));
            let work = move || worker(thread, threads, &mut random).run(board, &mut meter, u64::MAX);
            // The first worker is complete by itself, so a thread that the system refuses costs only time.
            if std::thread::Builder::new().spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        first.run(board, meter, u64::MAX);
    });
}

struct Seat<'a> {
    strategy: Box<dyn Strategy + 'a>,
    share: u64,
    steps: u64,
    /// Its steps times their handicaps, and the turns that it gave away.
    spent: u64,
}

/// Gives one thread's time to its strategies in proportion to their shares.
#[derive(Default)]
pub(crate) struct Worker<'a> {
    seats: Vec<Seat<'a>>,
}

impl<'a> Worker<'a> {
    pub fn add(&mut self, share: u64, strategy: impl Strategy + 'a) {
        self.seats.push(Seat { strategy: Box::new(strategy), share, steps: 0, spent: 0 });
    }

    fn run(&mut self, board: &Board, meter: &mut Meter, end: u64) {
        let began = meter.work();
        while !board.settled() && meter.within(end) {
            let Some(seat) = self.seats.iter_mut().min_by_key(|seat| seat.spent / seat.share) else { return };
            let before = meter.work();
            if before - began >= seat.strategy.wait() {
                seat.strategy.advance(board, meter, before + TURN);
            }
            // A strategy with nothing to do gives its turn away.
            let steps = meter.work() - before;
            seat.steps += steps;
            seat.spent += if steps == 0 { TURN } else { steps * seat.strategy.handicap(seat.steps) };
            meter.spend(if steps == 0 { 20 } else { 0 });
        }
    }
}
