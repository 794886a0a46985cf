//! A compact view of one option for each demand, for the inner loops of `rsap` and the bounds.

use super::Lists;
use super::option::{RouteOption, Shape, Starts};
use std::cmp::Reverse;

#[derive(Clone, Debug)]
pub(crate) struct FixedRoutes {
    pub widths: Vec<i64>,
    /// For each demand its links, ascending.
    pub routes: Lists,
    /// For each link its demands, ascending.
    pub users: Lists,
    pub loads: Vec<i64>,
    /// For each demand. Empty if each may take any start.
    starts: Vec<Starts>,
}

impl FixedRoutes {
    /// The view of these options, of which none is blocked.
    pub fn of<'a>(options: impl Iterator<Item = &'a RouteOption> + Clone, link_count: usize) -> Self {
        let routes: Lists = options.clone().map(|option| &option.links[..]).collect();
        let mut starts = Vec::new();
        if options.clone().any(|option| !option.starts.is_any()) {
            starts = options.clone().map(|option| option.starts.clone()).collect();
        }
        Self::of_routes(options.map(|option| option.width).collect(), routes, link_count, starts)
    }

    fn of_routes(widths: Vec<i64>, routes: Lists, link_count: usize, starts: Vec<Starts>) -> Self {
        let users = routes.transposed(link_count);
        Self { loads: loads_of(&users, &widths), widths, routes, users, starts }
    }

    /// Demands of these widths that may take any start, on links that have these users.
    pub fn of_users(widths: Vec<i64>, users: Lists) -> Self {
        Self {
            loads: loads_of(&users, &widths),
            routes: users.transposed(widths.len()),
            widths,
            users,
            starts: Vec::new(),
        }
    }

    /// The same demands on other links.
    pub fn with_users(&self, users: Lists) -> Self {
        Self { starts: self.starts.clone(), ..Self::of_users(self.widths.clone(), users) }
    }

    /// These demands alone, numbered in the order given, on the links that [`links_of`](Self::links_of) gives.
    pub fn restricted_to(&self, demands: &[u32]) -> Self {
        let links = self.links_of(demands);
        let mut routes = Lists::default();
        for &d in demands {
            routes.push(self.routes[d as usize].iter().map(|link| links.partition_point(|other| other < link) as u32));
        }
        let widths = demands.iter().map(|&d| self.widths[d as usize]).collect();
        let starts = demands.iter().filter_map(|&d| self.starts.get(d as usize).cloned()).collect();
        Self::of_routes(widths, routes, links.len(), starts)
    }

    /// The links that these demands use, ascending.
    pub fn links_of(&self, demands: &[u32]) -> Vec<u32> {
        let mut links: Vec<u32> = demands.iter().flat_map(|&d| &self.routes[d as usize]).copied().collect();
        links.sort_unstable();
        links.dedup();
        links
    }

    pub fn len(&self) -> usize {
        self.widths.len()
    }

    pub fn has_closed_starts(&self) -> bool {
        !self.starts.is_empty()
    }

    pub fn starts(&self, d: usize) -> &Starts {
        static ANY: Starts = Starts::ANY;
        self.starts.get(d).unwrap_or(&ANY)
    }

    pub fn shape(&self, d: usize) -> Shape<'_> {
        Shape { links: &self.routes[d], width: self.widths[d], starts: self.starts(d) }
    }

    pub fn load_bound(&self) -> i64 {
        self.loads.iter().copied().max().unwrap_or(0)
    }

    pub fn weight(&self, demands: &[u32]) -> i64 {
        demands.iter().map(|&d| self.widths[d as usize]).sum()
    }

    pub fn height(&self, starts: &[i64]) -> i64 {
        starts.iter().zip(&self.widths).map(|(start, width)| start + width).max().unwrap_or(0)
    }

    pub fn input_order(&self) -> Vec<u32> {
        (0..self.len() as u32).collect()
    }

    /// The links by falling load, ties in input order.
    pub fn busiest_links(&self) -> Vec<usize> {
        let mut links: Vec<usize> = (0..self.users.len()).collect();
        links.sort_by_key(|&link| Reverse(self.loads[link]));
        links
    }

    /// LFF's order: widest first, ties in input order.
    pub fn widest_first(&self) -> Vec<u32> {
        let mut order = self.input_order();
        order.sort_by_key(|&d| Reverse(self.widths[d as usize]));
        order
    }
}

fn loads_of(users: &Lists, widths: &[i64]) -> Vec<i64> {
    users.iter().map(|users| users.iter().map(|&d| widths[d as usize]).sum()).collect()
}
