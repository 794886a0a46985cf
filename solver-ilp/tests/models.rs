//! Both models against brute force, the fixtures and other solvers.
#![allow(deprecated, reason = "these tests also show that programs written against the released API keep working")]

use solver_core::network::{
    Network, RouteOptions, Sizes, adversarial_band, adversarial_choices, adversarial_instance, random_traffic, route,
};
use solver_core::{Demand, INSTANCE_VERSION, Instance, Objective, Options, Status};
use solver_ilp::{Error, FileFormat, Formulation, export, solve};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

#[path = "../../solver-check/tests/brute_force/mod.rs"]
mod brute_force;

const MODELS: [Formulation; 2] = [Formulation::Slot, Formulation::Ordering];

fn unhurried() -> Options {
    let mut options = Options::default();
    options.time_limit = Duration::from_secs(600);
    options.threads = NonZeroUsize::new(1);
    options
}

/// Each fixture's name, instance and stated optimum.
fn fixtures() -> Vec<(String, Instance, u64)> {
    fixtures_in("../fixtures")
}

/// Those that have an optimum.
fn fixtures_in(folder: &str) -> Vec<(String, Instance, u64)> {
    let read = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = Some(entry.unwrap().path()).filter(|path| path.is_file())?;
        let text = std::fs::read_to_string(&path).unwrap();
        let optimum = serde_json::from_str::<serde_json::Value>(&text).unwrap()["meta"]["optimum"].as_u64()?;
        let instance = Instance::from_json_up_to(&text, INSTANCE_VERSION).unwrap();
        Some((path.file_name().unwrap().display().to_string(), instance, optimum))
    };
    let mut all: Vec<_> =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).read_dir().unwrap().filter_map(read).collect();
    all.sort_by(|a, b| a.0.cmp(&b.0));
    all
}

fn all_pairs(network: &Network) -> Instance {
    let traffic = random_traffic(network, &Sizes::Widths(2, 12), None, false, 1).unwrap();
    route(network, &traffic, &RouteOptions::default()).unwrap().instance
}

#[test]
fn both_models_equal_brute_force() {
    let mut beyond_cliques = 0;
    for seed in 0..550 {
        let instance =
            if seed < 400 { adversarial_instance(7, 2, seed) } else { adversarial_choices(5, 1, seed % 2 == 0, seed) };
        let optimum = brute_force::optimum(&instance);
        for model in MODELS {
            let label = format!("{model:?} {seed}");
            let run = |options: &Options| solve(&instance, model, options).unwrap();
            let outcome = run(&unhurried());
            assert_eq!((outcome.status, outcome.makespan), (Status::Optimal, Some(optimum)), "{label}");
            beyond_cliques += u32::from(outcome.certificate.kind() == "search");
            brute_force::assert_capacities(&label, unhurried(), optimum, run);
        }
    }
    assert!(beyond_cliques > 20, "HiGHS raised only {beyond_cliques} bounds");
}

#[test]
fn both_models_equal_brute_force_in_a_real_band() {
    for seed in 0..300 {
        let plain = if seed % 4 == 0 {
            adversarial_instance(5, 1, seed)
        } else {
            adversarial_choices(4, 1, seed % 2 == 1, seed)
        };
        let instance = adversarial_band(&plain, None, seed).unwrap();
        let least = brute_force::least_cost(&instance);
        for model in MODELS {
            let label = format!("{model:?} {seed}");
            let run = |options: &Options| solve(&instance, model, options).unwrap();
            brute_force::assert_decides(&label, &run(&unhurried()), least);
            if let Some(optimum) = least.filter(|_| instance.objective() == Objective::Makespan) {
                brute_force::assert_capacities(&label, unhurried(), optimum, run);
            }
        }
    }
}

/// With its presolve by enumeration, HiGHS 1.16 calls this model infeasible at its optimum.
#[test]
fn a_capacity_that_misleads_presolve_is_answered_rightly() {
    let instance = Instance::from_json_with_choices(include_str!("misleads-presolve.json")).unwrap();
    for seed in 0..8 {
        let mut options = unhurried();
        options.seed = seed;
        let run = |options: &Options| solve(&instance, Formulation::Ordering, options).unwrap();
        brute_force::assert_capacities(&seed.to_string(), options, brute_force::optimum(&instance), run);
    }
}

#[test]
fn the_fixtures_match_their_snapshot() {
    let line = |(name, instance, optimum): (String, Instance, u64)| {
        let outcome = solve(&instance, Formulation::Auto, &unhurried()).unwrap();
        assert_eq!(outcome.makespan, Some(optimum), "{name}");
        format!("{name}: {} {}\n", outcome.status.name(), outcome.makespan.unwrap())
    };
    insta::assert_snapshot!(fixtures().into_iter().map(line).collect::<String>());
}

