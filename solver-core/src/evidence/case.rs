//! A case: the allocations in which some demands use certain links and avoid others.

use super::distinct_indices;
use crate::{Demand, Instance, Name, Violation};

#[derive(Clone, Default)]
pub(crate) struct Restrictions {
    pub used: Vec<usize>,
    pub avoided: Vec<usize>,
}

pub(crate) struct Case<'a> {
    pub instance: &'a Instance,
    /// For each demand.
    pub restrictions: Vec<Restrictions>,
    /// The splits that lead to it: the demand, the link, whether it is used, and whether the opposite is still to come.
    pub splits: Vec<(usize, usize, bool, bool)>,
}

impl<'a> Case<'a> {
    /// The case that holds each allocation.
    pub fn whole(instance: &'a Instance) -> Self {
        Self { instance, restrictions: vec![Restrictions::default(); instance.demands().len()], splits: Vec::new() }
    }

    /// The routes that demand `d` lists, and may take in this case.
    pub fn candidates(&self, d: usize) -> impl Iterator<Item = (u64, &[usize])> {
        let Restrictions { used, avoided } = &self.restrictions[d];
        self.instance.candidates(d).filter(|(_, links)| {
            used.iter().all(|link| links.contains(link)) && !avoided.iter().any(|link| links.contains(link))
        })
    }

    /// Goes into the first of two cases: that demand `d` uses `link`, or that it does not.
    pub fn split(&mut self, d: usize, link: usize, uses: bool) {
        self.links(d, uses).push(link);
        self.splits.push((d, link, uses, true));
    }

    /// Goes on to the opposite of the last split that has one left. Returns `false` if none has.
    pub fn close(&mut self) -> bool {
        while let Some((d, link, uses, open)) = self.splits.pop() {
            self.links(d, uses).pop();
            if open {
                self.links(d, !uses).push(link);
                self.splits.push((d, link, !uses, false));
                return true;
            }
        }
        false
    }

    fn links(&mut self, d: usize, uses: bool) -> &mut Vec<usize> {
        if uses { &mut self.restrictions[d].used } else { &mut self.restrictions[d].avoided }
    }

    /// These demands, each fixed to its least width and to the links that it is sure to use.
    /// Each allocation of the case holds one of this instance.
    pub fn sure_part(&self, ids: &[Name]) -> Result<Instance, Violation> {
        let fixed = |d: usize| {
            let (demand, mut links) = (&self.instance.demands()[d], self.restrictions[d].used.clone());
            links.extend(self.candidates(d).next().into_iter().flat_map(|first| first.1));
            links.retain(|link| self.candidates(d).all(|(_, route)| route.contains(link)));
            links.sort_unstable();
            links.dedup();
            let slots = self.candidates(d).map(|route| route.0).min().unwrap_or(demand.slots);
            Demand::new(demand.id.clone(), slots, links.into_iter().map(|link| self.instance.links()[link].clone()))
        };
        let demands = distinct_indices(self.instance, ids)?.into_iter().map(fixed).collect();
        let unsure = |_| Violation::BadCertificate("it names a demand that is not sure to use any link".into());
        Instance::new(demands, self.instance.guard_slots()).map_err(unsure)
    }
}
