//! The cheapest route of each demand, when rows have weights.

use super::case::Restrictions;
use crate::search::engine::menu::{Menu, Route};
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::{Row, Stack};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most paths that are kept for one node. The checker allows more.
const MAX_LABELS: usize = 256;

/// A path from the source. It costs `price`, and the cliques that its links `marked` complete.
struct Label {
    price: f64,
    marked: u64,
    node: u32,
    link: u32,
    previous: usize,
}

pub(super) struct Pricing<'a> {
    menu: &'a Menu,
    rows: Vec<(&'a Row, f64)>,
    /// For each link, its bit if a clique or an odd set names it. `None` if they name too many for the bits.
    marks: Option<Vec<u64>>,
    /// The width that the next three are for.
    width: i64,
    tolls: Vec<f64>,
    cliques: Vec<(Vec<u64>, f64)>,
    odd_sets: Vec<(u64, f64)>,
    /// The source that the labels are for, unless restrictions had a part in them.
    searched: Option<u32>,
    labels: Vec<Label>,
    /// For each node, the labels that no other beats.
    kept: Vec<Vec<usize>>,
}

impl<'a> Pricing<'a> {
    pub fn new(menu: &'a Menu, rows: impl Iterator<Item = (&'a Row, f64)>) -> Self {
        let rows: Vec<_> = rows.filter(|row| row.1 > 0.0).collect();
        let (mut marks, mut count) = (vec![0_u64; menu.link_count], 0);
        for (row, _) in rows.iter().filter(|_| !menu.network.exits.is_empty()) {
            let named = match &row.stack {
                Stack::Link(_) => continue,
                Stack::Clique(sets) => sets.concat(),
                Stack::OddSet(links) => links.to_vec(),
            };
            for link in named {
                if marks[link as usize] == 0 {
                    marks[link as usize] = 1_u64.rotate_left(count);
                    count += 1;
                }
            }
        }
        let (marks, kept) = ((count <= u64::BITS).then_some(marks), vec![Vec::new(); menu.network.exits.len()]);
        Self {
            menu,
            rows,
            marks,
            width: 0,
            tolls: Vec::new(),
            cliques: Vec::new(),
            odd_sets: Vec::new(),
            searched: None,
            labels: Vec::new(),
            kept,
        }
    }

    /// The price of the cheapest route of `d`: infinite if it has none, and `None` if that is too hard to tell.
    /// Demands of one source and width are priced fastest one after another.
    pub fn cheapest(&mut self, d: usize, restrictions: &Restrictions, meter: &mut Meter) -> Option<f64> {
        let routes = &self.menu.routes[d];
        let Some([source, target]) = self.menu.ends[d] else {
            meter.spend(routes.len() * (20 + 10 * self.rows.len()));
            let price = |route: &Route| self.rows.iter().map(|(row, weight)| weight * row.load(route) as f64).sum();
            return Some(
                routes.iter().filter(|route| restrictions.allow(route)).map(price).fold(f64::INFINITY, f64::min),
            );
        };
        self.set_width(routes[0].width, meter);
        if self.searched != Some(source) || !restrictions.is_empty() {
            self.searched = None;
            self.search(source, restrictions, meter)?;
            self.searched = restrictions.is_empty().then_some(source);
        }
        meter.spend(20);
        Some(self.best_label(target).map_or(f64::INFINITY, |best| best.0))
    }

    /// The route of the free demand `d` that [`cheapest`](Self::cheapest) has just priced.
    pub fn path(&self, d: usize, restrictions: &Restrictions) -> Option<Route> {
        let (_, last) = self.best_label(self.menu.ends[d]?[1])?;
        let labels = std::iter::successors(Some(last), |&label| Some(self.labels[label].previous));
        let links = labels.take_while(|&label| label > 0).map(|label| self.labels[label].link);
        Some(Route::new(self.width, links.chain(restrictions.used.iter().copied())))
    }

    fn best_label(&self, node: u32) -> Option<(f64, usize)> {
        let whole = |&label: &usize| {
            let Label { price, marked, .. } = self.labels[label];
            let completed = self.cliques.iter().filter(|clique| clique.0.iter().any(|set| set & !marked == 0));
            let pairs =
                self.odd_sets.iter().map(|&(links, price)| f64::from((links & marked).count_ones() / 2) * price);
            (price + completed.map(|clique| clique.1).chain(pairs).sum::<f64>(), label)
        };
        self.kept[node as usize].iter().map(whole).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn set_width(&mut self, width: i64, meter: &mut Meter) {
        if std::mem::replace(&mut self.width, width) == width {
            return;
        }
        (self.tolls, self.searched) = (vec![0.0; self.menu.link_count], None);
        (self.cliques, self.odd_sets) = Default::default();
        let mask = |set: &[u32]| {
            set.iter().filter_map(|&link| Some(self.marks.as_ref()?[link as usize])).fold(0, |mask, mark| mask | mark)
        };
        for &(row, weight) in &self.rows {
            let price = weight * row.rounded(width) as f64;
            match &row.stack {
                Stack::Link(link) => self.tolls[*link as usize] += price,
                Stack::Clique(sets) => self.cliques.push((sets.iter().map(|set| mask(set)).collect(), price)),
                Stack::OddSet(links) => self.odd_sets.push((mask(links), price)),
            }
        }
        meter.spend(100 + self.tolls.len() / 4 + 10 * self.rows.len());
    }

    /// Dijkstra's search on labels. One that is no cheaper than another at its node, and has each of
    /// that one's marks, pays for each clique and odd set that it does, and so leads to nothing cheaper.
    fn search(&mut self, source: u32, restrictions: &Restrictions, meter: &mut Meter) -> Option<()> {
        let marks = self.marks.as_ref()?;
        let used = restrictions.used.iter().map(|&link| link as usize);
        let (price, marked) = used.fold((0.0, 0), |sum, link| (sum.0 + self.tolls[link], sum.1 | marks[link]));
        self.kept.iter_mut().for_each(Vec::clear);
        self.labels.clear();
        self.labels.push(Label { price, marked, node: source, link: 0, previous: 0 });
        let mut queue = BinaryHeap::from([Reverse((0, 0, 0))]);
        while let Some(Reverse((_, rank, index))) = queue.pop() {
            let Label { price, marked, node, .. } = self.labels[index as usize];
            let beaten = |node: u32, marked: u64, kept: &[Vec<usize>], labels: &[Label]| {
                kept[node as usize].iter().any(|&other| labels[other].marked & !marked == 0)
            };
            meter.spend(40 + self.kept[node as usize].len());
            if beaten(node, marked, &self.kept, &self.labels) {
                continue;
            }
            (self.kept[node as usize].len() < MAX_LABELS).then(|| self.kept[node as usize].push(index as usize))?;
            for &(link, next) in &self.menu.network.exits[node as usize] {
                let marked = marked | marks[link as usize];
                if !beaten(next, marked, &self.kept, &self.labels) && !restrictions.avoided.contains(&link) {
                    let price = price + if restrictions.used.contains(&link) { 0.0 } else { self.tolls[link as usize] };
                    // Of equal prices, fewer marks go first, and then fewer links.
                    let rank = marked.count_ones() << 24 | (rank + 1) & 0xff_ffff;
                    queue.push(Reverse((price.to_bits(), rank, self.labels.len() as u32)));
                    self.labels.push(Label { price, marked, node: next, link, previous: index as usize });
                }
            }
        }
        Some(())
    }
}
