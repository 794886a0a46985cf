//! `slotproof check`.

use crate::cli::args::{RoutingArgs, RunArgs, instance_in};
use crate::cli::output::{note, print_json, say};
use crate::cli::terminal::Terminal;
use crate::dataset::DatasetAudit;
use crate::exit::Exit;
use crate::input::open;
use crate::{Audit, Auditing, Backing, Input, read_claim};
use anyhow::{Context, Result, ensure};
use std::io::Read;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof check instance.json result.json
  slotproof check instance.json result.json --proof bound.proof --no-ilp
  slotproof check dataset.jsonl")]
pub struct Check {
    /// An instance; or, alone, a dataset
    instance: PathBuf,
    /// The result to check; - is standard input
    result: Option<PathBuf>,
    /// The proof file that `solve --proof` wrote
    #[arg(long, value_name = "FILE", requires = "result")]
    proof: Option<PathBuf>,
    /// Rely on no solver and no floating point: a core is then not checked
    #[arg(long)]
    no_ilp: bool,
    /// Take the record with this index from a dataset, or this line, counted from 0, from other JSON lines
    #[arg(long, visible_alias = "index", value_name = "N", requires = "result")]
    record: Option<u64>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Check {
    pub fn run(self) -> Result<Exit> {
        let Some(result) = &self.result else { return self.audit_dataset() };
        let terminal = Terminal::default();
        let (instance, _) = instance_in(&self.instance, self.record, &self.routing.reading(), &terminal)?;
        let (claim, auditing) = (read_claim(&result.into())?, self.auditing());
        terminal.spin();
        let check = |proof: Option<&mut dyn Read>| Audit::run(&instance, &claim, proof, &auditing);
        let audit = match self.proof.as_ref().map(|path| (path, open(path))) {
            None => check(None)?,
            Some((path, Ok(mut file))) => check(Some(&mut file)).with_context(|| path.display().to_string())?,
            // `solve --proof` writes no file where the certificate is enough.
            Some((path, Err(error))) => {
                let alone = Audit::run(&instance, &claim, None, &Auditing { no_ilp: true, ..auditing.clone() })?;
                ensure!(
                    !path.exists() && (alone.certificate == Backing::Checked || alone.exit() == Exit::Wrong),
                    error
                );
                terminal.aside(|| note!("{}: there is no such file, and the result needs none", path.display()));
                alone
            }
        };
        terminal.finish();
        if self.json { print_json(&audit) } else { say!("{}", audit.sentence()) }?;
        Ok(audit.exit())
    }

    fn auditing(&self) -> Auditing {
        Auditing { no_ilp: self.no_ilp, options: self.run.options() }
    }

    fn audit_dataset(&self) -> Result<Exit> {
        let (single, label) =
            (self.instance.extension().is_some_and(|ending| ending == "json"), Input::from(&self.instance).label());
        ensure!(!single, "{label}: give the result to check after it; a dataset's name ends in .jsonl");
        let terminal = Terminal::default();
        let audit = DatasetAudit::run(&self.instance, &self.auditing(), &terminal)?;
        terminal.finish();
        if self.json {
            print_json(&audit)?;
        } else {
            let DatasetAudit { records, optimal, valid, invalid, unreadable, not_checked, evidence, .. } = &audit;
            audit.problems.iter().chain(&audit.coverage).try_for_each(|line| say!("{line}"))?;
            say!("evidence for the optima: {evidence}")?;
            say!(
                "{records} records: {optimal} valid and optimal, {valid} valid ({not_checked} with a bound not checked), {invalid} invalid, {unreadable} unreadable"
            )?;
        }
        Ok(audit.exit)
    }
}
