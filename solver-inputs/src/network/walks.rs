//! From the nodes of a route to its links, and back, on as much of the network as is known.

use super::given_route::GivenRoute;
use super::topology::folded;
use super::{Map, MapLink};
use solver_check::Name;
use std::collections::HashMap;

/// The ways along the links of a [`Map`].
#[derive(Default)]
pub struct Walks<'a> {
    is_directed: bool,
    links: HashMap<&'a str, &'a MapLink>,
    joining: HashMap<[&'a str; 2], Vec<&'a str>>,
    /// Each node by its name, and by its id in the network's file.
    nodes: HashMap<&'a str, &'a str>,
    /// The same by folded names. `None` where two nodes have one.
    folds: HashMap<String, Option<&'a str>>,
}

/// GNPy names the ROADM and the transceiver of a site after it.
fn folded_site(name: &str) -> String {
    folded(name.strip_prefix("roadm ").or(name.strip_prefix("trx ")).unwrap_or(name))
}

impl<'a> Walks<'a> {
    /// Without a map, no link has known ends.
    pub fn new(map: Option<&'a Map>) -> Self {
        let Some(map) = map else { return Self::default() };
        let mut this = Self { is_directed: map.directed, ..Self::default() };
        for link in &map.links {
            this.links.insert(&link.id, link);
            this.joining.entry([&link.source, &link.target]).or_default().push(&link.id);
            if !map.directed && link.source != link.target {
                this.joining.entry([&link.target, &link.source]).or_default().push(&link.id);
            }
        }
        this.nodes.extend(map.nodes.iter().filter_map(|node| Some((node.file_id.as_deref()?, node.id.as_str()))));
        for node in &map.nodes {
            this.nodes.insert(&node.id, &node.id);
            this.folds.entry(folded_site(&node.id)).and_modify(|first| *first = None).or_insert(Some(&node.id));
        }
        this
    }

    pub(super) fn is_directed(&self) -> bool {
        self.is_directed
    }

    pub(super) fn knows_nodes(&self) -> bool {
        !self.nodes.is_empty()
    }

    /// The instance's name for the node that a table calls so.
    pub(super) fn node(&self, name: &str) -> String {
        self.nodes.get(name).copied().or_else(|| *self.folds.get(&folded_site(name))?).unwrap_or(name).into()
    }

    /// For each step of `route`, the links that it may mean. `None` if it has only nodes, and those are not known.
    pub(super) fn hops<'b>(&'b self, route: &'b GivenRoute) -> Result<Option<Vec<Vec<&'b str>>>, String> {
        let joining = |pair: &[String]| {
            let [from, to] = [&pair[0], &pair[1]].map(|name| self.node(name));
            let known = |name: &String| self.nodes.get(name.as_str()).copied();
            let links = known(&from).zip(known(&to)).and_then(|(from, to)| self.joining.get(&[from, to]));
            links
                .cloned()
                .ok_or_else(|| format!("its path needs a link from {from:?} to {to:?}, and the instance has none"))
        };
        if let GivenRoute::Both { nodes, links } = route {
            for (pair, link) in nodes.windows(2).zip(links).filter(|(_, link)| self.links.contains_key(link.as_str())) {
                if !joining(pair)?.contains(&link.as_str()) {
                    return Err(format!(
                        "its link {link:?} does not lead from {:?} to {:?}, as its path does",
                        pair[0], pair[1]
                    ));
                }
            }
        }
        let are_ours =
            |links: &[String]| !self.knows_nodes() || links.iter().any(|link| self.links.contains_key(link.as_str()));
        match route {
            GivenRoute::Links(links) => Ok(Some(links.iter().map(|link| vec![link.as_str()]).collect())),
            // Another program may have its own names for the links. The nodes then tell.
            GivenRoute::Both { links, .. } if are_ours(links) => {
                Ok(Some(links.iter().map(|link| vec![link.as_str()]).collect()))
            }
            _ if !self.knows_nodes() => Ok(None),
            _ => route.nodes().unwrap_or_default().windows(2).map(joining).collect::<Result<_, _>>().map(Some),
        }
    }

    /// The length of those of `links` that have one.
    pub(super) fn metres(&self, links: &[Name]) -> u64 {
        let metres = |link: &Name| Some((self.links.get(link.as_str())?.km? * 1000.0).round_ties_even() as u64);
        links.iter().filter_map(metres).sum()
    }

    /// The length of a route, if each of its links has one.
    pub fn km(&self, links: &[Name]) -> Option<f64> {
        let has_length = |link: &Name| self.links.get(link.as_str()).is_some_and(|link| link.km.is_some());
        links.iter().all(has_length).then(|| self.metres(links) as f64 / 1000.0)
    }

    /// The nodes along `links`, from `source` if that is known. `None` if they are no walk.
    pub fn nodes(&self, source: Option<&str>, links: &[Name]) -> Option<Vec<&'a str>> {
        let links: Vec<&MapLink> =
            links.iter().map(|link| self.links.get(link.as_str()).copied()).collect::<Option<_>>()?;
        let walk = |first: &'a str| {
            let mut nodes = vec![first];
            for &MapLink { source, target, .. } in &links {
                let at = *nodes.last()?;
                nodes.push(if at == source {
                    target
                } else {
                    (at == target && !self.is_directed).then_some(source)?
                });
            }
            Some(nodes)
        };
        let ends = [&links.first()?.source, &links.first()?.target];
        ends.into_iter().filter(|end| source.is_none_or(|source| source == *end)).find_map(|end| walk(end))
    }
}
