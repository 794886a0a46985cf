//! Validates the routes that a user supplies.

use super::fibres::Fibres;
use super::given_route::{GivenRoute, Hop, HopKind};
use super::node_finder::NodeFinder;
use super::occupancy::Links;
use super::paths::{Path, Paths};
use super::topology::Network;
use super::waypoints::{Waypoint, path_through};
use solver_check::{Message, Name, message};
use std::collections::HashSet;

pub(crate) struct Validator<'a> {
    pub network: &'a Network,
    pub paths: &'a Paths<'a>,
    pub nodes: &'a NodeFinder<'a>,
    pub fibres: &'a Fibres,
}

impl Validator<'_> {
    /// Whether a hop is only a wish, and for something that the network does not have.
    pub fn drops(&self, hop: &Hop) -> bool {
        hop.kind == HopKind::Loose && self.waypoints(hop).is_err()
    }

    /// What a hop may mean. An amplifier's site is on both directions of its link. An amplifier that GNPy's design has
    /// put in means nothing, since its network file lacks it.
    fn waypoints(&self, Hop { name, kind }: &Hop) -> Result<Vec<Waypoint>, Message> {
        let arcs = |name: &str| {
            let named =
                self.paths.arcs.iter().enumerate().filter(|(_, arc)| arc.aliases.iter().any(|alias| alias == name));
            Some(Vec::from_iter(named.map(|(arc, _)| Waypoint::Arc(arc)))).filter(|arcs| !arcs.is_empty())
        };
        match arcs(name).map_or_else(|| self.nodes.find(name).map(|node| vec![Waypoint::Node(node)]), Ok) {
            Err(_) if *kind == HopKind::Designed && name.to_lowercase().contains("edfa") => Ok(Vec::new()),
            // The design cuts a long fibre into spans named `fibre_(1/3)` and so on.
            Err(cause) if *kind == HopKind::Designed => {
                name.rsplit_once("_(").and_then(|(fibre, _)| arcs(fibre)).ok_or(cause)
            }
            known => known,
        }
    }

    /// The shortest path through `hops`, whichever way it passes those that lie on both directions of a link.
    fn follow_hops(&self, hops: &[Hop], [source, target]: [usize; 2]) -> Result<Path, Message> {
        const MAX_WAYS: usize = 256;
        let mut meanings = Vec::new();
        for hop in hops.iter().filter(|hop| !self.drops(hop)) {
            meanings.push(self.waypoints(hop)?);
        }
        meanings.push(vec![Waypoint::Node(target)]);
        meanings.retain(|meanings| !meanings.is_empty());
        meanings.dedup();
        let mut ways = vec![Vec::new()];
        for meanings in &meanings {
            ways = ways.iter().flat_map(|way| meanings.iter().map(|&next| [&way[..], &[next]].concat())).collect();
            if ways.len() > MAX_WAYS {
                return Err("too many of its hops do not say which way they are passed: name ROADMs instead".into());
            }
        }
        let paths = ways.iter().map(|waypoints| path_through(self.paths, source, waypoints));
        let shortest = paths.min_by_key(|path| path.as_ref().map_or(u64::MAX, |path| self.paths.cost(path)));
        Ok(shortest.expect("each hop has a meaning")?)
    }

    /// The arcs of a route from `source` to `target`, or what is wrong with it.
    pub fn follow(&self, route: &GivenRoute, [source, target]: [usize; 2]) -> Result<Path, Message> {
        let mut walk = Walk { validator: self, at: source, path: Vec::new() };
        match route {
            GivenRoute::Nodes(nodes) | GivenRoute::Both { nodes, .. }
                if nodes.first().map(|first| self.nodes.find(first)).transpose()? != Some(source) =>
            {
                return Err("its route does not start at its source".into());
            }
            GivenRoute::Both { nodes, links } if links.iter().any(|link| !self.named(link).is_empty()) => {
                for (link, node) in links.iter().zip(&nodes[1..]) {
                    walk.step_along(link)?;
                    if walk.at != self.nodes.find(node)? {
                        return Err(
                            format!("its link {link:?} leads to {:?}, but its path to {node:?}", walk.here()).into()
                        );
                    }
                }
            }
            // Another program may have its own names for the links. The nodes then tell.
            GivenRoute::Nodes(nodes) | GivenRoute::Both { nodes, .. } => {
                nodes[1..].iter().try_for_each(|name| walk.step_to(self.nodes.find(name)?))?;
            }
            GivenRoute::Links(names) => names.iter().try_for_each(|name| walk.step_along(name))?,
            GivenRoute::Via(hops) => return self.follow_hops(hops, [source, target]),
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
        &self.fibres.names
    }

    fn is_reordered(&self) -> bool {
        self.fibres.is_reordered
    }

    fn named(&self, name: &str) -> Vec<usize> {
        if let Some(own) = self.names().iter().position(|own| own.as_str() == name) {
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
