//! The methods of both libraries under one name and one call.

use anyhow::{Context, Result};
use solver_core::{Conditions, Instance, Options, Outcome};

/// Which integer program to build.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Formulation {
    /// Whichever suits the instance.
    #[default]
    Auto,
    /// A binary for each demand and start.
    Slot,
    /// A start for each demand, and a binary for each conflicting pair.
    Ordering,
}

/// One of Slotproof's own methods. It parses from its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A method of `solver-core`.
    Core(solver_core::Method),
    /// An integer program on HiGHS.
    Ilp(Formulation),
}

impl Default for Method {
    fn default() -> Self {
        Self::AUTO
    }
}

impl std::str::FromStr for Method {
    type Err = anyhow::Error;

    fn from_str(name: &str) -> Result<Self> {
        let names = || Self::all().map(Self::name).collect::<Vec<_>>().join(", ");
        Self::all()
            .find(|method| method.name() == name)
            .with_context(|| format!("the method {name:?} is none of {}", names()))
    }
}

impl<'de> serde::Deserialize<'de> for Method {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}

impl Method {
    pub(crate) const LFF: Self = Self::Core(solver_core::Method::Lff);
    pub(crate) const RSAP_PAPER: Self = Self::Core(solver_core::Method::RsapPaper);
    pub(crate) const RSAP: Self = Self::Core(solver_core::Method::Rsap);
    pub(crate) const AUTO: Self = Self::Core(solver_core::Method::Auto);
    pub(crate) const SAT: Self = Self::Core(solver_core::Method::Sat);

    /// With those that this build lacks, so that asking for one gets a clear answer.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        let core = solver_core::Method::ALL.iter().copied().map(Self::Core).filter(|&method| method != Self::SAT);
        core.chain([Self::SAT]).chain([Formulation::Auto, Formulation::Slot, Formulation::Ordering].map(Self::Ilp))
    }

    /// Fails if this build lacks it.
    pub(crate) fn require(self) -> Result<()> {
        match self {
            Self::Core(_) => {
                self.solve(&Instance::under(Vec::new(), Conditions::default())?, &Options::default()).map(drop)
            }
            Self::Ilp(_) => ilp::require(),
        }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Core(method) => method.name(),
            Self::Ilp(Formulation::Auto) => "ilp",
            Self::Ilp(Formulation::Slot) => "ilp-slot",
            Self::Ilp(Formulation::Ordering) => "ilp-ordering",
        }
    }

    pub(crate) fn solve(self, instance: &Instance, options: &Options) -> Result<Outcome> {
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

#[derive(Clone, Copy, Debug)]
pub enum ModelFormat {
    Lp,
    Mps,
}

#[cfg(feature = "ilp")]
pub mod ilp {
    use super::{Formulation, Instance, ModelFormat, Options, Outcome, Result};
    pub use solver_ilp::wait_until_idle;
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

    pub fn wait_until_idle(_: &Options) {}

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
