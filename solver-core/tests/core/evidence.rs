//! Certificates and proofs: the true ones hold, and no changed one shows a bound above the optimum.

use crate::brute_force;
use crate::mutations::mutated_bytes;
use crate::support::{assert_mentions, fixture, one_thread};
use serde_json::{Value, json};
use solver_core::network::{adversarial_choices, adversarial_instance, derived_seed};
use solver_core::{Certificate, Cnf, Evidence, Instance, Method, Text, check_proof, prove, solve};

fn tiny(seed: u64) -> Instance {
    if seed.is_multiple_of(3) {
        adversarial_instance(7, 1, seed)
    } else {
        adversarial_choices(6, 1, seed % 3 == 1, seed)
    }
}

fn bound_of(instance: &Instance, certificate: Value) -> Result<u64, String> {
    match serde_json::from_value::<Certificate>(certificate).map_err(|error| error.to_string())?.check(instance, 0) {
        Ok(Evidence::Bound(bound)) => Ok(bound),
        other => Err(other.map_or_else(|fault| fault.to_string(), |_| "no bound".into())),
    }
}

/// Changes one number of `text` a little, or drops, repeats or swaps a line.
fn changed(text: &str, round: u64) -> String {
    let draw = |index: u64, end: usize| derived_seed(round, index) as usize % end;
    let mut lines: Vec<&str> = text.split_inclusive('\n').collect();
    let a = draw(0, lines.len());
    let b = draw(1, lines.len());
    match draw(2, 8) {
        0 => drop(lines.remove(a)),
        1 => lines.insert(a, lines[b]),
        2 => lines.swap(a, b),
        3 => return String::from_utf8_lossy(&mutated_bytes(text.as_bytes(), round)).into(),
        _ => {
            let digits: Vec<usize> = text.match_indices(|c: char| c.is_ascii_digit()).map(|found| found.0).collect();
            let Some(&at) = digits.get(draw(3, digits.len().max(1))) else { return text.into() };
            return format!("{}{}{}", &text[..at], draw(4, 10), &text[at + 1..]);
        }
    }
    lines.concat()
}

#[test]
fn each_kind_of_certificate_gives_the_sum_that_defines_it() {
    let ring = fixture("free-directed");
    let cut = fixture("free-cut");
    let weights = |weights: Value| json!({"kind": "weights", "weights": weights});
    assert_eq!(bound_of(&cut, weights(json!([{"link": "ac", "weight": 1}, {"link": "bd", "weight": 1}]))), Ok(4));
    assert_eq!(bound_of(&cut, weights(json!([{"link": "ac", "weight": 1}]))), Ok(0));
    assert_eq!(bound_of(&ring, weights(json!([{"odd_set": ["ab", "bc", "ca"], "weight": 1}]))), Ok(9));
    let clique = |sets: Value| bound_of(&ring, weights(json!([{"clique": sets, "weight": 1}])));
    assert_eq!(clique(json!([["ab", "bc"], ["bc", "ca"], ["ca", "ab"]])), Ok(9));
    assert_mentions(clique(json!([["ab"], ["bc"]])).unwrap_err(), &["share no link"]);

    let five = crate::support::instance(&[(3, "ab"), (2, "bc"), (2, "cd"), (2, "de"), (2, "ea")], 0);
    assert_eq!(bound_of(&five, json!({"kind": "odd-set", "links": ["a", "b", "c", "d", "e"]})), Ok(6));
    let crowd = |per_slot| {
        bound_of(&five, json!({"kind": "crowd", "demands": ["0", "1", "2", "3", "4"], "per_slot": per_slot}))
    };
    assert_eq!(crowd(2), Ok(6));
    assert_mentions(crowd(1).unwrap_err(), &["more than 1"]);
}

#[test]
fn no_changed_certificate_shows_a_bound_above_the_optimum() {
    let mut kinds = std::collections::BTreeSet::new();
    for seed in 0..400 {
        let instance = tiny(seed);
        let optimum = brute_force::optimum(&instance);
        let outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        kinds.insert(outcome.certificate.kind());
        let text = serde_json::to_string_pretty(&outcome.certificate).unwrap();
        for round in 0..100 {
            let Ok(certificate) = serde_json::from_str(&changed(&text, seed * 100 + round)) else { continue };
            assert!(bound_of(&instance, certificate).unwrap_or(0) <= optimum, "{seed} {round}");
        }
    }
    assert!(["link", "clique", "odd-set", "weights"].iter().all(|kind| kinds.contains(kind)), "{kinds:?}");
}

/// Each instance whose certificate is not enough, with its optimum and the text of its proof.
fn proofs(count: usize) -> impl Iterator<Item = (Instance, u64, String)> {
    let proved = |instance: Instance| {
        let outcome = solve(&instance, Method::Auto, &one_thread()).unwrap();
        let proof = Some(outcome.lower_bound).filter(|_| outcome.certificate == Certificate::Search);
        let text = Text::decode(prove(&instance, proof?, &one_thread())?.as_bytes()).unwrap().content;
        Some((instance, outcome.lower_bound, text))
    };
    let fixed = ["line-above-load", "star-above-cliques"].map(fixture);
    fixed.into_iter().chain((0..).map(tiny)).filter_map(proved).take(count)
}

