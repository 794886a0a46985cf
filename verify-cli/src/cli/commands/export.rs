//! `slotproof export`.

use crate::cli::args::{Answered, RoutingChoices, answered, formulations, instance_in};
use crate::cli::output::{note, print};
use crate::cli::terminal::Terminal;
use crate::exit::Exit;
use crate::export::{clause_proof, drat};
use crate::input::open;
use crate::methods::{ModelFormat, ilp};
use crate::{Formulation, Input, LightpathTable, Mapped, minizinc};
use anyhow::{Context, Result, bail, ensure};
use solver_core::{Cnf, Violation};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum ExportFormat {
    /// The integer program in CPLEX LP format
    Lp,
    /// The integer program in free MPS format
    Mps,
    /// One whole MiniZinc model, whose output is a result
    Minizinc,
    /// In DIMACS, the formula for --fits-in or --cost, or that of a clause proof
    Cnf,
    /// A clause proof in LRAT
    Lrat,
    /// A clause proof in DRAT
    Drat,
    /// The lightpath table of --result, as CSV
    Lightpaths,
    /// The lightpaths of --result as GNPy's service requests, with strict paths and N and M
    #[value(alias = "gnpy")]
    GnpyServices,
}

#[derive(clap::Args)]
#[command(after_long_help = "Examples:
  slotproof export instance.json --result result.json --format lightpaths
  slotproof export instance.json --format lp > model.lp
  slotproof export instance.json --format mps --formulation slot > model.mps
  slotproof export instance.json --format minizinc > model.mzn
  slotproof export instance.json --format cnf --fits-in 40 > fits.cnf
  slotproof export instance.json --format lrat --proof bound.proof")]
pub struct Export {
    /// The instance, or - for standard input
    ///
    /// It may also be a network file that holds its demands, or a dataset with --record.
    file: PathBuf,
    /// What to print
    #[arg(long, value_name = "F", default_value = "lp")]
    format: ExportFormat,
    /// The result whose lightpaths are printed
    ///
    /// It may also be a lightpath table. For a record of a dataset, the record's own result is used unless you give
    /// this.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["proof", "capacity", "cost"])]
    result: Option<PathBuf>,
    /// Which of the two integer programs to use
    #[arg(long, value_name = "F", default_value = "auto", value_parser = formulations())]
    formulation: Formulation,
    /// Print the formula that asks whether the demands fit in N slots
    #[arg(long = "fits-in", alias = "capacity", value_name = "N", conflicts_with = "proof")]
    capacity: Option<u64>,
    /// Print the formula that asks whether an allocation costs at most N, under the instance's objective
    #[arg(long, value_name = "N", conflicts_with_all = ["proof", "capacity"])]
    cost: Option<u64>,
    /// Print a clause proof from this proof file, or with --format cnf the formula that it refutes
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Which of that file's clause proofs to print, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0)]
    part: u64,
    /// Pick one record of a dataset by its index. In another file of JSON lines, pick this line, counted from 0
    #[arg(long, visible_alias = "index", value_name = "N")]
    record: Option<u64>,
    #[command(flatten)]
    routing: RoutingChoices,
}

impl Export {
    pub fn run(self) -> Result<Exit> {
        match self.format {
            ExportFormat::Lightpaths | ExportFormat::GnpyServices => self.print_lightpaths(),
            _ if self.result.is_some() => bail!("--result goes with --format lightpaths or gnpy-services"),
            _ => self.print_model(),
        }
    }

    fn print_lightpaths(self) -> Result<Exit> {
        ensure!(
            self.result.is_some() || self.record.is_some(),
            "lightpaths are those of a result: give --result, or --record for a dataset"
        );
        ensure!(
            self.proof.is_none() && self.capacity.or(self.cost).is_none(),
            "--proof, --fits-in and --cost do not go with lightpaths"
        );
        let terminal = Terminal::default();
        let reading = self.routing.reading();
        let Answered { mapped, claim, .. } =
            answered(&self.file, self.result.as_deref(), self.record, &reading, &terminal)?;
        let label = Input::from(self.result.as_ref().unwrap_or(&self.file)).label();
        let table = match LightpathTable::new(&mapped.instance, mapped.map.as_ref(), &claim, &reading.hints) {
            Err(error) if error.is::<Violation>() => {
                note!("{label}: invalid: {error}");
                return Ok(Exit::Wrong);
            }
            table => table.context(label)?,
        };
        let text = match self.format {
            ExportFormat::Lightpaths => table.csv()?,
            _ => table.gnpy_services(&terminal).with_context(|| Input::from(&self.file).label())?,
        };
        print(text).map(|()| Exit::Done)
    }

    fn print_model(self) -> Result<Exit> {
        let reading = self.routing.reading();
        let label = Input::from(&self.file).label();
        let (Mapped { instance, .. }, line) = instance_in(&self.file, self.record, &reading, &Terminal::default())?;
        let model = |format| print(ilp::export(&instance, self.formulation, format).with_context(|| label.clone())?);
        match (self.format, self.capacity.or(self.cost), &self.proof) {
            (ExportFormat::Lp, None, None) => model(ModelFormat::Lp),
            (ExportFormat::Mps, None, None) => model(ModelFormat::Mps),
            (ExportFormat::Minizinc, None, None) => print(minizinc::model(&instance).context(label)?),
            (ExportFormat::Cnf, Some(cost), _) if self.cost.is_some() => {
                print(Cnf::within_cost(&instance, cost).context(label)?)
            }
            (ExportFormat::Cnf, Some(capacity), _) => print(Cnf::new(&instance, capacity).context(label)?),
            (ExportFormat::Lp | ExportFormat::Mps | ExportFormat::Minizinc, ..) | (_, Some(_), _) => {
                bail!("--fits-in and --cost go with --format cnf, and --proof with cnf, lrat or drat")
            }
            (format, None, proof) => {
                let (found, count) = match (proof, line.map(|line| line.proof()).transpose()?.flatten()) {
                    (Some(path), _) => {
                        clause_proof(&instance, open(path)?, self.part).with_context(|| path.display().to_string())?
                    }
                    (None, Some(own)) => clause_proof(&instance, &own[..], self.part).context(label)?,
                    (None, None) => {
                        bail!("--format cnf needs --fits-in, --cost or --proof, and lrat and drat need --proof")
                    }
                };
                if count > 1 {
                    note!("this is clause proof {} of {count}; --part picks another", self.part);
                }
                match format {
                    ExportFormat::Cnf => print(found.cnf),
                    ExportFormat::Lrat => print(found.lrat),
                    _ => print(drat(&found.lrat)),
                }
            }
        }
        .map(|()| Exit::Done)
    }
}
