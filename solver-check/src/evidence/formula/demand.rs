//! One demand's variables, and the clauses that speak of it alone.

use super::literal::{Literal, SizeCounter, TRUE, Take};
use crate::evidence::Span;
use crate::evidence::band::Closed;
use std::collections::{BTreeMap, BTreeSet};

/// A route in units. Being blocked is one with no links.
pub struct Alternative {
    pub size: u64,
    /// Its window.
    pub span: Span,
    pub cost: u64,
    pub links: Vec<usize>,
}

/// Any path between two nodes, at one size and no cost.
#[derive(Clone, Copy)]
pub struct AnyPath {
    pub size: u64,
    pub ends: [usize; 2],
}

/// What one demand may take.
#[derive(Default)]
pub struct Item {
    pub routes: Vec<Alternative>,
    pub paths: Option<AnyPath>,
}

/// One direction of a link.
struct Direction {
    link: usize,
    from: usize,
    to: usize,
    taken: Literal,
}

pub struct Variables {
    item: Item,
    pub(super) least: i64,
    /// The highest start, and the variable before that of "starts at 1 or above".
    last_start: i64,
    before_starts: Literal,
    /// For each size, ascending, that the demand has at least that.
    pub(super) sizes: BTreeMap<i64, Literal>,
    /// For each route, that it is taken.
    pub routes: Vec<Literal>,
    /// For each link that it may use, that it does.
    pub links: BTreeMap<usize, Literal>,
    /// By the node that they leave.
    directions: Vec<Direction>,
}

impl Variables {
    pub(super) fn new(
        mut item: Item,
        exits: &[Vec<(usize, usize)>],
        height: i64,
        counter: &mut SizeCounter,
    ) -> Option<Self> {
        // A blocked demand meets no other, so it may as well have a size that fits.
        let served = item.routes.iter().filter(|route| !route.links.is_empty()).map(|route| route.size);
        let narrowest = served.chain(item.paths.map(|paths| paths.size)).fold(height as u64, u64::min);
        for route in item.routes.iter_mut().filter(|route| route.links.is_empty()) {
            route.size = narrowest;
        }
        let sizes = item.routes.iter().map(|route| route.size).chain(item.paths.map(|paths| paths.size));
        let sizes: BTreeSet<i64> = sizes.map(|size| size as i64).collect();
        let least = sizes.first().copied().unwrap_or(height);

        let for_routes: usize =
            item.routes.iter().map(|route| route.links.len() + if route.span == Span::ALL { 2 } else { 4 }).sum();
        let for_paths: usize = item.paths.map_or(0, |_| clauses_of_a_path(exits));
        counter.expect_clauses(height as u64 + (for_routes + for_paths) as u64)?;
        let last_start = height - least;
        let before_starts = counter.variables;
        counter.variables += last_start.max(0) as Literal;
        let sizes = sizes.into_iter().map(|size| (size, if size == least { TRUE } else { counter.fresh() })).collect();
        let choices = item.routes.len() + usize::from(item.paths.is_some());
        let routes = item.routes.iter().map(|_| if choices == 1 { TRUE } else { counter.fresh() }).collect();

        let mut routes_with = BTreeMap::<usize, usize>::new();
        for &link in item.routes.iter().flat_map(|route| &route.links) {
            *routes_with.entry(link).or_default() += 1;
        }
        let mut directions = Vec::new();
        if let Some(AnyPath { ends: [source, target], .. }) = item.paths {
            for (from, exits) in exits.iter().enumerate().filter(|&(from, _)| from != target) {
                for &(link, to) in exits.iter().filter(|&&(_, to)| to != source) {
                    directions.push(Direction { link, from, to, taken: counter.fresh() });
                    routes_with.entry(link).or_default();
                }
            }
        }
        let uses = |(link, count)| (link, if count == choices { TRUE } else { counter.fresh() });
        let links = routes_with.into_iter().map(uses).collect();
        Some(Self { item, least, last_start, before_starts, sizes, routes, links, directions })
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.routes == [TRUE]
    }

