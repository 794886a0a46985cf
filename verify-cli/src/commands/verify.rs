use crate::args::{RoutingArgs, RunArgs};
use crate::corpus::{Case, Corpus};
use crate::cross_check::{Bounds, CrossCheck};
use crate::exit::Exit;
use crate::methods::{Formulation, Method, ilp};
use crate::output::{note, print_json, printable, say};
use crate::outside::{Judgement, Solver};
use crate::{interrupt, progress};
use anyhow::Result;
use serde_json::{Map, Value, json};
use solver_core::Options;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof verify
  slotproof verify instances/ --time-limit 30
  slotproof verify dataset.jsonl --solver 'python3 my_solver.py {}'")]
pub struct Verify {
    /// Files, folders or datasets [default: the embedded fixtures]
    paths: Vec<PathBuf>,
    /// Test this command instead. {} is the instance file; {time} and {threads} are the limits
    #[arg(long, value_name = "CMD")]
    solver: Option<Solver>,
    /// The integer program
    #[arg(long, value_name = "F", default_value = "auto", conflicts_with = "solver")]
    formulation: Formulation,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

struct Finding {
    verdict: &'static str,
    exit: Exit,
    sentence: String,
    gap: Option<f64>,
    details: Value,
}

impl Verify {
    pub fn run(self) -> Result<Exit> {
        let mut counts = Map::new();
        if self.solver.is_none() {
            ilp::require()?;
            counts.extend(["agree", "disagree", "undecided"].map(|verdict| (verdict.into(), 0.into())));
        }
        let corpus = if self.paths.is_empty() { Corpus::fixtures() } else { Corpus::of(&self.paths, &self.routing) };
        let bar = progress::bar(corpus.size);
        let (mut exit, mut rows, mut gaps) = (Exit::Done, Vec::new(), Vec::new());
        let mut options = None;
        for case in corpus.cases {
            bar.set_message(printable(&case.label));
            let mut finding = self.examine(&case, options.get_or_insert_with(|| self.run.options()))?;
            if interrupt::requested() {
                bar.suspend(|| note!("interrupted: {} and the rest are not verified", case.label));
                exit = exit.max(Exit::Undecided);
                break;
            }
            exit = exit.max(finding.exit);
            gaps.extend(finding.gap);
            let count = counts.entry(finding.verdict).or_insert(0.into());
            *count = (count.as_u64().unwrap_or(0) + 1).into();
            if self.json {
                finding.details["name"] = case.label.into();
                rows.push(finding.details);
            } else {
                bar.suspend(|| say!("{:<9} {}: {}", finding.verdict, case.label, finding.sentence))?;
            }
            bar.inc(1);
        }
        bar.finish_and_clear();
        let mean_gap = (!gaps.is_empty()).then(|| gaps.iter().sum::<f64>() / gaps.len() as f64);
        if self.json {
            print_json(&json!({"summary": counts, "mean_gap": mean_gap, "instances": rows}))?;
        } else {
            let tally: Vec<String> = counts.iter().map(|(verdict, count)| format!("{count} {verdict}")).collect();
            let gap = mean_gap.map_or(String::new(), |gap| format!("; mean gap {:.2}%", 100.0 * gap));
            say!("{} instances: {}{gap}", bar.position(), tally.join(", "))?;
        }
        Ok(exit)
    }

    fn examine(&self, case: &Case, options: &Options) -> Result<Finding> {
        Ok(match (&case.instance, &self.solver) {
            (Err(error), _) => {
                let reason = format!("{error:#}");
                note!("error: {reason}");
                let sentence = reason.strip_prefix(&format!("{}: ", case.label)).unwrap_or(&reason).to_owned();
                Finding {
                    verdict: "unreadable",
                    exit: Exit::BadInput,
                    gap: None,
                    details: json!({"verdict": "unreadable", "reason": reason}),
                    sentence,
                }
            }
            (Ok(instance), None) => {
                let check = CrossCheck::run(instance, self.formulation, options);
                Finding {
                    verdict: check.verdict.name(),
                    exit: check.verdict.exit(),
                    sentence: check.sentence(),
                    gap: None,
                    details: json!(check),
                }
            }
            (Ok(instance), Some(solver)) => {
                let reply = solver.run(instance, options)?;
                let judgement = Judgement::new(instance, &reply, Bounds::of(&Method::AUTO.solve(instance, options)?));
                let (verdict, details) = (judgement.verdict, json!(judgement));
                Finding {
                    verdict: verdict.name(),
                    exit: verdict.exit(),
                    sentence: judgement.reason,
                    gap: judgement.gap,
                    details,
                }
            }
        })
    }
}
