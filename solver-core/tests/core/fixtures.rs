use crate::support::{files_in, fixture, one_thread};
use solver_core::{Certificate, Instance, Method, Status, solve};

#[test]
fn the_exact_methods_prove_each_stated_optimum() {
    for (name, text) in files_in("../fixtures") {
        let meta = &serde_json::from_str::<serde_json::Value>(&text).unwrap()["meta"];
        assert!(meta["reason"].is_string(), "{name} gives no reason");
        let instance = Instance::from_json_with_choices(&text).unwrap();
        let slow = (instance.demands().len() <= 8 && !instance.has_choices()).then_some(Method::RsapPaper);
        for method in [Method::Rsap, Method::Auto].into_iter().chain(slow) {
            let outcome = solve(&instance, method, &one_thread()).unwrap();
            assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, meta["optimum"].as_u64()), "{name}");
        }
    }
}

#[test]
fn allocations_match_their_snapshots() {
    for method in [Method::Lff, Method::Rsap] {
        let line = |(name, text): (String, String)| {
            let outcome = solve(&Instance::from_json_with_choices(&text).unwrap(), method, &one_thread()).unwrap();
            let choices = if outcome.choices.is_empty() { String::new() } else { format!(" {:?}", outcome.choices) };
            format!(
                "{name}: {} {} {:?}{choices}\n",
                outcome.status.name(),
                outcome.makespan.unwrap(),
                outcome.starts.unwrap()
            )
        };
        insta::assert_snapshot!(method.name(), files_in("../fixtures").into_iter().map(line).collect::<String>());
    }
}

#[test]
fn the_papers_tables_are_reproduced() {
    let table_2 = fixture("paper-table-2");
    assert_eq!(solve(&table_2, Method::FirstFit, &one_thread()).unwrap().makespan, Some(8));
    assert_eq!(solve(&table_2, Method::Lff, &one_thread()).unwrap().starts.unwrap(), [4, 0, 0, 4]);
    assert_eq!(solve(&fixture("paper-table-3"), Method::Lff, &one_thread()).unwrap().makespan, Some(6));
}

#[test]
fn the_certificate_is_the_simplest_that_reaches_the_bound() {
    let certificate = |name| solve(&fixture(name), Method::Auto, &one_thread()).unwrap().certificate;
    assert_eq!(certificate("paper-table-2"), Certificate::Link { link: "2".into() });
    assert_eq!(certificate("triangle").kind(), "clique");
    assert_eq!(certificate("five-cycle").kind(), "odd-set");
    assert_eq!(certificate("line-above-load"), Certificate::Search);
}

#[test]
fn each_objective_has_its_stated_optimum_and_matches_its_snapshot() {
    let line = |(name, text): (String, String)| {
        let instance = solver_core::Instance::from_json_up_to(&text, solver_core::INSTANCE_VERSION).unwrap();
        let stated = serde_json::from_str::<serde_json::Value>(&text).unwrap()["meta"]["optimum"].as_u64();
        assert_eq!(crate::brute_force::least_cost(&instance), stated, "{name}");
        let [lff, rsap] = [Method::Lff, Method::Rsap].map(|method| solve(&instance, method, &one_thread()).unwrap());
        crate::brute_force::assert_decides(&name, &rsap, stated);
        let objective = instance.objective().name();
        let status = rsap.status.name();
        format!(
            "{name}: {objective}: lff {:?} {:?}, rsap {status} {:?} {:?}\n",
            lff.cost, lff.starts, rsap.cost, rsap.starts
        )
    };
    for folder in ["bands", "windows"] {
        insta::assert_snapshot!(
            folder,
            files_in(&format!("../fixtures/{folder}")).into_iter().map(line).collect::<String>()
        );
    }
}
