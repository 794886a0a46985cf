//! Numbers links in order of first use, and turns routes into those numbers.

use super::Demand;
use crate::Name;
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub(super) enum RouteChoice {
    Fixed,
    Listed(Vec<Vec<usize>>),
    Free([usize; 2]),
}

#[derive(Default)]
pub(super) struct LinkIndex {
    numbers: HashMap<Name, usize>,
    pub names: Vec<Name>,
    /// For each link, the last route that had it.
    seen_in: Vec<usize>,
    routes: usize,
}

impl LinkIndex {
    pub fn number(&mut self, name: &mut Name) -> usize {
        let link = self.numbers.get(name).copied().unwrap_or_else(|| {
            self.numbers.insert(name.clone(), self.names.len());
            self.names.push(name.clone());
            self.seen_in.push(0);
            self.names.len() - 1
        });
        // Another solver must not take `7` and `"7"` for two links in a file that we write.
        name.spell_like(&self.names[link]);
        link
    }

    fn route(&mut self, names: &mut [Name]) -> Result<Vec<usize>, String> {
        self.routes += 1;
        let mut route = Vec::with_capacity(names.len());
        for name in names {
            let link = self.number(name);
            if std::mem::replace(&mut self.seen_in[link], self.routes) == self.routes {
                return Err(format!("link \"{name}\" is in the route twice"));
            }
            route.push(link);
        }
        Ok(route)
    }

    /// That of a link which has been numbered.
    pub fn number_of(&self, name: &Name) -> usize {
        self.numbers[name]
    }

    pub fn has(&self, name: &Name) -> bool {
        self.numbers.contains_key(name)
    }

    /// The links that a demand uses whatever it chooses, and the routes that it lists.
    pub fn demand(&mut self, demand: &mut Demand, may_block: bool) -> Result<(Vec<usize>, RouteChoice), String> {
        if demand.routes.is_empty() {
            let route = self.route(&mut demand.links)?;
            return Ok(if may_block {
                (Vec::new(), RouteChoice::Listed(vec![route]))
            } else {
                (route, RouteChoice::Fixed)
            });
        }
        let mut listed = Vec::new();
        let mut common = Vec::new();
        for (index, route) in demand.routes.iter_mut().enumerate() {
            listed.push(self.route(&mut route.links).map_err(|cause| format!("routes[{index}]: {cause}"))?);
            if index == 0 && !may_block {
                common.clone_from(&listed[0]);
            }
            common.retain(|&link| self.seen_in[link] == self.routes);
        }
        Ok((common, RouteChoice::Listed(listed)))
    }
}
