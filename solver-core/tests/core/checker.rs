use crate::support::{assert_mentions, instance};
use solver_core::{Certificate, Claim, Evidence, Violation, check_allocation};

#[test]
fn an_overlap_names_its_demands_link_and_slot() {
    let instance = instance(&[(3, "ab"), (2, "cb"), (9, "d")], 0);
    assert_eq!(check_allocation(&instance, &[0, 3, 0]), Ok(9));
    let overlap = Violation::Overlap { first: "0".into(), second: "1".into(), link: "b".into(), slot: 2 };
    assert_eq!(check_allocation(&instance, &[0, 2, 0]), Err(overlap));
    assert_mentions(check_allocation(&instance, &[0, 3]).unwrap_err(), &["2 starts for 3 demands"]);
    assert_mentions(check_allocation(&instance, &[0, 3, u64::MAX]).unwrap_err(), &["no slot"]);
}

#[test]
fn a_guard_band_must_be_free() {
    let instance = instance(&[(3, "a"), (2, "a")], 2);
    assert_eq!(check_allocation(&instance, &[0, 5]), Ok(7));
    assert_mentions(check_allocation(&instance, &[0, 4]).unwrap_err(), &["guard band", "slot 4"]);
}

#[test]
fn forged_certificates_are_refused() {
    let instance = instance(&[(2, "ab"), (3, "bc"), (4, "ca"), (5, "d")], 0);
    let clique = |ids: &str| Certificate::Clique { demands: ids.chars().map(|id| id.to_string().into()).collect() };
    assert!(matches!(clique("012").check(&instance, 9), Ok(Evidence::Bound(9))));
    for (certificate, claimed, cause) in [
        (clique("012"), 10, "supports a bound of 9"),
        (clique("0123"), 14, "share no link"),
        (clique("0122"), 13, "twice"),
        (clique("019"), 5, "no demand \"9\""),
        (Certificate::Link { link: "c".into() }, 8, "supports a bound of 7"),
        (Certificate::Link { link: "z".into() }, 1, "no link \"z\""),
    ] {
        assert_mentions(certificate.check(&instance, claimed).unwrap_err(), &[cause]);
    }
}

#[test]
fn one_stranger_spoils_a_large_clique_wherever_it_stands() {
    for stranger in [0, 63, 64, 65, 128, 149] {
        // All share link a, but for one that meets each of the others except demand 70.
        let route = |d| {
            if d == stranger {
                "b"
            } else if d == 70 {
                "a"
            } else {
                "ab"
            }
        };
        let instance = instance(&(0..150).map(|d| (1, route(d))).collect::<Vec<_>>(), 0);
        let all = Certificate::Clique { demands: instance.demands().iter().map(|demand| demand.id.clone()).collect() };
        assert_mentions(all.check(&instance, 150).unwrap_err(), &["\"70\"", &format!("\"{stranger}\"")]);
    }
}

#[test]
fn a_claim_must_list_each_demand_once_and_agree_with_itself() {
    let instance = instance(&[(2, "a"), (3, "a")], 0);
    let check = |rest: &str, second: &str| {
        let claim =
            Claim::from_json(&format!(r#"{{{rest} "allocation": [{{"id": 0, "start": 0}}{second}]}}"#)).unwrap();
        claim.check_allocation(&instance).and_then(|makespan| claim.check_consistency(&instance, makespan))
    };
    let good = r#", {"id": "1", "start": 2.0}"#;
    assert_eq!(check(r#""status": "OPTIMAL", "own_key": 1,"#, good), Ok(5));
    assert_eq!(check(r#""lower_bound": 4.0000001,"#, good), Ok(4));
    for (rest, second, cause) in [
        ("", "", "leaves out demand \"1\""),
        ("", r#", {"id": 0, "start": 2}"#, "listed twice"),
        ("", r#", {"id": 1, "start": -2}"#, "-2"),
        ("", r#", {"id": 1, "start": 2.5}"#, "2.5"),
        (r#""makespan": 4,"#, good, "says makespan 4"),
        (r#""lower_bound": 6,"#, good, "above the makespan"),
        (r#""status": "optimal", "lower_bound": 4,"#, good, "status"),
        (r#""status": "infeasible", "capacity": 9,"#, good, "valid allocation"),
    ] {
        assert_mentions(check(rest, second).unwrap_err(), &[cause]);
    }
}
