//! Turns listed links into the directions that a route may take, each with its spectrum's name.

use super::topology::{Link, Network};
use crate::notes::{Notes, WARNING, some_of};
use serde::{Deserialize, Serialize};
use solver_check::internal::setting;
use solver_check::{Message, Name, message};
use std::collections::{HashMap, HashSet, VecDeque};

/// What one listed link stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Listing {
    /// The file decides. If the file does not say, links count as arcs when most of them are also listed in reverse.
    #[default]
    Auto,
    /// A fibre with both directions. A second listing is a parallel fibre.
    Fibres,
    /// One direction. Its reverse, if listed, is the same fibre.
    Arcs,
}

pub(crate) struct Arc {
    pub from: usize,
    pub to: usize,
    /// An index into [`Fibres::names`]. Both directions share it unless routing is directed.
    pub spectrum: usize,
    pub km: Option<f64>,
    /// Each name by which a user may refer to it.
    pub aliases: Vec<String>,
    /// The uid by which GNPy can be held to it.
    pub element: Option<String>,
}

#[derive(Default)]
pub(crate) struct Fibres {
    pub arcs: Vec<Arc>,
    pub names: Vec<Name>,
    /// Whether the file lists a link for each spectrum, but in another order than that of `names`.
    pub is_reordered: bool,
    taken: HashSet<String>,
}

impl Fibres {
    pub fn new(network: &Network, listing: Listing, directed: bool, notes: &mut Notes) -> Self {
        let (loops, links): (Vec<&Link>, Vec<&Link>) =
            network.links.iter().partition(|link| link.ends[0] == link.ends[1]);
        let paired = pair_directions(&links);
        let one_way = match listing {
            Listing::Auto => network.directed.unwrap_or(4 * (links.len() - paired.len()) > links.len()),
            listing => listing == Listing::Arcs,
        };
        let fibres = if one_way { paired } else { links.iter().map(|&link| (link, None)).collect() };
        describe(network, &fibres, &loops, one_way, directed, notes);

        let mut uses = HashMap::new();
        for id in links.iter().filter_map(|link| link.id.as_ref()) {
            *uses.entry(id).or_insert(0) += 1;
        }
        let own_id = |link: &Link| link.id.clone().filter(|id| uses[id] == 1);
        let km = |link: &Link| link.km.or_else(|| network.great_circle_km(link));
        let mut this = Self { taken: links.iter().filter_map(|link| own_id(link)).collect(), ..Self::default() };
        let in_pairs = fibres.iter().flat_map(|&(link, reverse)| [Some(link), reverse]).flatten();
        this.is_reordered = directed && in_pairs.zip(&links).any(|(paired, &listed)| !std::ptr::eq(paired, listed));
        for (link, reverse) in fibres {
            let [a, b] = link.ends;
            let fibre = own_id(link)
                .unwrap_or_else(|| this.unused(format!("{}-{}", network.name(a.min(b)), network.name(a.max(b)))));
            let directions = [(a, b, Some(link)), (b, a, reverse)];
            if !directed {
                this.names.push(fibre.as_str().into());
            }
            for (from, to, listed) in directions {
                let own = listed.unwrap_or(link);
                let mut aliases: Vec<String> = [Some(fibre.clone()), own.id.clone()].into_iter().flatten().collect();
                aliases.extend(listed.iter().flat_map(|link| link.parts.clone()));
                let mut length = km(own);
                if !directed {
                    aliases.extend(reverse.and_then(|reverse| reverse.id.clone()));
                    length = [km(link), reverse.and_then(km)].into_iter().flatten().reduce(f64::max);
                } else if one_way && listed.is_none() {
                    continue;
                } else {
                    let ends = format!("{}>{}", network.name(from), network.name(to));
                    let name = match own_id(own) {
                        Some(id) if one_way => id,
                        Some(id) => this.unused(format!("{id}:{ends}")),
                        None => this.unused(ends),
                    };
                    this.names.push(name.as_str().into());
                    aliases.push(name);
                }
                this.arcs.push(Arc {
                    from,
                    to,
                    spectrum: this.names.len() - 1,
                    km: length,
                    aliases,
                    element: listed.and_then(|link| link.element.clone()),
                });
            }
        }
        this
    }

    /// `name`, numbered if a parallel fibre or a chance likeness has taken it.
    fn unused(&mut self, name: String) -> String {
        let mut candidate = name.clone();
        let mut number = 1;
        while !self.taken.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{name}#{number}");
        }
        candidate
    }
}

type Fibre<'a> = (&'a Link, Option<&'a Link>);

/// Joins each link with the first unmatched one that runs the other way.
fn pair_directions<'a>(links: &[&'a Link]) -> Vec<Fibre<'a>> {
    let mut fibres: Vec<Fibre> = Vec::new();
    let mut unmatched: HashMap<[usize; 2], VecDeque<usize>> = HashMap::new();
    for &link in links {
        match unmatched.get_mut(&[link.ends[1], link.ends[0]]).and_then(VecDeque::pop_front) {
            Some(fibre) => fibres[fibre].1 = Some(link),
            None => {
                unmatched.entry(link.ends).or_default().push_back(fibres.len());
                fibres.push((link, None));
            }
        }
    }
    fibres
}

fn describe(network: &Network, fibres: &[Fibre], loops: &[&Link], one_way: bool, directed: bool, notes: &mut Notes) {
    let held =
        if directed { "each direction has its own spectrum" } else { "a demand holds both directions of a fibre" };
    let listed = if one_way {
        message!("links are listed by direction (see {}) and form", setting("listing"))
    } else {
        "the links are".into()
    };
    notes.push(message!("direction: {} {} fibres; {held}", listed, fibres.len().to_string()));

    let mut note = |links: Vec<&Link>, what: Message| {
        let ends: Vec<_> = links
            .iter()
            .map(|link| format!("{:?} to {:?}", network.name(link.ends[0]), network.name(link.ends[1])))
            .collect();
        if !ends.is_empty() {
            notes.push(message!("{}: {}", what, some_of(&ends)));
        }
    };
    let matching =
        |test: &mut dyn FnMut(&Fibre) -> bool| fibres.iter().filter(|fibre| test(fibre)).map(|fibre| fibre.0).collect();
    note(loops.to_vec(), "self-loops, which no route uses".into());
    let mut seen = HashSet::new();
    note(
        matching(&mut |(link, _)| !seen.insert((link.ends.iter().min().copied(), link.ends.iter().max().copied()))),
        "parallel fibres, kept apart".into(),
    );
    let usable = if directed {
        "listed one way only, and used only in that direction".into()
    } else {
        message!("{WARNING}listed one way only, and used both ways (see {})", setting("directed").on())
    };
    note(matching(&mut |(_, reverse)| one_way && reverse.is_none()), usable);
    let unequal = &mut |(link, reverse): &Fibre| !directed && reverse.is_some_and(|reverse| reverse.km != link.km);
    note(matching(unequal), message!("{WARNING}the two directions differ in length, and the longer length is used"));
}
