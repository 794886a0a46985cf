//! What both models are built from: widths, cliques, a floor and a horizon for the height.

use crate::Error;
use crate::conflicts::Conflicts;
use crate::program::{HEIGHT, Program, Relation};
use solver_core::{Answer, Certificate, Choice, Instance, Method, Options};
use std::collections::{BTreeSet, HashMap};

/// The cliques that get rows though no link needs them.
pub(crate) const HEAVIEST: usize = 12;

/// Reads each demand's start and route from a solution.
pub(crate) type Reader<'a> = Box<dyn Fn(&[f64]) -> Vec<(u64, Choice)> + 'a>;

/// Widths here hold their guard, and are divided by their common factor `unit`. Pushing each
/// demand down until it rests on another makes each start a sum of widths, so no optimum is lost.
pub(crate) struct Frame<'a> {
    pub instance: &'a Instance,
    /// Of each demand's narrowest route.
    pub widths: Vec<u64>,
    pub unit: u64,
    pub guard: u64,
    /// Each pair that conflicts whatever it chooses is in one of these at least. Each is ascending.
    pub cliques: Vec<Vec<usize>>,
    /// Demands of equal width and route can trade places, so the first may be kept lower.
    pub twins: Vec<(usize, usize)>,
    pub floor: u64,
    pub horizon: u64,
    /// Where each demand starts and ends in LFF's allocation, and its route there.
    pub lff: Vec<u64>,
    pub lff_tops: Vec<u64>,
    pub lff_choices: Vec<Choice>,
}

impl<'a> Frame<'a> {
    pub fn new(instance: &'a Instance) -> Result<Self, Error> {
        let (guard, demands) = (instance.guard_slots(), instance.demands());
        let widths =
            demands.iter().flat_map(|demand| demand.routes.iter().map(|route| route.slots).chain([demand.slots]));
        let unit = widths.map(|slots| slots + guard).reduce(common_factor).unwrap_or(1);
        let lff = solver_core::solve(instance, Method::Lff, &Options::default())?;
        let starts = lff.starts.unwrap_or_default();
        let top = |d: usize| match lff.choices.get(d) {
            Some(&Choice::Route(index)) => starts[d] + demands[d].routes[index].slots + guard,
            _ => starts[d] + demands[d].slots + guard,
        };
        let conflicts = Conflicts::new(instance);
        let links = || {
            instance
                .users()
                .iter()
                .filter(|users| !users.is_empty())
                .cloned()
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect()
        };
        let mut frame = Self {
            instance,
            widths: demands.iter().map(|demand| (demand.slots + guard) / unit).collect(),
            unit,
            guard,
            cliques: Vec::new(),
            twins: twins(instance),
            floor: 0,
            horizon: 0,
            lff: starts.iter().map(|start| start / unit).collect(),
            lff_tops: (0..demands.len()).map(|d| top(d) / unit).collect(),
            lff_choices: lff.choices,
        };
        frame.cliques = match conflicts.as_ref().and_then(Conflicts::cliques) {
            Some(cliques) => frame.covering(cliques, instance),
            None => links(),
        };
        frame.floor = frame
            .cliques
            .iter()
            .map(|clique| frame.weight(clique))
            .chain(frame.widths.iter().copied())
            .max()
            .unwrap_or(0);
        frame.horizon = frame.lff_height();
        Ok(frame)
    }

    /// The width and links of each route that demand `d` lists.
    pub fn routes(&self, d: usize) -> impl Iterator<Item = (u64, &[usize])> {
        self.instance.candidates(d).map(|(slots, links)| ((slots + self.guard) / self.unit, links))
    }

    /// With a choice of routes, for each link how many routes and free demands may use it.
    pub fn possible_users(&self) -> Vec<u128> {
        let free = self.instance.demands().iter().filter(|demand| demand.is_free()).count() as u128;
        let mut users = vec![free; self.instance.links().len()];
        let listed = (0..self.widths.len()).filter(|_| self.instance.has_choices()).flat_map(|d| self.routes(d));
        listed.flat_map(|route| route.1).for_each(|&link| users[link] += 1);
        users
    }

    /// The heaviest cliques, and one around each link: a row for each clique would swamp HiGHS.
    fn covering(&self, mut cliques: Vec<Vec<usize>>, instance: &Instance) -> Vec<Vec<usize>> {
        cliques.sort_by_key(|clique| std::cmp::Reverse(self.weight(clique)));
        let around = |users: &Vec<usize>| {
            cliques.iter().position(|clique| users.iter().all(|d| clique.binary_search(d).is_ok()))
        };
        let kept: BTreeSet<usize> =
            instance.users().iter().filter_map(around).chain(0..cliques.len().min(HEAVIEST)).collect();
        kept.into_iter().map(|index| cliques[index].clone()).collect()
    }

    /// Turns the question into "does it fit?". Returns `false` if that is answered already.
    pub fn ask_capacity(&mut self, capacity: u64) -> bool {
        let height = capacity.saturating_add(self.guard) / self.unit;
        let open = (self.floor..self.horizon).contains(&height);
        (self.floor, self.horizon) = (height, height);
        open
    }

    /// LFF's allocation with the heaviest clique's bound.
    pub fn answer(&self) -> Answer {
        let instance = self.instance;
        let mut answer = Answer::new(instance, self.lff.iter().map(|start| start * self.unit).collect());
        answer.choices.clone_from(&self.lff_choices);
        if let Some(clique) = self.cliques.iter().max_by_key(|clique| self.weight(clique)) {
            let demands = clique.iter().map(|&d| instance.demands()[d].id.clone()).collect();
            answer.raise_bound(self.makespan_in_slots(self.weight(clique)), Certificate::Clique { demands });
        }
        answer
    }

    pub fn weight(&self, demands: &[usize]) -> u64 {
        demands.iter().map(|&d| self.widths[d]).sum()
    }

    fn lff_height(&self) -> u64 {
        self.lff_tops.iter().copied().max().unwrap_or(0)
    }

    pub fn makespan_in_slots(&self, height: u64) -> u64 {
        (height * self.unit).saturating_sub(self.guard)
    }

    /// A program with the column [`HEIGHT`].
    pub fn new_program(&self) -> Program {
        let mut program = Program { warm_start: self.lff_height() <= self.horizon, ..Program::default() };
        program.integer("height".into(), self.floor..=self.horizon, self.horizon);
        program
    }

    /// Adds the height converted to slots. HiGHS is spared it: the unit can be 10^9.
    pub fn add_makespan(&self, program: &mut Program) -> usize {
        // If it is continuous, CBC prints a wrong objective value for some models.
        let makespan = program.integer("makespan".into(), 0..=self.makespan_in_slots(self.horizon), 0);
        let guard = if self.widths.is_empty() { 0 } else { self.guard as i64 };
        program.row("in_slots".into(), [(HEIGHT, self.unit as i64), (makespan, -1)], Relation::Equal, guard);
        makespan
    }
}

fn common_factor(mut a: u64, mut b: u64) -> u64 {
    while b > 0 {
        (a, b) = (b, a % b);
    }
    a
}

fn twins(instance: &Instance) -> Vec<(usize, usize)> {
    let mut last_of_kind = HashMap::new();
    let previous_twin = |(d, route): (usize, &Vec<usize>)| {
        let kind = (instance.demands()[d].slots, route.iter().copied().collect::<BTreeSet<_>>());
        last_of_kind.insert(kind, d).map(|previous| (previous, d))
    };
    instance
        .routes()
        .iter()
        .enumerate()
        .filter(|&(d, _)| instance.candidates(d).len() == 1)
        .filter_map(previous_twin)
        .collect()
}
