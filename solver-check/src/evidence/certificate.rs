//! The certificates that a result can hold.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::counting::{check_clique, check_crowd, pairs_used, slots_needed};
use super::pins::top_of_pins;
use super::weighted::{Resource, Weighted};
use super::weights;
use crate::{Bound, Instance, Name, Objective, Options, Violation};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What backs a lower bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Certificate {
    /// The demands on one link fill that many slots.
    Link {
        /// The link.
        link: Name,
    },
    /// Demands that conflict in pairs fill that many slots.
    Clique {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// Demands that alone need that many slots. Checking this takes an exact solver.
    Core {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// In one slot, 2k + 1 links hold at most k pairs of them, and each demand takes the pairs that it uses.
    #[non_exhaustive]
    OddSet {
        /// The links.
        links: Vec<Name>,
    },
    /// A rank inequality: of these demands only a few can use one slot.
    #[non_exhaustive]
    Crowd {
        /// Their ids.
        demands: Vec<Name>,
        /// How many times each of them counts. Once each, if this is empty.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        counts: Vec<u32>,
        /// The most that the demands in one slot count for.
        per_slot: u32,
        /// The links on which their conflicts show that. All links, if this is empty.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        links: Vec<Name>,
    },
    /// At these weights, the demands' cheapest routes cost more than a narrower band, or a lower cost, is worth.
    #[non_exhaustive]
    Weights {
        /// The links and cliques that have a weight.
        weights: Vec<Weighted>,
        /// The weights speak only of allocations within this many slots.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        within: Option<u64>,
    },
    /// Pinned demands that end that high, or that clash with each other, with occupied slots or with the band.
    #[non_exhaustive]
    Pins {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// The solver's word only. A kind that this release does not know reads as this.
    #[serde(other)]
    Search,
}

/// What a certificate shows without a solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// No allocation costs less than this, which [`Bound::from_number`] reads. By default the cost is the makespan.
    Bound(u64),
    /// The optimum of this part of the instance is a lower bound.
    Core(Box<Instance>),
    /// There is nothing to check.
    None,
    /// Checking reached a limit or was interrupted, for this reason. The certificate may still be true.
    Undecided(String),
}

impl Certificate {
    #[doc(hidden)]
    pub fn odd_set(links: Vec<Name>) -> Self {
        Self::OddSet { links }
    }

    #[doc(hidden)]
    pub fn crowd(demands: Vec<Name>, counts: Vec<u32>, per_slot: u32, links: Vec<Name>) -> Self {
        Self::Crowd { demands, counts, per_slot, links }
    }

    #[doc(hidden)]
    pub fn weights(weights: Vec<Weighted>, within: Option<u64>) -> Self {
        Self::Weights { weights, within }
    }

    #[doc(hidden)]
    pub fn pins(demands: Vec<Name>) -> Self {
        Self::Pins { demands }
    }

    /// The `kind` in a result file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Link { .. } => "link",
            Self::Clique { .. } => "clique",
            Self::Core { .. } => "core",
            Self::OddSet { .. } => "odd-set",
            Self::Crowd { .. } => "crowd",
            Self::Weights { .. } => "weights",
            Self::Pins { .. } => "pins",
            Self::Search => "search",
        }
    }

    /// The demands that it speaks of, as indices into [`Instance::demands`]. Weights speak of none in particular.
    pub fn members(&self, instance: &Instance) -> Result<Vec<usize>, Violation> {
        match self {
            Self::Link { link } => match instance.links().iter().position(|name| name == link) {
                Some(index) => Ok(instance.users()[index].clone()),
                None => Err(Violation::UnknownLink(link.clone())),
            },
            Self::Clique { demands }
            | Self::Core { demands }
            | Self::Crowd { demands, .. }
            | Self::Pins { demands } => instance.indices_of(demands),
            Self::OddSet { links } => {
                Ok(pairs_used(instance, &link_set(instance, links)?).into_iter().map(|member| member.0).collect())
            }
            Self::Weights { .. } | Self::Search => Ok(Vec::new()),
        }
    }

    /// Checks it against the instance alone, and that it reaches `claimed` where no solver is needed to tell.
    /// It takes at most [`CHECK_TIME_LIMIT`](crate::CHECK_TIME_LIMIT).
    pub fn check(&self, instance: &Instance, claimed: u64) -> Result<Evidence, Violation> {
        verdict(self.confirm(instance, claimed, &Allowance::default()))
    }

    /// Like [`check`](Self::check), within the time limit of `options` and until its interrupt.
    pub fn check_within(&self, instance: &Instance, claimed: u64, options: &Options) -> Result<Evidence, Violation> {
        verdict(self.confirm(instance, claimed, &Allowance::new(options)))
    }

    pub(super) fn confirm(&self, instance: &Instance, claimed: u64, allowance: &Allowance) -> Checked<Evidence> {
        let members = self.members(instance)?;
        let supported = match self {
            Self::Search => return Ok(Evidence::None),
            Self::Core { .. } => return Ok(Evidence::Core(Box::new(instance.part(&members)))),
            Self::Weights { within: Some(_), .. } if instance.objective() != Objective::Makespan => {
                return Err(Unconfirmed::bad("\"within\" goes with the objective makespan only"));
            }
            Self::Weights { weights, within } => weights::bound(&Case::whole(instance, *within), weights, allowance)?,
            _ => match self.least_makespan(instance, members, allowance)? {
                Some(slots) => Bound::from_makespan(slots, instance),
                None => Bound::Infeasible,
            },
        };
        if supported < Bound::from_number(claimed, instance) {
            return Err(Violation::WeakCertificate { supported: supported.to_number(instance), claimed }.into());
        }
        Ok(Evidence::Bound(supported.to_number(instance)))
    }

    /// What a certificate that counts slots shows, whatever the objective. `None` if no makespan is enough.
    fn least_makespan(&self, instance: &Instance, members: Vec<usize>, allowance: &Allowance) -> Checked<Option<u64>> {
        if let Some(&d) = members.iter().find(|&&d| instance.may_block(d)) {
            return Err(Unconfirmed::bad(format!("demand \"{}\" may be blocked", instance.demands()[d].id)));
        }
        Ok(Some(match self {
            Self::Clique { .. } => {
                check_clique(instance, &members, allowance)?;
                instance.stack_height(&members)
            }
            Self::OddSet { links } => {
                let links = link_set(instance, links)?;
                slots_needed(instance, &pairs_used(instance, &links), links.len() as u64 / 2)
            }
            Self::Crowd { counts, per_slot, links, .. } => {
                if !counts.is_empty() && counts.len() != members.len() {
                    return Err(Unconfirmed::bad("the crowd needs one count for each demand"));
                }
                let counts = counts.iter().map(|&count| count.into()).chain(std::iter::repeat(1));
                let members: Vec<(usize, u64)> = members.into_iter().zip(counts).collect();
                check_crowd(instance, &members, (*per_slot).into(), &link_set(instance, links)?, allowance)?;
                slots_needed(instance, &members, (*per_slot).into())
            }
            Self::Pins { .. } => return top_of_pins(instance, &members),
            _ => instance.stack_height(&members),
        }))
    }

    /// The certificate of the load bound.
    pub fn of_load_bound(instance: &Instance) -> Self {
        let widest = instance.widest_served();
        let high_enough =
            |&link: &usize| Some(instance.stack_height(&instance.users()[link])) >= widest.map(|d| d.slots);
        match instance.busiest_link().filter(high_enough) {
            Some(link) => Self::Link { link: instance.links()[link].clone() },
            None => Self::Clique { demands: widest.map(|demand| demand.id.clone()).into_iter().collect() },
        }
    }

    /// Whether it shows no more than that some link must carry this load, even if demands could be split.
    pub fn counts_load_only(&self) -> bool {
        let plain = |weighted: &Weighted| {
            let is_whole = weighted.rounding.is_none() && weighted.slot.is_none();
            is_whole && matches!(weighted.resource, Resource::Link(_) | Resource::Cost(_))
        };
        match self {
            Self::Link { .. } => true,
            Self::Clique { demands } => demands.len() < 2,
            Self::Weights { weights, .. } => weights.iter().all(plain),
            _ => false,
        }
    }
}

fn verdict(checked: Checked<Evidence>) -> Result<Evidence, Violation> {
    match checked {
        Ok(evidence) => Ok(evidence),
        Err(Unconfirmed::Wrong(violation)) => Err(violation),
        Err(Unconfirmed::Undecided(cause)) => Ok(Evidence::Undecided(cause)),
    }
}

fn link_set(instance: &Instance, names: &[Name]) -> Result<BTreeSet<usize>, Violation> {
    let index_of = instance.link_numbers();
    names.iter().map(|name| index_of.get(name).copied().ok_or_else(|| Violation::UnknownLink(name.clone()))).collect()
}