#[test]
fn a_time_out_proves_nothing() {
    let instance = all_pairs(&Network::ring(13).unwrap());
    let mut options = unhurried();
    options.time_limit = Duration::ZERO;
    let outcome = solve(&instance, Formulation::Auto, &options).unwrap();
    assert_eq!(outcome.status, Status::Feasible);
    options.capacity = Some(outcome.makespan.unwrap() - 1);
    assert_eq!(solve(&instance, Formulation::Auto, &options).unwrap().status, Status::Unknown);
}

#[test]
fn an_interrupt_ends_highs_itself() {
    let mut options = unhurried();
    options.time_limit = Duration::from_secs(1_000_000);
    options.interrupt = Some(Arc::new(AtomicBool::new(true)));
    assert_eq!(
        solve(&all_pairs(&Network::ring(13).unwrap()), Formulation::Auto, &options).unwrap().status,
        Status::Feasible
    );
    solver_ilp::wait_until_idle(&unhurried());
}

#[test]
fn the_thread_count_may_change_within_a_process() {
    let (_, instance, optimum) = fixtures().into_iter().find(|fixture| fixture.0 == "five-cycle.json").unwrap();
    for threads in [1, 2, 1] {
        let mut options = unhurried();
        options.threads = NonZeroUsize::new(threads);
        assert_eq!(solve(&instance, Formulation::Auto, &options).unwrap().lower_bound, optimum);
    }
}

#[test]
fn a_model_that_cannot_fit_is_refused_before_it_is_built() {
    let wide = Instance::new(vec![Demand::new("a", 1_000_000_000, ["x"]), Demand::new("b", 1, ["x"])], 0).unwrap();
    for instance in [wide, all_pairs(&Network::ring(100).unwrap())] {
        for model in MODELS {
            assert!(matches!(solve(&instance, model, &unhurried()), Err(Error::TooLarge(_))));
        }
    }
}

/// Runs `program`, which writes its solution to `report`. Reads the number after one marker there, and
/// after another in what it prints.
fn optimum_by(program: &str, args: &[&str], folder: &Path, markers: [&str; 2]) -> Vec<f64> {
    let report = folder.join("report");
    std::fs::write(&report, "").unwrap();
    let run = Command::new(program).args(args).current_dir(folder).output().expect(program);
    let texts = [std::fs::read_to_string(report).unwrap(), String::from_utf8_lossy(&run.stdout).into()];
    assert!(texts[0].to_lowercase().contains("optimal"), "{}", texts[1]);
    let number = |(text, marker): (&String, &str)| text.rsplit_once(marker)?.1.split_whitespace().next()?.parse().ok();
    texts.iter().zip(markers).filter_map(number).collect()
}

#[test]
#[ignore = "needs GLPK and CBC; scripts/test installs them"]
fn glpk_and_cbc_find_the_same_optimum_in_the_exported_files() {
    let folder = tempfile::tempdir().unwrap();
    let all = fixtures().into_iter().chain(fixtures_in("../fixtures/bands")).chain(fixtures_in("../fixtures/windows"));
    for (name, instance, optimum) in all.filter(|fixture| fixture.1.demands().len() <= 8) {
        for model in MODELS {
            for (format, file, flag) in [(FileFormat::Lp, "m.lp", "--lp"), (FileFormat::Mps, "m.mps", "--freemps")] {
                println!("{name} {model:?} {file}");
                std::fs::write(folder.path().join(file), export(&instance, model, format).unwrap()).unwrap();
                let glpk = optimum_by("glpsol", &[flag, file, "-o", "report"], folder.path(), ["objective =", "mip ="]);
                let cbc = optimum_by(
                    "cbc",
                    &[file, "solve", "solution", "report"],
                    folder.path(),
                    ["objective value", "Objective value:"],
                );
                assert!(!glpk.is_empty() && cbc.len() == 2, "{glpk:?} {cbc:?}");
                for value in glpk.into_iter().chain(cbc) {
                    approx::assert_relative_eq!(value, optimum as f64, max_relative = 1e-9);
                }
            }
        }
    }
}

#[test]
fn a_name_cannot_leave_its_comment() {
    let instance = Instance::new(vec![Demand::new("a\nEnd\nZürich", 1, ["x\nEnd"])], 0).unwrap();
    let file = export(&instance, Formulation::Auto, FileFormat::Lp).unwrap();
    assert!(file.contains("\\ demand 0: \"a\\nEnd\\nZürich\"\n"), "{file}");
    assert_eq!(file.lines().filter(|&line| line == "End").count(), 1);
}
