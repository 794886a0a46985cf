use crate::args::{RoutingArgs, RunArgs};
use crate::audit::Audit;
use crate::dataset::audit::DatasetAudit;
use crate::exit::Exit;
use crate::output::{print_json, say};
use crate::{input, progress};
use anyhow::{Result, ensure};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof check instance.json result.json
  slotproof solve instance.json --core --json | slotproof check instance.json -
  slotproof check dataset.jsonl")]
pub struct Check {
    /// An instance; or, alone, a dataset
    instance: PathBuf,
    /// The result to check; - is standard input
    result: Option<PathBuf>,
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
        let instance = input::load_instance(&self.instance, self.routing.format, &self.routing.choices)?;
        let claim = input::read_claim(result)?;
        let spinner = progress::spinner();
        let audit = Audit::run(&instance, &claim, &self.run.options());
        spinner.finish_and_clear();
        if self.json { print_json(&audit) } else { say!("{}", audit.sentence()) }?;
        Ok(audit.exit())
    }

    fn audit_dataset(&self) -> Result<Exit> {
        let single = self.instance.extension().is_some_and(|ending| ending == "json");
        ensure!(
            !single,
            "{}: give the result to check after it; a dataset's name ends in .jsonl",
            self.instance.display()
        );
        let audit = DatasetAudit::run(&self.instance, &self.run.options())?;
        if self.json {
            print_json(&audit)?;
        } else {
            let DatasetAudit { records, optimal, valid, invalid, unreadable, not_checked, .. } = audit;
            audit.problems.iter().chain(&audit.coverage).try_for_each(|line| say!("{line}"))?;
            say!(
                "{records} records: {optimal} valid and optimal, {valid} valid ({not_checked} with a bound not checked), {invalid} invalid, {unreadable} unreadable"
            )?;
        }
        Ok(audit.exit)
    }
}
