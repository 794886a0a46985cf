use crate::support::{assert_mentions, fixture};
use solver_core::Instance;

#[test]
fn each_fault_is_named_with_its_place() {
    let second = |demand: &str| format!(r#"{{"demands": [{{"id": "a", "slots": 1, "links": ["x"]}}, {demand}]}}"#);
    let cases: &[(String, &[&str])] = &[
        ("{\"demands\": [\n{\"slots\": 1,]}".into(), &["line 2"]),
        ("{\"demands\": []} []".into(), &["trailing"]),
        ("[]".into(), &["object"]),
        ("{}".into(), &["demands"]),
        (r#"{"demands": [], "guard": 1}"#.into(), &["unknown", "guard"]),
        (r#"{"demands": [], "demands": []}"#.into(), &["duplicate", "demands"]),
        (r#"{"demands": [], "guard_slots": -1}"#.into(), &["guard_slots", "-1"]),
        (r#"{"future": 1, "version": 2, "demands": []}"#.into(), &["version 2", "newer"]),
        (second(r#"{"slots": 1, "links": ["x"], "prio": 1}"#), &["demands[1]", "prio"]),
        (second(r#"{"slots": 0, "links": ["x"]}"#), &["demands[1]", "slots is 0"]),
        (second(r#"{"slots": -2, "links": ["x"]}"#), &["demands[1]", "-2"]),
        (second(r#"{"slots": 1.5, "links": ["x"]}"#), &["demands[1]", "1.5"]),
        (second(r#"{"slots": "2", "links": ["x"]}"#), &["demands[1].slots"]),
        (second(r#"{"slots": 1, "links": []}"#), &["demands[1]", "empty"]),
        (second(r#"{"slots": 1, "links": [7, "7"]}"#), &["demands[1]", "\"7\"", "twice"]),
        (second(r#"{"id": "a", "slots": 1, "links": ["x"]}"#), &["demands[1]", "repeated", "demands[0]"]),
        (second(r#"{"slots": 18446744073709551615, "links": ["x"]}"#), &["demands[1]", "overflows"]),
        (second(r#"["b", 1, ["x"]]"#), &["demands[1]", "object"]),
    ];
    for (text, parts) in cases {
        assert_mentions(Instance::from_json(text).unwrap_err(), parts);
    }
}

#[test]
fn writing_an_instance_loses_nothing() {
    let text = r#"{"version":1,"name":"n","guard_slots":2,"meta":{"z":[1e400,18446744073709551616],"a":null},"demands":[{"id":"a","slots":3,"links":["x"],"source":"s","target":"t","gbps":0.1,"km":5.5,"meta":"own"}]}"#;
    assert_eq!(serde_json::to_string(&Instance::from_json(text).unwrap()).unwrap(), text);
}

#[test]
fn guards_count_between_neighbours_and_not_at_the_edges() {
    let instance = fixture("guard-single-link");
    let widths: u64 = instance.demands().iter().map(|demand| demand.slots).sum();
    assert_eq!(instance.load_bound(), widths + instance.guard_slots() * (instance.demands().len() as u64 - 1));
}

#[test]
fn a_link_is_written_in_one_spelling() {
    let written = serde_json::to_value(fixture("integer-names")).unwrap();
    assert_eq!([&written["demands"][0]["links"][0], &written["demands"][1]["links"][0]], [1, 1]);
}
