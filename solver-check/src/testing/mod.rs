//! What the unit tests share: small instances, and plain ways to know the truth about them.

#[allow(dead_code, reason = "the tests of other crates use the rest")]
#[path = "../../tests/brute_force/mod.rs"]
mod brute_force;
mod dpll;
mod drawn;

pub use brute_force::least_cost;
pub use dpll::refutation;
pub use drawn::{Draws, drawn};

use crate::{INSTANCE_VERSION, Instance};
use serde_json::{Value, json};

pub fn instance(file: Value) -> Instance {
    Instance::from_json_up_to(&file.to_string(), INSTANCE_VERSION).unwrap()
}

/// The names of one letter each in `names`.
pub fn letters(names: &str) -> Value {
    names.chars().map(String::from).collect()
}

/// The file of demands that are named by their position. Each is a width, and a route of one-letter links.
pub fn fixed(demands: &[(u64, &str)]) -> Value {
    let demands: Value =
        demands.iter().map(|(slots, links)| json!({"slots": slots, "links": letters(links)})).collect();
    json!({"demands": demands})
}

/// `file` with these keys too.
pub fn with(mut file: Value, keys: Value) -> Value {
    file.as_object_mut().unwrap().extend(keys.as_object().unwrap().clone());
    file
}

/// The nodes A, B and C, with the links `x` from A to B, `y` from B to C and `z` from A to C, of 100, 200 and 400 km.
pub fn triangle() -> Value {
    json!({"links": [
        {"id": "x", "source": "A", "target": "B", "km": 100},
        {"id": "y", "source": "B", "target": "C", "km": 200},
        {"id": "z", "source": "A", "target": "C", "km": 400},
    ]})
}

#[track_caller]
pub fn assert_mentions(message: impl ToString, part: &str) {
    let message = message.to_string();
    assert!(message.contains(part), "{part:?} is not in {message:?}");
}
