use crate::args::{RoutingArgs, RunArgs};
use crate::compare::paper;
use crate::compare::report::{FILES, ROWS_FILE, Report, Setup};
use crate::compare::runs::{Contender, Row, rows_of};
use crate::corpus::Corpus;
use crate::exit::Exit;
use crate::methods::{Method, ilp};
use crate::output::{check_free, note, print, printable};
use crate::{input, interrupt, progress};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::fs::File;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof compare instances/ --methods lff,rsap,ilp --out results
  slotproof compare dataset.jsonl --methods auto --solver 'mine=./solver {} {time}' --out results
  slotproof compare --paper --count 10 --time-limit 1 --out table6")]
pub struct Compare {
    /// Files, folders or datasets
    #[arg(required_unless_present = "paper", conflicts_with = "paper")]
    paths: Vec<PathBuf>,
    /// ff, lff, rsap-paper, rsap, auto, ilp, ilp-slot, ilp-ordering [default: lff,rsap,ilp]
    #[arg(long, value_name = "M,…", value_delimiter = ',')]
    methods: Vec<String>,
    /// An outside solver; {} is the instance file, and {time} and {threads} are the limits
    #[arg(long, value_name = "NAME=CMD", value_parser = named_solver)]
    solver: Vec<Contender>,
    /// Repeat the paper's Table 6, by default with lff, rsap-paper and rsap
    #[arg(long)]
    paper: bool,
    /// Instances for each of the paper's three mixes [default: 100]
    #[arg(long, value_name = "N", conflicts_with = "paths", value_parser = clap::value_parser!(u32).range(1..))]
    count: Option<u32>,
    /// The shift of the geometric mean, in seconds
    #[arg(long, value_name = "S", default_value = "0.01", value_parser = crate::args::seconds)]
    shift: std::time::Duration,
    /// The folder for the tables and the report
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Overwrite earlier results in that folder
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

/// Splits at the first `=` that does not start the text, so that a name may start with one.
fn named_solver(text: &str) -> Result<Contender, String> {
    let at = text.match_indices('=').map(|found| found.0).find(|&at| at > 0 && !text[..at].contains("{}"));
    let (name, command) = text.split_at(at.ok_or("NAME=CMD is needed, as in 'mine=./solver {}'")?);
    Ok(Contender::Outside { name: name.into(), solver: command[1..].parse()? })
}

impl Compare {
    pub fn run(self) -> Result<Exit> {
        let contenders = self.contenders()?;
        let (corpus, inputs) = if self.paper {
            ensure!(self.routing.choices == Default::default(), "routing flags do not apply to --paper");
            let per_mix = self.count.unwrap_or(100);
            (
                paper::corpus(per_mix.into(), self.run.seed),
                vec![format!("{per_mix} on NSFNet for each of the paper's three mixes")],
            )
        } else {
            (Corpus::of(&self.paths, &self.routing), self.paths.iter().map(|path| input::label(path)).collect())
        };
        let mut csv = self.out.as_deref().map(|folder| RowFile::create(folder, self.force)).transpose()?;
        let options = self.run.options();
        let (mut rows, mut unreadable) = (Vec::new(), Vec::new());
        let bar = progress::bar(corpus.size);
        for case in corpus.cases.take_while(|_| !interrupt::requested()) {
            match case.instance {
                Ok(instance) => {
                    let announce = |method: &str| bar.set_message(printable(&format!("{method} on {}", case.label)));
                    let finished = rows_of(&case.label, &instance, &contenders, &options, announce)?;
                    csv.iter_mut().try_for_each(|csv| csv.append(&finished))?;
                    rows.extend(finished);
                }
                Err(error) => unreadable.push(format!("{error:#}")),
            }
            bar.inc(1);
        }
        bar.finish_and_clear();

        let reasons = [
            (rows.iter().any(|row| row.flagged), Exit::Wrong),
            (!unreadable.is_empty(), Exit::BadInput),
            (interrupt::requested(), Exit::Undecided),
        ];
        let setup = Setup::new(inputs, &contenders, &options, self.shift.as_secs_f64());
        let report = Report::new(setup, rows, unreadable, self.paper, interrupt::requested());
        if let Some(folder) = &self.out {
            report.write(folder)?;
            note!("wrote {ROWS_FILE}, {} in {}", FILES.join(", "), folder.display());
        }
        report.warnings().iter().for_each(|warning| note!("{warning}"));
        print(&report.text())?;
        Ok(reasons.into_iter().find(|reason| reason.0).map_or(Exit::Done, |reason| reason.1))
    }

    fn contenders(&self) -> Result<Vec<Contender>> {
        let defaults = if self.paper {
            [Method::LFF, Method::RSAP_PAPER, Method::RSAP]
        } else {
            [Method::LFF, Method::RSAP, Method::Ilp(Default::default())]
        };
        let mut contenders: Vec<Contender> =
            defaults.into_iter().filter(|_| self.methods.is_empty()).map(Contender::Own).collect();
        for name in &self.methods {
            match Method::all().find(|method| method.name() == name) {
                Some(method) => contenders.push(Contender::Own(method)),
                None if self.solver.iter().any(|solver| solver.name() == name) => {}
                None => bail!(
                    "--methods: {name:?} is no --solver and none of {}",
                    Method::all().map(Method::name).collect::<Vec<_>>().join(", ")
                ),
            }
        }
        contenders.extend(self.solver.iter().cloned());
        let mut names = HashSet::new();
        for contender in &contenders {
            ensure!(names.insert(contender.name()), "the method {:?} is named twice", contender.name());
            if matches!(contender, Contender::Own(Method::Ilp(_))) {
                ilp::require()?;
            }
        }
        Ok(contenders)
    }
}

/// `results.csv`, written as the run goes, so that even a kill keeps the finished instances.
struct RowFile {
    path: PathBuf,
    csv: csv::Writer<File>,
}

impl RowFile {
    fn create(folder: &Path, force: bool) -> Result<Self> {
        std::fs::create_dir_all(folder).with_context(|| format!("{}: cannot make the folder", folder.display()))?;
        FILES.iter().chain([&ROWS_FILE]).try_for_each(|name| check_free(&folder.join(name), force))?;
        let path = folder.join(ROWS_FILE);
        let mut csv = csv::Writer::from_path(&path).with_context(|| format!("{}: cannot write", path.display()))?;
        csv.write_record(Row::COLUMNS)?;
        Ok(Self { path, csv })
    }

    fn append(&mut self, rows: &[Row]) -> Result<()> {
        let written = rows
            .iter()
            .try_for_each(|row| self.csv.write_record(row.csv_cells()))
            .and_then(|()| Ok(self.csv.flush()?));
        written.with_context(|| format!("{}: cannot write", self.path.display()))
    }
}
