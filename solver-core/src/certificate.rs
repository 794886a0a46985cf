use crate::{Instance, Name, Violation};
use serde::{Deserialize, Serialize};

/// What backs a lower bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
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
    /// The solver's word only. A kind that this release does not know reads as this.
    #[serde(other)]
    Search,
}

/// What a certificate shows without a solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// No allocation has a makespan under this.
    Bound(u64),
    /// The optimum of this part of the instance is a lower bound.
    Core(Box<Instance>),
    /// There is nothing to check.
    None,
}

impl Certificate {
    /// The `kind` in a result file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Link { .. } => "link",
            Self::Clique { .. } => "clique",
            Self::Core { .. } => "core",
            Self::Search => "search",
        }
    }

    /// The demands that it speaks of, as indices into [`Instance::demands`].
    pub fn members(&self, instance: &Instance) -> Result<Vec<usize>, Violation> {
        match self {
            Self::Link { link } => match instance.links().iter().position(|name| name == link) {
                Some(index) => Ok(instance.users()[index].clone()),
                None => Err(Violation::UnknownLink(link.clone())),
            },
            Self::Clique { demands } | Self::Core { demands } => distinct_indices(instance, demands),
            Self::Search => Ok(Vec::new()),
        }
    }

    /// Checks it against the instance alone, and that it reaches `claimed` where no solver is needed to tell.
    pub fn check(&self, instance: &Instance, claimed: u64) -> Result<Evidence, Violation> {
        let members = self.members(instance)?;
        match self {
            Self::Search => return Ok(Evidence::None),
            Self::Core { .. } => {
                let demands = members.iter().map(|&d| instance.demands()[d].clone()).collect();
                let core = Instance::new(demands, instance.guard_slots()).expect("part of a valid instance is valid");
                return Ok(Evidence::Core(Box::new(core)));
            }
            Self::Clique { .. } => check_pairs_conflict(instance, &members)?,
            Self::Link { .. } => {}
        }
        match instance.stack_height(&members) {
            supported if supported < claimed => Err(Violation::WeakCertificate { supported, claimed }),
            supported => Ok(Evidence::Bound(supported)),
        }
    }

    /// The certificate of the load bound.
    pub fn of_load_bound(instance: &Instance) -> Self {
        match instance.busiest_link() {
            Some(link) => Self::Link { link: instance.links()[link].clone() },
            None => Self::Clique { demands: Vec::new() },
        }
    }
}

pub(crate) fn distinct_indices<'a>(
    instance: &Instance,
    ids: impl IntoIterator<Item = &'a Name>,
) -> Result<Vec<usize>, Violation> {
    let index_by_id = instance.index_by_id();
    let mut seen = vec![false; instance.demands().len()];
    let look_up = |id: &Name| match index_by_id.get(id) {
        None => Err(Violation::UnknownDemand(id.clone())),
        Some(&index) if std::mem::replace(&mut seen[index], true) => Err(Violation::RepeatedDemand(id.clone())),
        Some(&index) => Ok(index),
    };
    ids.into_iter().map(look_up).collect()
}

/// Tests each member against 64 others at once: a clique can have 10,000 members.
fn check_pairs_conflict(instance: &Instance, members: &[usize]) -> Result<(), Violation> {
    let routes = instance.routes();
    let mut batch_on_link = vec![0_u64; instance.links().len()];
    for (number, batch) in members.chunks(64).enumerate() {
        batch_on_link.fill(0);
        for (bit, &d) in batch.iter().enumerate() {
            routes[d].iter().for_each(|&link| batch_on_link[link] |= 1 << bit);
        }
        for &d in &members[number * 64..] {
            let met = routes[d].iter().fold(0, |met, &link| met | batch_on_link[link]);
            if let Some(&stranger) = batch.get(met.trailing_ones() as usize) {
                let id = |d: usize| instance.demands()[d].id.clone();
                return Err(Violation::NotAClique(id(d), id(stranger)));
            }
        }
    }
    Ok(())
}