#[test]
fn a_proof_holds_for_the_optimum_and_none_is_made_for_more() {
    for (instance, optimum, text) in proofs(40) {
        assert_eq!(check_proof(&instance, text.as_bytes()).unwrap().bound, optimum);
        assert!(prove(&instance, optimum + 1, &one_thread()).is_none());
    }
}

#[test]
fn no_changed_or_cut_proof_shows_a_bound_above_the_optimum() {
    let mut refused = 0;
    for (instance, optimum, text) in proofs(40) {
        let higher = text.replacen(&format!("\"capacity\":{}}}", optimum - 1), &format!("\"capacity\":{optimum}}}"), 1);
        assert!(higher != text && check_proof(&instance, higher.as_bytes()).is_err());
        for round in 0..150 {
            // The higher claim is false, so no change can mend it.
            let bound =
                |text: &str| check_proof(&instance, changed(text, round).as_bytes()).map_or(0, |proved| proved.bound);
            assert!(bound(&text).max(bound(&higher)) <= optimum, "{:?} {round}", instance.name());
            refused += u32::from(bound(&text) == 0);
            assert!(check_proof(&instance, &text.as_bytes()[..derived_seed(round, 0) as usize % text.len()]).is_err());
        }
    }
    assert!(refused > 3_000, "only {refused} changes were refused");
}

#[test]
fn a_proof_shows_nothing_false_of_a_changed_instance_even_under_that_ones_digest() {
    let mut easier = 0;
    for (instance, optimum, text) in proofs(25) {
        let file = serde_json::to_string_pretty(&instance).unwrap();
        for round in 0..60 {
            let Ok(other) = Instance::from_json_with_choices(&changed(&file, round)) else { continue };
            let found = solve(&other, Method::Lff, &one_thread()).unwrap().makespan.unwrap();
            let found =
                if found > 100 { found } else { solve(&other, Method::Auto, &one_thread()).unwrap().lower_bound };
            let Some(own) = (found < optimum).then(|| prove(&other, found, &one_thread())).flatten() else { continue };
            assert_mentions(check_proof(&other, text.as_bytes()).unwrap_err(), &["another instance"]);
            let digest = |text: &str| {
                serde_json::from_str::<Value>(text.lines().next().unwrap()).unwrap()["instance"].to_string()
            };
            let relabelled = text.replacen(&digest(&text), &digest(&Text::decode(own.as_bytes()).unwrap().content), 1);
            assert!(check_proof(&other, relabelled.as_bytes()).is_err(), "{:?} {round}", instance.name());
            easier += 1;
        }
    }
    assert!(easier > 10, "only {easier} changes made an instance easier");
}

#[test]
fn absurd_sizes_are_refused_before_anything_is_built() {
    let (instance, optimum, text) = proofs(1).next().unwrap();
    let header = text.lines().next().unwrap();
    let claiming =
        |capacity: u64| header.replace(&format!("\"capacity\":{}", optimum - 1), &format!("\"capacity\":{capacity}"));
    let fault = |text: String| check_proof(&instance, text.as_bytes()).unwrap_err();
    assert_mentions(fault(format!("{}\n{{\"clauses\":null}}\n", claiming(1 << 39))), &["line 2", "clauses"]);
    assert_mentions(fault(format!("{}\n", claiming(u64::MAX))), &["out of range"]);
    assert_mentions(fault(format!("{header}\n{{\"clauses\":null}}\n9000000000000000000 0 1 0\n")), &["line 3"]);
    let endless = std::io::Read::chain(header.as_bytes(), std::io::repeat(b' '));
    assert_mentions(check_proof(&instance, endless).unwrap_err(), &["longer than"]);
}

/// Plain DPLL, which shares nothing with CaDiCaL.
fn is_satisfiable(clauses: Vec<Vec<i32>>) -> bool {
    let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return true };
    let with = |literal: i32| {
        let open = clauses.iter().filter(|clause| !clause.contains(&literal));
        is_satisfiable(open.map(|clause| clause.iter().copied().filter(|&other| other != -literal).collect()).collect())
    };
    shortest.first().is_some_and(|&literal| with(literal) || (shortest.len() > 1 && with(-literal)))
}

#[test]
fn the_formula_is_satisfiable_exactly_when_the_demands_fit() {
    let small = |seed: u64| {
        if seed.is_multiple_of(2) {
            adversarial_instance(5, 1, seed)
        } else {
            adversarial_choices(3, 1, seed % 4 == 1, seed)
        }
    };
    for (seed, instance) in (0..120).map(|seed| (seed, small(seed))) {
        let optimum = brute_force::optimum(&instance);
        for capacity in [optimum - 1, optimum, optimum + 1].into_iter().filter(|_| optimum < 16) {
            let dimacs = Cnf::new(&instance, capacity).unwrap().to_string();
            let clause = |line: &str| {
                line.split(' ').map(|word| word.parse().unwrap()).take_while(|&literal| literal != 0).collect()
            };
            assert_eq!(
                is_satisfiable(dimacs.lines().skip(2).map(clause).collect()),
                capacity >= optimum,
                "{seed} {capacity}"
            );
        }
    }
}
