//! Where the demands come from.

use super::Input;
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use solver_check::internal::setting;
use solver_check::message;
use solver_inputs::{Format, Hints, Sizes};

/// One of the paper's mixes of 10, 40, 100, 400 and 1,000 Gb/s.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mix {
    /// Each rate alike.
    Uniform,
    /// Skewed to low rates.
    Low,
    /// Skewed to high rates.
    High,
}

impl Mix {
    pub(crate) fn sizes(self) -> Sizes {
        match self {
            Self::Uniform => Sizes::uniform(),
            Self::Low => Sizes::low(),
            Self::High => Sizes::high(),
        }
    }
}

/// The sizes of random demands. With nothing set, they are the uniform mix.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TrafficChoices {
    /// One of the paper's mixes.
    pub mix: Option<Mix>,
    /// A weight for each rate.
    pub weights: Vec<f64>,
    /// Rates in Gb/s in place of the paper's five.
    pub rates: Vec<f64>,
    /// The least and the greatest width in slots.
    pub widths: Option<(u64, u64)>,
}

impl TrafficChoices {
    /// `None` if nothing is set.
    pub(crate) fn sizes(&self) -> Result<Option<Sizes>> {
        Ok(Some(match (self.mix, self.widths, &self.rates[..], &self.weights[..]) {
            (None, None, [], []) => return Ok(None),
            (Some(mix), None, [], []) => mix.sizes(),
            (None, Some((low, high)), [], []) => Sizes::Widths(low, high),
            (None, None, [], weights) => Sizes::paper_rates(weights.try_into().ok().context(message!(
                "{} needs five numbers, or one for each of {}",
                setting("weights"),
                setting("rates")
            ))?),
            (None, None, rates, []) => Sizes::Rates(rates.iter().map(|&rate| (rate, 1.0)).collect()),
            (None, None, rates, weights) => {
                ensure!(
                    rates.len() == weights.len(),
                    message!("{} needs one number for each of {}", setting("weights"), setting("rates"))
                );
                Sizes::Rates(rates.iter().copied().zip(weights.iter().copied()).collect())
            }
            _ => bail!("give a mix, or widths, or rates and weights, and not several of these"),
        }))
    }
}

/// The demands to route. With nothing set, they are the network file's own, or else random.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Traffic {
    /// A demand list, a traffic matrix or service requests.
    pub demands: Option<Input>,
    /// The format of `demands`. With `None`, the reader detects the format from the content.
    pub demands_format: Option<Format>,
    /// What the user says about the layout, the columns and the unit of `demands`.
    pub demands_hints: Hints,
    /// The sizes of one random demand for each pair of nodes.
    pub sizes: TrafficChoices,
    /// The seed of the random demands.
    pub seed: u64,
}
