//! Demands that can share no link do not constrain each other, so the least height is the highest of the components'.

use crate::search::engine::budget::Budget;
use crate::search::engine::graph::MAX_GRAPH_DEMANDS;
use crate::search::engine::incumbent::{Incumbent, Listener, Settings};
use crate::search::engine::reason::Reason;
use crate::search::model::{Allocation, Model, Part};
use std::collections::BinaryHeap;

/// The steps of a component's first turn while another is waiting, and how they grow. A turn starts from nothing but
/// the allocation, so they must grow fast.
const FIRST_TURN: u64 = 1_000_000;
const TURN_GROWTH: u64 = 4;
/// So many demands of other components hardly slow the search of a large one.
const MAX_DEMANDS_CARRIED_ALONG: usize = 300;

/// A component that waits for its turn. The highest is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    height: i64,
    turn: u64,
    component: usize,
}

fn height_of(part: &Part, Allocation { options, starts }: &Allocation) -> i64 {
    part.demands.iter().map(|&d| starts[d as usize] + options[d as usize].width).fold(0, i64::max)
}

/// Copying a large component takes longer than its search often does, and gains nothing if the few others are done.
pub(super) fn are_worth_splitting(components: &[Part], incumbent: &Incumbent) -> bool {
    let (large, small): (Vec<&Part>, Vec<&Part>) =
        components.iter().partition(|part| part.demands.len() > MAX_GRAPH_DEMANDS);
    let is_done = |part: &&Part| height_of(part, &incumbent.best().allocation) <= incumbent.lowest_target();
    let are_few = small.iter().map(|part| part.demands.len()).sum::<usize>() <= MAX_DEMANDS_CARRIED_ALONG;
    components.len() > 1 && !(large.len() == 1 && are_few && small.iter().all(is_done))
}

/// Works on the highest component until none is above the bound. While several are, each turn
/// is limited, so that one hard component does not leave the others at their first allocation.
pub(super) fn search_each(
    model: &Model,
    components: &[Part],
    incumbent: &Incumbent,
    budget: &mut Budget,
    search: impl Fn(&Model, &Incumbent, &mut Budget),
) {
    let mut whole = incumbent.best().allocation.clone();

    let waiting =
        |(component, part): (usize, &Part)| Waiting { height: height_of(part, &whole), turn: FIRST_TURN, component };
    let mut queue: BinaryHeap<Waiting> = components.iter().enumerate().map(waiting).collect();
    while let Some(Waiting { height, turn, component }) = queue.pop() {
        if height <= incumbent.lowest_target() || incumbent.settled() || budget.stopped() {
            break;
        }
        let part = &components[component];
        let height_elsewhere = queue.peek().map_or(0, |next| next.height);
        let own_model = model.restricted_to(part);
        let allocation = Allocation {
            options: part.demands.iter().map(|&d| part.option_within(&whole.options[d as usize])).collect(),
            starts: part.demands.iter().map(|&d| whole.starts[d as usize]).collect(),
        };
        let pass_on = |bound, value: i64, height: i64| {
            if let Some(listener) = incumbent.settings.listener {
                listener(bound, value.max(height_elsewhere), height.max(height_elsewhere));
            }
        };
        let settings =
            Settings { listener: incumbent.settings.listener.map(|_| &pass_on as Listener), ..incumbent.settings };
        // It starts from the whole's bound: going lower gains the whole nothing.
        let own = Incumbent::new(&own_model, allocation, incumbent.bound(), Reason::Search, settings);
        budget.for_at_most(if height_elsewhere > incumbent.lowest_target() { turn } else { u64::MAX }, |budget| {
            budget.spend(10_000);
            search(&own_model, &own, budget);
        });

        queue.push(Waiting { height: own.value(), turn: turn.saturating_mul(TURN_GROWTH), component });
        let bound = own.bound();
        let best = own.into_best();
        for ((&d, option), start) in part.demands.iter().zip(&best.allocation.options).zip(best.allocation.starts) {
            whole.options[d as usize] = option.renumbered(&part.links);
            whole.starts[d as usize] = start;
        }
        incumbent.raise_bound(bound, best.reason.renumbered(&part.demands, &part.links));
    }
    incumbent.offer(whole);
}
