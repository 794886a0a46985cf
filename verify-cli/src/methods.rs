//! The methods of both libraries under one name and one call.

use crate::args::one_of;
use anyhow::Result;
use clap::ValueEnum;
use clap::builder::TypedValueParser;
use solver_core::{Instance, Options, Outcome};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Formulation {
    /// Whichever suits the instance
    #[default]
    Auto,
    /// A binary for each demand and start
    Slot,
    /// A start for each demand, and a binary for each conflicting pair
    Ordering,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Core(solver_core::Method),
    Ilp(Formulation),
}

impl Method {
    pub const LFF: Self = Self::Core(solver_core::Method::Lff);
    pub const RSAP_PAPER: Self = Self::Core(solver_core::Method::RsapPaper);
    pub const RSAP: Self = Self::Core(solver_core::Method::Rsap);
    pub const AUTO: Self = Self::Core(solver_core::Method::Auto);

    pub fn all() -> impl Iterator<Item = Self> {
        let core = solver_core::Method::ALL.iter().copied().map(Self::Core);
        core.chain(Formulation::value_variants().iter().copied().map(Self::Ilp))
    }

    pub fn parser() -> impl TypedValueParser<Value = Self> {
        one_of(Self::all().map(|method| (method.name(), method)))
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Core(method) => method.name(),
            Self::Ilp(Formulation::Auto) => "ilp",
            Self::Ilp(Formulation::Slot) => "ilp-slot",
            Self::Ilp(Formulation::Ordering) => "ilp-ordering",
        }
    }

    pub fn solve(self, instance: &Instance, options: &Options) -> Result<Outcome> {
        match self {
            Self::Core(method) => Ok(solver_core::solve(instance, method, options)?),
            Self::Ilp(formulation) => ilp::solve(instance, formulation, options),
        }
    }
}

/// Whether a method gave an answer that the checker refused.
pub fn rejected_by_checker(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(solver_core::Error::Rejected { .. }))
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum ModelFormat {
    /// CPLEX LP
    Lp,
    /// Free MPS
    Mps,
}

#[cfg(feature = "ilp")]
pub mod ilp {
    use super::{Formulation, Instance, ModelFormat, Options, Outcome, Result};
    use solver_ilp::{Error, FileFormat};

    pub fn require() -> Result<()> {
        Ok(())
    }

    pub fn solve(instance: &Instance, formulation: Formulation, options: &Options) -> Result<Outcome> {
        solver_ilp::solve(instance, convert(formulation), options).map_err(|error| match error {
            Error::Core(error) => error.into(),
            other => other.into(),
        })
    }

    pub fn export(instance: &Instance, formulation: Formulation, format: ModelFormat) -> Result<String> {
        let format = match format {
            ModelFormat::Lp => FileFormat::Lp,
            ModelFormat::Mps => FileFormat::Mps,
        };
        Ok(solver_ilp::export(instance, convert(formulation), format)?)
    }

    fn convert(formulation: Formulation) -> solver_ilp::Formulation {
        match formulation {
            Formulation::Auto => solver_ilp::Formulation::Auto,
            Formulation::Slot => solver_ilp::Formulation::Slot,
            Formulation::Ordering => solver_ilp::Formulation::Ordering,
        }
    }
}

#[cfg(not(feature = "ilp"))]
pub mod ilp {
    use super::{Formulation, Instance, ModelFormat, Options, Outcome, Result};

    const MISSING: &str = "this build has no ILP; build slotproof with its default feature `ilp`";

    pub fn require() -> Result<()> {
        anyhow::bail!(MISSING)
    }

    pub fn solve(_: &Instance, _: Formulation, _: &Options) -> Result<Outcome> {
        anyhow::bail!(MISSING)
    }

    pub fn export(_: &Instance, _: Formulation, _: ModelFormat) -> Result<String> {
        anyhow::bail!(MISSING)
    }
}
