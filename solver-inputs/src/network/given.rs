//! Validates the routes that a user supplies.

use super::node_finder::NodeFinder;
use super::occupancy::Links;
use super::paths::{Path, Paths};
use super::topology::Network;
use super::traffic::{GivenRoute, Hop, HopKind};
use super::waypoints::{Waypoint, path_through};
use solver_check::{Message, Name, message};
use std::collections::HashSet;

pub(crate) struct Validator<'a> {
    pub network: &'a Network,
    pub paths: &'a Paths<'a>,
    pub nodes: &'a NodeFinder<'a>,
    /// Of the spectra.
    pub names: &'a [Name],
}

impl Validator<'_> {
    /// Whether a hop is only a wish, and for something that the network does not have.
    pub fn drops(&self, hop: &Hop) -> bool {
        hop.kind == HopKind::Loose && self.waypoint(hop).is_err()
    }

    /// `None` for an amplifier that GNPy's design has put in, which its network file lacks.
    fn waypoint(&self, Hop { name, kind }: &Hop) -> Result<Option<Waypoint>, Message> {
        let arc = |name: &str| self.paths.arcs.iter().position(|arc| arc.aliases.iter().any(|alias| alias == name));
        let known = arc(name).map_or_else(|| self.nodes.find(name).map(Waypoint::Node), |arc| Ok(Waypoint::Arc(arc)));
        match known {
            Err(_) if *kind == HopKind::Designed && name.to_lowercase().contains("edfa") => Ok(None),
            // The design cuts a long fibre into spans named `fibre_(1/3)` and so on.
            Err(cause) if *kind == HopKind::Designed => name
                .rsplit_once("_(")
                .and_then(|(fibre, _)| arc(fibre))
                .map(|arc| Some(Waypoint::Arc(arc)))
                .ok_or(cause),
            known => known.map(Some),
        }
    }

    /// The arcs of a route from `source` to `target`, or what is wrong with it.
    pub fn follow(&self, route: &GivenRoute, [source, target]: [usize; 2]) -> Result<Path, Message> {
        let mut walk = Walk { validator: self, at: source, path: Vec::new() };
        match route {
            GivenRoute::Nodes(names) => {
                if names.first().map(|first| self.nodes.find(first)).transpose()? != Some(source) {
                    return Err("its route does not start at its source".into());
                }
                names[1..].iter().try_for_each(|name| walk.step_to(self.nodes.find(name)?))?;
            }
            GivenRoute::Links(names) => names.iter().try_for_each(|name| walk.step_along(name))?,
            GivenRoute::Via(hops) => {
                let mut waypoints = Vec::new();
                for hop in hops.iter().filter(|hop| !self.drops(hop)) {
                    waypoints.extend(self.waypoint(hop)?);
                }
                waypoints.push(Waypoint::Node(target));
                waypoints.dedup();
                return Ok(path_through(self.paths, source, &waypoints)?);
            }
        }
        let mut seen = HashSet::new();
        if walk.at != target {
            Err(format!("its route ends at {:?}, not at its target", self.network.name(walk.at)).into())
        } else if let Some(&arc) = walk.path.iter().find(|&&arc| !seen.insert(self.paths.arcs[arc].spectrum)) {
            Err(format!("its route uses link {:?} twice", self.paths.arcs[arc].aliases[0]).into())
        } else {
            Ok(walk.path)
        }
    }
}

impl Links for Validator<'_> {
    fn names(&self) -> &[Name] {
        self.names
    }

    fn named(&self, name: &str) -> Vec<usize> {
        if let Some(own) = self.names.iter().position(|own| own.as_str() == name) {
            return vec![own];
        }
        let arcs = self.paths.arcs.iter().filter(|arc| arc.aliases.iter().any(|alias| alias == name));
        let mut spectra: Vec<usize> = arcs.map(|arc| arc.spectrum).collect();
        spectra.dedup();
        spectra
    }

    fn between(&self, [source, target]: &[String; 2]) -> Result<Vec<usize>, Message> {
        let source = self.nodes.find(source)?;
        let target = self.nodes.find(target)?;
        let arcs = self.paths.leaving[source].iter().map(|&arc| &self.paths.arcs[arc]);
        Ok(arcs.filter(|arc| arc.to == target).map(|arc| arc.spectrum).collect())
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

    fn step_to(&mut self, node: usize) -> Result<(), Message> {
        let Validator { paths, network, .. } = self.validator;
        let joining: Vec<usize> =
            paths.leaving[self.at].iter().copied().filter(|&arc| paths.arcs[arc].to == node).collect();
        let from = self.here();
        let to = network.name(node);
        match joining[..] {
            [arc] => self.take(arc),
            [] => return Err(message!("its route needs a link from {from:?} to {to:?}, and there is none")),
            _ => return Err(message!("parallel fibres join {from:?} and {to:?}: give the route as links")),
        }
        Ok(())
    }

    fn step_along(&mut self, name: &str) -> Result<(), Message> {
        let paths = self.validator.paths;
        let named =
            paths.leaving[self.at].iter().find(|&&arc| paths.arcs[arc].aliases.iter().any(|alias| alias == name));
        self.take(
            *named.ok_or_else(|| format!("its route has link {name:?}, but no such link leaves {:?}", self.here()))?,
        );
        Ok(())
    }
}
