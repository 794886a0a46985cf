//! The slots that are taken already, as a file or a simulation states them.

use crate::notes::{Notes, Stake, name_them, quoted};
use solver_check::internal::{Result, setting};
use solver_check::{Error, Message, Name, Occupied, message};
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
    /// A matrix without labels has a row for each link, in order.
    Next,
}

/// The links that occupied slots may be on.
pub(super) trait Links {
    fn names(&self) -> &[Name];

    /// Those with this name: both directions of a fibre may go by one.
    fn named(&self, name: &str) -> Vec<usize>;

    fn between(&self, ends: &[String; 2]) -> std::result::Result<Vec<usize>, Message>;
}

impl Occupancy {
    pub(super) fn resolve(&self, links: &dyn Links, band: Option<u64>, notes: &mut Notes) -> Result<Vec<Occupied>> {
        let names = links.names();
        self.check_shape(names, band, notes)?;
        let mut occupied = Vec::new();
        for (position, Taken { link, ranges, place }) in self.taken.iter().enumerate() {
            let fault = |cause: String| Error::in_occupied(place.clone(), cause);
            let found = match link {
                LinkName::Next => vec![position],
                LinkName::Id(name) => links.named(name),
                LinkName::Ends(ends) => {
                    links.between(ends).map_err(|cause| Error::in_occupied(place.clone(), cause))?
                }
            };
            match (link, found.len()) {
                (LinkName::Id(name), 0) => {
                    let example = names.first().map_or(String::new(), |first| format!("; one is named \"{first}\""));
                    return Err(fault(format!("the network has no link {name:?}{example}")));
                }
                (LinkName::Ends([a, b]), 0) => {
                    return Err(fault(format!("the network has no link from {a:?} to {b:?}")));
                }
                (LinkName::Ends([a, b]), 2..) => {
                    return Err(fault(format!("parallel fibres join {a:?} and {b:?}: name the link by its id")));
                }
                _ => {}
            }
            for range in ranges {
                if let Some(band) = band.filter(|&band| range.end > band) {
                    let first = range.start;
                    let last = range.end - 1;
                    return Err(fault(format!(
                        "slots {first} to {last} lie beyond the band, whose last is {}",
                        band - 1
                    )));
                }
                occupied.extend(
                    found.iter().map(|&link| Occupied::new(names[link].clone(), range.start, range.end - range.start)),
                );
            }
        }
        Ok(occupied)
    }

    fn check_shape(&self, names: &[Name], band: Option<u64>, notes: &mut Notes) -> Result<()> {
        let Some((first, width)) = self.taken.first().zip(self.width) else { return Ok(()) };
        let fault = |cause: String| Err(Error::in_occupied(first.place.clone(), cause));
        match band {
            Some(band) if band != width => {
                return fault(format!("the matrix has {width} slots, but the band has {band}"));
            }
            Some(_) => {}
            None => notes.warn(message!(
                "the matrix of occupied slots has {width}, and those above are free; {} ends the band there",
                setting("band").number(width)
            )),
        }
        if let LinkName::Next = first.link {
            if self.taken.len() != names.len() {
                let rows = self.taken.len();
                let links = names.len();
                return fault(format!("the matrix has {rows} rows and no labels, but there are {links} links"));
            }
            let order = "the matrix of occupied slots has no labels, so its rows are taken as the links";
            name_them(notes, Stake::Harmless, order, names.iter().map(|name| quoted(name.as_str())));
        }
        Ok(())
    }
}
