//! The slots that are taken already, as a file or a simulation states them.

use super::given_route::GivenRoute;
use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::internal::{Result, setting};
use solver_check::{Conditions, Error, Message, Name, Occupied, message};
use std::ops::Range;

/// Occupied slots, on links that are yet to be found in a network.
#[derive(Clone, Debug)]
pub struct Occupancy {
    pub(crate) taken: Vec<Taken>,
    /// Of a matrix: its slots.
    pub(crate) width: Option<u64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Taken {
    pub link: LinkName,
    pub ranges: Vec<Range<u64>>,
    pub place: String,
}

#[derive(Clone, Debug)]
pub(crate) enum LinkName {
    Id(String),
    Ends([String; 2]),
    /// The links of a lightpath. Unlike other occupied slots, it keeps its guards.
    Route(GivenRoute),
    /// A matrix without labels has a row for each link, in order.
    Next,
}

/// The links that occupied slots may be on.
pub(super) trait Links {
    fn names(&self) -> &[Name];
    /// Whether the network's file lists them in another order.
    fn is_reordered(&self) -> bool {
        false
    }

    /// Those with this name: both directions of a fibre may go by one.
    fn named(&self, name: &str) -> Vec<usize>;

    fn between(&self, ends: &[String; 2]) -> std::result::Result<Vec<usize>, Message>;
}

impl Occupancy {
    pub(super) fn resolve(
        &self,
        links: &dyn Links,
        conditions: &Conditions,
        notes: &mut Notes,
    ) -> Result<Vec<Occupied>> {
        let band = conditions.band;
        self.check_shape(links, band, notes)?;
        let mut occupied = Vec::new();
        for (position, Taken { link, ranges, place }) in self.taken.iter().enumerate() {
            let found = match link {
                LinkName::Next => Ok(vec![position]),
                LinkName::Id(name) => with_name(links, name),
                LinkName::Ends(ends) => one_between(links, ends).map(|link| vec![link]),
                LinkName::Route(route) => along(links, route),
            };
            let found = found.map_err(|cause| Error::in_occupied(place.clone(), cause))?;
            let guard = if matches!(link, LinkName::Route(_)) { conditions.guard_slots } else { 0 };
            for range in ranges {
                if let Some(band) = band.filter(|&band| range.end > band) {
                    let cause = format!(
                        "slots {} to {} lie beyond the band, whose last is {}",
                        range.start,
                        range.end - 1,
                        band - 1
                    );
                    return Err(Error::in_occupied(place.clone(), cause));
                }
                let start = range.start.saturating_sub(guard);
                let end = range.end.saturating_add(guard).min(band.unwrap_or(u64::MAX));
                occupied
                    .extend(found.iter().map(|&link| Occupied::new(links.names()[link].clone(), start, end - start)));
            }
        }
        if conditions.guard_slots > 0 && self.taken.iter().any(|taken| matches!(taken.link, LinkName::Route(_))) {
            notes.push("the guards on both sides of each lightpath are occupied too");
        }
        Ok(occupied)
    }

    fn check_shape(&self, links: &dyn Links, band: Option<u64>, notes: &mut Notes) -> Result<()> {
        let names = links.names();
        let Some((first, width)) = self.taken.first().zip(self.width) else { return Ok(()) };
        let fault = |cause: String| Err(Error::in_occupied(first.place.clone(), cause));
        match band {
            Some(band) if band != width => {
                return fault(format!("the matrix has {width} slots, but the band has {band}"));
            }
            Some(_) => {}
            None => notes.warn(message!(
                "the matrix of occupied slots has {width} columns, and the slots above them are free; {} ends the band there",
                setting("band").number(width)
            )),
        }
        if let LinkName::Next = first.link {
            if self.taken.len() != names.len() {
                let rows = self.taken.len();
                let links = names.len();
                return fault(format!("the matrix has {rows} rows and no labels, but there are {links} links"));
            }
            if links.is_reordered() {
                let orders = "its rows may follow the links as the network lists them, or have the two directions of each fibre together";
                return fault(format!(
                    "the matrix has no labels, and {orders}: begin each row with its link's two nodes"
                ));
            }
            let order = "the matrix of occupied slots has no labels, so its rows are taken as the links";
            name_them(notes, Stake::Harmless, order, names.iter().map(|name| quoted(name.as_str())));
        }
        Ok(())
    }
}

type Found<T> = std::result::Result<T, Message>;

fn with_name(links: &dyn Links, name: &str) -> Found<Vec<usize>> {
    let found = links.named(name);
    if found.is_empty() {
        let example = links.names().first().map_or(String::new(), |first| format!("; one is named \"{first}\""));
        return Err(format!("the network has no link {name:?}{example}").into());
    }
    Ok(found)
}

fn one_between(links: &dyn Links, ends @ [a, b]: &[String; 2]) -> Found<usize> {
    match links.between(ends)?[..] {
        [] => Err(format!("the network has no link from {a:?} to {b:?}").into()),
        [link] => Ok(link),
        _ => Err(format!("parallel fibres join {a:?} and {b:?}: name the link by its id").into()),
    }
}

fn along(links: &dyn Links, route: &GivenRoute) -> Found<Vec<usize>> {
    let steps = route.nodes().unwrap_or_default().windows(2).map(|pair| [pair[0].clone(), pair[1].clone()]);
    match route {
        GivenRoute::Links(names) => {
            Ok(names.iter().map(|name| with_name(links, name)).collect::<Found<Vec<_>>>()?.concat())
        }
        GivenRoute::Both { links: names, .. } if names.iter().any(|name| !links.named(name).is_empty()) => {
            let mut found = Vec::new();
            for (name, ends) in names.iter().zip(steps) {
                let mut named = with_name(links, name)?;
                // An instance that does not show its nodes leaves only the name to go by.
                if let Ok(joining) = links.between(&ends) {
                    named.retain(|link| joining.contains(link));
                }
                if named.is_empty() {
                    return Err(format!(
                        "link {name:?} does not lead from {:?} to {:?}, as the path does",
                        ends[0], ends[1]
                    )
                    .into());
                }
                found.extend(named);
            }
            Ok(found)
        }
        _ if steps.len() == 0 => Err("a path has two nodes or more".into()),
        _ => steps.map(|ends| one_between(links, &ends)).collect(),
    }
}
