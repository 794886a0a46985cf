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
            let manner = match self.below(6) {
                2 => json!({"span": self.span()}),
                0 => json!({"slot": self.below(4)}),
                1 => json!({"rounding": {"step": 2 + self.below(2), "skip": 1}}),
                _ => json!({}),
            };
            entries.push(with(with(resource, manner), json!({"weight": self.pick(&[1, 1, 2, 3])})));
        }
        let homes = Vec::from_iter((0..instance.demands().len()).filter(|&d| instance.home(d).is_some()));
        for &stays in &homes {
            for demand in (0..instance.demands().len()).filter(|&d| d != stays) {
                if self.one_in(2) {
                    entries
                        .push(json!({"clash": {"demand": demand, "stays": stays}, "weight": self.pick(&[1, 1, 2, 3])}));
                }
            }
        }
        entries.into()
    }

    pub fn span(&mut self) -> Value {
        let from = self.below(3);
        json!({"from": from, "to": (!self.one_in(3)).then(|| from + 1 + self.below(4))})
    }
}

/// Up to four demands on the [`triangle`].
pub fn drawn(seed: u64) -> Instance {
    let draws = &mut Draws(seed);
    let objective = if draws.one_in(3) { Objective::Makespan } else { draws.pick(Objective::ALL) };
    // Each third instance has a common factor, unless its guard, a pin or a range spoils that.
    let factor = draws.pick(&[1, 1, 2]);
    let has_choices = !draws.one_in(3);
    let has_windows = draws.one_in(3);
    let mut demands = Vec::from_iter((0..2 + draws.below(3)).map(|_| demand(draws, factor, has_choices)));
    for demand in &mut demands {
        add_terms(demand, objective, has_windows, draws);
    }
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

/// Gives a demand windows, and the prices or the `now` that the objective asks about.
fn add_terms(demand: &mut Value, objective: Objective, has_windows: bool, draws: &mut Draws) {
    let list = ["routes", "modes"].into_iter().find(|&key| demand.get(key).is_some());
    let owners = match list {
        Some(key) => demand[key].as_array_mut().unwrap().as_mut_slice(),
        None => std::slice::from_mut(demand),
    };
    for owner in owners.iter_mut() {
        if has_windows && draws.one_in(2) {
            owner["within"] =
                json!({"start": draws.below(4), "slots": owner["slots"].as_u64().unwrap() + draws.below(4)});
        }
        if objective == Objective::Cost {
            owner["cost"] = draws.pick(&[0, 2, 2, 4, 6, 7]).into();
        }
    }
    let chooses_mode = owners.iter().any(|mode| mode.get("within").is_some());
    if objective != Objective::Moves || !demand["start"].is_null() || draws.one_in(4) {
        return;
    }
    let route = match (list, demand["source"].as_str(), demand["target"].as_str()) {
        (Some("routes"), ..) => json!({"route": draws.below(2)}),
        (_, Some(source), Some(target)) => {
            // The second mode of each demand reaches this far.
            let links = letters(if source == "B" {
                "y"
            } else if target == "B" {
                "x"
            } else {
                "xy"
            });
            json!({"links": links, "mode": (list.is_some() && chooses_mode).then_some(1)})
        }
        _ => json!({}),
    };
    demand["now"] = with(route, json!({"start": draws.below(5)}));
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