    pub(super) fn has_window(&self) -> bool {
        self.item.routes.iter().any(|route| route.span != Span::ALL)
    }

    pub(super) fn least_cost(&self) -> i64 {
        self.route_costs().map(|(cost, _)| cost).chain(self.item.paths.map(|_| 0)).min().unwrap_or(0)
    }

    /// For each route its cost, and that it is taken.
    pub(super) fn route_costs(&self) -> impl Iterator<Item = (i64, Literal)> {
        self.item.routes.iter().zip(&self.routes).map(|(route, &taken)| (route.cost as i64, taken))
    }

    /// That it starts at `slot` or above.
    pub fn starts_from(&self, slot: i64) -> Literal {
        match slot {
            ..=0 => TRUE,
            _ if slot > self.last_start => -TRUE,
            _ => self.before_starts + slot as Literal,
        }
    }

    /// For each link that both may use, that each does.
    pub(super) fn shared_with(&self, other: &Self) -> impl Iterator<Item = [Literal; 2]> {
        self.links.iter().filter_map(|(link, &uses)| Some([uses, *other.links.get(link)?]))
    }

    fn leaving(&self, node: usize) -> impl Iterator<Item = Literal> {
        let later = &self.directions[self.directions.partition_point(|direction| direction.from < node)..];
        later.iter().take_while(move |direction| direction.from == node).map(|direction| direction.taken)
    }

    pub(super) fn clauses(&self, add: &mut impl Take) -> Option<()> {
        for slot in 1..self.last_start {
            add(&[-self.starts_from(slot + 1), self.starts_from(slot)])?;
        }
        let first_directions = self.item.paths.iter().flat_map(|paths| self.leaving(paths.ends[0]));
        add(&Vec::from_iter(self.routes.iter().copied().chain(first_directions)))?;
        for (route, taken) in self.item.routes.iter().zip(&self.routes) {
            add(&[-taken, self.sizes[&(route.size as i64)]])?;
            for link in &route.links {
                add(&[-taken, self.links[link]])?;
            }
            add(&[-taken, self.starts_from(route.span.from as i64)])?;
            if let Some(to) = route.span.to {
                add(&[-taken, -self.starts_from(to as i64 - route.size as i64 + 1)])?;
            }
        }
        self.item.paths.map_or(Some(()), |paths| self.path_clauses(paths, add))
    }

    /// A walk that leaves the source goes on until the target. No node is entered twice, so it gets there.
    fn path_clauses(&self, AnyPath { size, ends: [_, target] }: AnyPath, add: &mut impl Take) -> Option<()> {
        let mut entering = BTreeMap::<usize, Vec<Literal>>::new();
        for &Direction { link, to, taken, .. } in &self.directions {
            add(&[-taken, self.sizes[&(size as i64)]])?;
            add(&[-taken, self.links[&link]])?;
            if to != target {
                add(&Vec::from_iter([-taken].into_iter().chain(self.leaving(to))))?;
            }
            let earlier = entering.entry(to).or_default();
            for other in earlier.iter() {
                add(&[-other, -taken])?;
            }
            earlier.push(taken);
        }
        Some(())
    }

    pub(super) fn closed_clauses(&self, closed: &[Vec<Closed>], add: &mut impl Take) -> Option<()> {
        for (&link, &uses) in &self.links {
            for range in closed.get(link).into_iter().flatten() {
                for (&size, &has) in &self.sizes {
                    let first_closed = range.low as i64 - size + 1;
                    let next_open = range.high as i64;
                    if first_closed < next_open {
                        add(&[-uses, -has, -self.starts_from(first_closed), self.starts_from(next_open)])?;
                    }
                }
            }
        }
        Some(())
    }
}

/// At least the number of clauses that keep one walk a path. Those of a node grow with the square of its links.
fn clauses_of_a_path(exits: &[Vec<(usize, usize)>]) -> usize {
    let mut entering = vec![0; exits.len()];
    for &(_, node) in exits.iter().flatten() {
        entering[node] += 1;
    }
    exits.iter().zip(entering).map(|(exits, entering)| (exits.len().max(entering) + 2).pow(2)).sum()
}
