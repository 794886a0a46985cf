//! A case: the choices of routes in which some demands use certain links and avoid others.

use crate::search::engine::menu::{Menu, Route, holds};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    pub demand: u32,
    pub link: u32,
    pub uses: bool,
}

impl Decision {
    pub fn opposite(self) -> Self {
        Self { uses: !self.uses, ..self }
    }
}

#[derive(Clone, Default)]
pub(super) struct Restrictions {
    pub used: Vec<u32>,
    pub avoided: Vec<u32>,
}

impl Restrictions {
    pub fn is_empty(&self) -> bool {
        self.used.is_empty() && self.avoided.is_empty()
    }

    pub fn allow(&self, route: &Route) -> bool {
        holds(&route.links, &self.used) && !self.avoided.iter().any(|link| route.links.contains(link))
    }

    pub fn add(&mut self, Decision { link, uses, .. }: Decision) {
        if uses { &mut self.used } else { &mut self.avoided }.push(link);
    }

    pub fn remove(&mut self, Decision { link, uses, .. }: Decision) {
        if uses { &mut self.used } else { &mut self.avoided }.retain(|&other| other != link);
    }

    /// A decision towards `route`, unless demand `d` already has its links and its width whatever it chooses.
    pub fn towards(&self, menu: &Menu, d: usize, route: &Route) -> Option<Decision> {
        let decision = |&link: &u32| Decision { demand: d as u32, link, uses: route.links.contains(&link) };
        if menu.ends[d].is_some() {
            return route.links.iter().find(|link| !self.used.contains(link)).map(decision);
        }
        let others = || menu.routes[d].iter().filter(|other| self.allow(other));
        let lacking = |link: &&u32| others().filter(|other| !other.links.contains(link)).count();
        let missed = route.links.iter().max_by_key(lacking).filter(|link| lacking(link) > 0);
        let narrower = || others().filter(|other| other.width < route.width).flat_map(|other| &other.links[..]);
        missed.or_else(|| narrower().find(|link| !route.links.contains(link))).map(decision)
    }
}
