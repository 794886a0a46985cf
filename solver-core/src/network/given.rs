//! Validates the routes that a user supplies.

use super::node_finder::NodeFinder;
use super::paths::{Path, Paths};
use super::topology::Network;
use super::traffic::GivenRoute;
use std::collections::HashSet;

pub(crate) struct Validator<'a> {
    pub network: &'a Network,
    pub paths: &'a Paths<'a>,
    pub nodes: &'a NodeFinder<'a>,
}

impl Validator<'_> {
    /// Whether a hop is only a wish, and for something that the network does not have.
    pub fn drops(&self, (name, loose): &(String, bool)) -> bool {
        *loose && self.nodes.find(name).is_err() && !self.paths.arcs.iter().any(|arc| arc.aliases.contains(name))
    }

    /// The arcs of a route from `source` to `target`, or what is wrong with it.
    pub fn follow(&self, route: &GivenRoute, [source, target]: [usize; 2]) -> Result<Path, String> {
        let mut walk = Walk { validator: self, at: source, path: Vec::new() };
        match route {
            GivenRoute::Nodes(names) => {
                if names.first().map(|first| self.nodes.find(first)).transpose()? != Some(source) {
                    return Err("its route does not start at its source".into());
                }
                names[1..].iter().try_for_each(|name| walk.step_to(self.nodes.find(name)?))?;
            }
            GivenRoute::Links(names) => names.iter().try_for_each(|name| walk.step_along(name))?,
            GivenRoute::Via(names) => {
                names.iter().filter(|hop| !self.drops(hop)).try_for_each(|(name, _)| walk.pass(name))?;
                walk.travel_to(target)?;
            }
        }
        let mut seen = HashSet::new();
        if walk.at != target {
            Err(format!("its route ends at {:?}, not at its target", self.network.name(walk.at)))
        } else if let Some(&arc) = walk.path.iter().find(|&&arc| !seen.insert(self.paths.arcs[arc].spectrum)) {
            Err(format!("its route uses link {:?} twice", self.paths.arcs[arc].aliases[0]))
        } else {
            Ok(walk.path)
        }
    }
}

struct Walk<'a> {
    validator: &'a Validator<'a>,
    at: usize,
    path: Path,
}

impl Walk<'_> {
    fn here(&self) -> &str {
        self.validator.network.name(self.at)
    }

    fn take(&mut self, arc: usize) {
        self.path.push(arc);
        self.at = self.validator.paths.arcs[arc].to;
    }

    fn step_to(&mut self, node: usize) -> Result<(), String> {
        let Validator { paths, network, .. } = self.validator;
        let joining: Vec<usize> =
            paths.leaving[self.at].iter().copied().filter(|&arc| paths.arcs[arc].to == node).collect();
        match joining[..] {
            [arc] => self.take(arc),
            [] => {
                return Err(format!(
                    "its route needs a link from {:?} to {:?}, and there is none",
                    self.here(),
                    network.name(node)
                ));
            }
            _ => {
                return Err(format!(
                    "parallel fibres join {:?} and {:?}: give the route as links",
                    self.here(),
                    network.name(node)
                ));
            }
        }
        Ok(())
    }

    fn step_along(&mut self, name: &str) -> Result<(), String> {
        let paths = self.validator.paths;
        let named =
            paths.leaving[self.at].iter().find(|&&arc| paths.arcs[arc].aliases.iter().any(|alias| alias == name));
        self.take(
            *named.ok_or_else(|| format!("its route has link {name:?}, but no such link leaves {:?}", self.here()))?,
        );
        Ok(())
    }

    fn travel_to(&mut self, node: usize) -> Result<(), String> {
        let Validator { paths, network, .. } = self.validator;
        let leg = paths.towards(node).shortest(self.at);
        leg.ok_or_else(|| format!("no path leads from {:?} to {:?}", self.here(), network.name(node)))?
            .into_iter()
            .for_each(|arc| self.take(arc));
        Ok(())
    }

    fn pass(&mut self, name: &str) -> Result<(), String> {
        let arcs = self.validator.paths.arcs;
        match arcs.iter().position(|arc| arc.aliases.iter().any(|alias| alias == name)) {
            Some(arc) if self.path.last() == Some(&arc) => {}
            Some(arc) => {
                self.travel_to(arcs[arc].from)?;
                self.take(arc);
            }
            None => self.travel_to(self.validator.nodes.find(name)?)?,
        }
        Ok(())
    }
}
