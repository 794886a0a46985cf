//! The ways in which a demand can be served, or not, as the model lists them.

use serde_json::json;
use solver_core::{Choice, Instance, Window};

/// A route, a mode on any path, a live demand's place of today, or being blocked.
#[derive(Default)]
pub(super) struct Way {
    /// It is 0 for being blocked.
    pub slots: u64,
    pub links: Vec<usize>,
    pub window: Option<Window>,
    pub price: u64,
    /// Set if it is a mode on any path.
    pub path: Option<PathTerms>,
    /// What names it in a result, beside the id and the start: keys in JSON, each after a comma.
    pub entry: String,
}

#[derive(Clone, Copy, Default)]
pub(super) struct PathTerms {
    pub price_per_link: u64,
    pub price_per_metre: u64,
    pub reach: Option<u64>,
}

fn entry(choice: &Choice) -> String {
    match choice {
        Choice::Route(index) => format!(", \"route\": {index}"),
        Choice::Path(links) => format!(", \"links\": {}", json!(links)),
        Choice::PathInMode(links, mode) => format!(", \"mode\": {mode}, \"links\": {}", json!(links)),
        _ => String::new(),
    }
}

/// Staying comes first and being blocked last, since the model's search tries them in this order.
pub(super) fn ways(instance: &Instance, d: usize) -> Vec<Way> {
    let demand = &instance.demands()[d];
    let objective = instance.objective();
    let mut ways = Vec::new();
    if let Some((home, now)) = instance.home(d).zip(demand.now.as_ref()) {
        let window = Some(home.window);
        ways.push(Way {
            slots: home.window.slots,
            links: home.links.clone(),
            window,
            entry: entry(&now.choice),
            ..Way::default()
        });
    }
    for (index, (slots, links)) in instance.candidates(d).enumerate() {
        let window = instance.candidate_window(d, index);
        // A pin outside its window leaves no slot at all.
        let at_pin =
            |pin| Window::new(pin, if window.is_none_or(|window| window.holds(pin, slots)) { slots } else { 0 });
        ways.push(Way {
            slots,
            links: links.to_vec(),
            window: demand.start.map(at_pin).or(window),
            price: instance.candidate_cost(d, index),
            path: None,
            entry: entry(&if demand.routes.is_empty() { Choice::Fixed } else { Choice::Route(index) }),
        });
    }
    // A demand that does not choose its mode gets the narrowest that reaches. That fits wherever a wider one does, and costs
    // no more, so the model may take any.
    for (index, mode) in demand.each_mode().enumerate() {
        let path = PathTerms {
            price_per_link: objective.route_cost(mode.slots, 1, 0),
            price_per_metre: objective.route_cost(mode.slots, 0, 1),
            reach: mode.reach_metres(),
        };
        ways.push(Way {
            slots: mode.slots,
            links: Vec::new(),
            window: mode.within,
            price: demand.flat_cost(objective, mode.cost),
            path: Some(path),
            entry: if demand.chooses_mode() { format!(", \"mode\": {index}") } else { String::new() },
        });
    }
    if instance.may_block(d) {
        ways.push(Way { window: Some(Window::new(0, 0)), price: demand.value, ..Way::default() });
    }
    ways
}
