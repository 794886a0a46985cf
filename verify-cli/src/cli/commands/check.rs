//! `slotproof check`.

use crate::audit::Requirement;
use crate::cli::args::{Answered, RoutingArgs, RunArgs, answered, one_of};
use crate::cli::output::{note, print_json, say};
use crate::cli::terminal::Terminal;
use crate::dataset::DatasetAudit;
use crate::exit::Exit;
use crate::input::open;
use crate::{Audit, Auditing, Backing, Finding, Input, Mapped};
use anyhow::{Context, Result, ensure};
use solver_core::{CHECK_TIME_LIMIT, Claim, Instance};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

static DEFAULT_SECONDS: LazyLock<String> = LazyLock::new(|| CHECK_TIME_LIMIT.as_secs().to_string());

#[derive(clap::Args)]
#[command(mut_arg("routing", |arg| arg.help("With choose or any, a table may be rerouted").long_help("The optimum for a lightpath table is over its own routes. With choose it is also over the shortest few paths, and with any it is over all paths.")))]
#[command(mut_arg("time_limit", |arg| arg.default_value(DEFAULT_SECONDS.as_str()).long_help("The seconds for the whole check of each result. The demands of a lightpath table are solved for 10 s, unless you give this.")))]
#[command(after_long_help = "Examples:
  slotproof check instance.json result.json --require optimal
  slotproof check instance.json result.json --proof bound.proof --no-ilp
  slotproof check network.csv lightpaths.csv --routing any
  slotproof check dataset.jsonl
  slotproof check dataset.jsonl --record 7")]
pub struct Check {
    /// An instance or a dataset
    ///
    /// If the result is a lightpath table, a network file is enough.
    instance: PathBuf,
    /// A result or a lightpath table
    ///
    /// The name - is standard input. A dataset holds its own results, and needs none here.
    result: Option<PathBuf>,
    /// The proof file that solve has written
    ///
    /// For a record of a dataset, the record's own proof is used unless you give this.
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Rely on no solver and no floating point
    ///
    /// A certificate that is a core then stays unchecked.
    #[arg(long)]
    no_ilp: bool,
    /// With optimal, exit 0 only for a checked optimum
    ///
    /// With valid, which is the default, a valid allocation is enough.
    #[arg(long, value_name = "WHAT", default_value = "valid", hide_default_value = true, hide_possible_values = true, value_parser = one_of([("valid", Requirement::Valid), ("optimal", Requirement::Optimal)]))]
    require: Requirement,
    /// Pick one record of a dataset by its index. In another file of JSON lines, pick this line, counted from 0
    #[arg(long, visible_alias = "index", value_name = "N")]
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
        if self.result.is_none() && self.record.is_none() {
            return self.audit_dataset();
        }
        let terminal = Terminal::default();
        let Answered { mapped: Mapped { instance, .. }, claim, line: record } =
            answered(&self.instance, self.result.as_deref(), self.record, &self.routing.reading(), &terminal)?;
        terminal.spin();
        let audit = match (&self.proof, record) {
            (Some(path), _) => self.audit_with_file(&instance, &claim, path, &terminal)?,
            (None, Some(record)) => record.audit(&instance, &claim, &self.auditing())?,
            (None, None) => Audit::with_distance(&instance, &claim, &self.auditing(), &terminal)?,
        };
        terminal.finish();
        if self.json { print_json(&audit) } else { say!("{}", audit.sentence()) }?;
        Ok(audit.exit(self.require))
    }

    fn auditing(&self) -> Auditing {
        Auditing { no_ilp: self.no_ilp, options: self.run.options() }
    }

    fn audit_with_file(&self, instance: &Instance, claim: &Claim, path: &Path, terminal: &Terminal) -> Result<Audit> {
        let missing = match open(path) {
            Ok(mut file) => {
                let proof: &mut dyn Read = &mut file;
                return Audit::run(instance, claim, Some(proof), &self.auditing())
                    .with_context(|| path.display().to_string());
            }
            Err(error) => error,
        };
        // `solve --proof` writes no file where the certificate is enough.
        let alone = Audit::run(instance, claim, None, &Auditing { no_ilp: true, ..self.auditing() })?;
        let needs_none = alone.certificate != Backing::NotChecked || alone.verdict == Finding::Invalid;
        ensure!(!path.exists() && needs_none, missing);
        terminal.aside(|| note!("{}: there is no such file, and the result needs none", path.display()));
        Ok(alone)
    }

    fn audit_dataset(&self) -> Result<Exit> {
        let label = Input::from(&self.instance).label();
        let is_single = self.instance.extension().is_some_and(|ending| ending == "json");
        ensure!(!is_single, "{label}: give the result to check after it; a dataset's name ends in .jsonl");
        ensure!(self.proof.is_none(), "--proof is for one result: give that, or pick a record with --record");
        let terminal = Terminal::default();
        let audit = DatasetAudit::run(&self.instance, &self.auditing(), self.require, &terminal)?;
        terminal.finish();
        if self.json {
            print_json(&audit)?;
            return Ok(audit.exit);
        }
        for line in audit.problems.iter().chain(&audit.coverage) {
            say!("{line}")?;
        }
        say!("evidence for the optima: {}", audit.evidence)?;
        say!("{}", audit.counts())?;
        Ok(audit.exit)
    }
}
