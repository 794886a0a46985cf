//! The optimum by trying each start of each demand. It shares no code or idea with a solver.

use solver_core::{Instance, Options, Outcome, Status};

/// Whether demand `d` may start at `start`, given the starts of the first demands.
pub fn is_free(instance: &Instance, starts: &[u64], d: usize, start: u64) -> bool {
    let reach = |d: usize| instance.demands()[d].slots + instance.guard_slots();
    let share_a_link = |other: usize| instance.routes()[d].iter().any(|link| instance.routes()[other].contains(link));
    starts
        .iter()
        .zip(0..)
        .all(|(&at, other)| at + reach(other) <= start || start + reach(d) <= at || !share_a_link(other))
}

fn fits(instance: &Instance, starts: &mut Vec<u64>, capacity: u64) -> bool {
    let d = starts.len();
    let Some(demand) = instance.demands().get(d) else { return true };
    (0..(capacity + 1).saturating_sub(demand.slots)).any(|start| {
        is_free(instance, starts, d, start) && {
            starts.push(start);
            let found = fits(instance, starts, capacity);
            starts.pop();
            found
        }
    })
}

pub fn optimum(instance: &Instance) -> u64 {
    // Wide demands first fail sooner; the order changes nothing else.
    let mut demands = instance.demands().to_vec();
    demands.sort_by_key(|demand| std::cmp::Reverse(demand.slots));
    let sorted = Instance::new(demands, instance.guard_slots()).unwrap();
    // From above, so that only one capacity has to be refuted.
    let stacked: u64 = sorted.demands().iter().map(|demand| demand.slots + sorted.guard_slots()).sum();
    (0..=stacked).rev().take_while(|&capacity| fits(&sorted, &mut Vec::new(), capacity)).last().unwrap()
}

/// Asserts that `solve` fits `optimum` as a capacity, and refutes one slot less.
#[track_caller]
pub fn assert_capacities(label: &str, mut options: Options, optimum: u64, solve: impl Fn(&Options) -> Outcome) {
    options.capacity = Some(optimum);
    assert_eq!(solve(&options).makespan, Some(optimum), "{label}");
    options.capacity = Some(optimum - 1);
    let refuted = solve(&options);
    assert_eq!((refuted.status, refuted.lower_bound), (Status::Infeasible, optimum), "{label}");
}
