//! Seeded instances that mix all keys, and are small enough for brute force.

use super::{instance, letters, triangle, with};
use crate::{Instance, Objective};
use serde_json::{Value, json};

pub struct Draws(pub u64);

impl Draws {
    pub fn below(&mut self, end: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        ((mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb) >> 33) % end
    }

    pub fn one_in(&mut self, count: u64) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len() as u64) as usize].clone()
    }

    /// Some links of the [`triangle`].
    pub fn links(&mut self) -> Value {
        letters(self.pick(&["x", "y", "z", "xy", "yz", "zx", "xy", "yz", "zx"]))
    }

    /// The entries of a `weights` certificate for an instance on the [`triangle`].
    pub fn weights(&mut self, instance: &Instance) -> Value {
        let mut entries = Vec::new();
        if instance.objective() != Objective::Makespan && !self.one_in(5) {
            entries.push(json!({"cost": instance.objective(), "weight": 1 + self.below(2)}));
        }
        for _ in 0..self.below(5) {
            let resource = match self.below(6) {
                0 => json!({"clique": [self.links(), self.links(), self.links()]}),
                1 => json!({"odd_set": letters("xyz")}),
                _ => json!({"link": self.links()[0]}),
            };
            let manner = match self.below(5) {
                0 => json!({"slot": self.below(4)}),
                1 => json!({"rounding": {"step": 2 + self.below(2), "skip": 1}}),
                _ => json!({}),
            };
            entries.push(with(with(resource, manner), json!({"weight": self.pick(&[1, 1, 2, 3])})));
        }
        entries.into()
    }
}

/// Up to four demands on the [`triangle`].
pub fn drawn(seed: u64) -> Instance {
    let draws = &mut Draws(seed);
    let objective = if draws.one_in(3) { Objective::Makespan } else { draws.pick(Objective::ALL) };
    // Each third instance has a common factor, unless its guard, a pin or a range spoils that.
    let factor = draws.pick(&[1, 1, 2]);
    let has_choices = !draws.one_in(3);
    let demands: Value = (0..2 + draws.below(3)).map(|_| demand(draws, factor, has_choices)).collect();
    let band = factor * (3 + draws.below(4));
    let range = |draws: &mut Draws| json!({"link": draws.pick(&["x", "y", "z"]), "start": draws.below(band - 1), "slots": 1 + draws.below(2)});
    let occupied: Value = (0..draws.pick(&[0, 0, 1, 2])).map(|_| range(draws)).collect();
    instance(json!({
        "version": crate::INSTANCE_VERSION,
        "objective": objective,
        "band": (objective == Objective::Blocked || !draws.one_in(3)).then_some(band),
        "guard_slots": draws.pick(&[0, 0, 0, 1, 2]),
        "network": with(triangle(), json!({"directed": draws.one_in(4)})),
        "occupied": occupied,
        "demands": demands,
    }))
}

fn demand(draws: &mut Draws, factor: u64, has_choices: bool) -> Value {
    let width = |draws: &mut Draws| factor * (1 + draws.below(2));
    let route = |draws: &mut Draws| json!({"slots": width(draws), "links": draws.links(), "km": draws.below(3)});
    let [source, target] = draws.pick(&[["A", "B"], ["A", "C"], ["B", "C"]]);
    let own = match draws.below(if has_choices { 5 } else { 1 }) {
        0 => with(route(draws), json!({"start": draws.one_in(6).then(|| draws.below(4))})),
        1 | 2 => json!({"routes": [route(draws), route(draws)]}),
        3 => json!({"source": source, "target": target, "slots": width(draws)}),
        _ => json!({"source": source, "target": target, "modes": [
            {"slots": factor, "reach_km": draws.pick(&[100, 200, 300])},
            {"slots": 2 * factor, "reach_km": draws.pick(&[Some(300), Some(500), None])},
        ]}),
    };
    with(own, json!({"value": draws.pick(&[2, 2, 4, 5]), "required": draws.one_in(6)}))
}
