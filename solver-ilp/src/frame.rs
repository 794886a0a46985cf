//! What both models are built from: widths, cliques, closed slots, a floor and a horizon for the height.

use crate::Error;
use crate::conflicts::Conflicts;
use crate::program::{HEIGHT, Program, Relation, Sum};
use crate::ways::{Kind, Way, unit_of_costs, unit_of_widths, ways_of};
use solver_core::{Answer, Bound, Certificate, Choice, Instance, Method, Objective, Options, Outcome};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

/// The cliques that get rows though no link needs them.
pub(crate) const HEAVIEST: usize = 12;

/// Reads each demand's start and route from a solution.
pub(crate) type Reader<'a> = Box<dyn Fn(&[f64]) -> Vec<(u64, Choice)> + 'a>;

/// LFF's allocation as HiGHS's first solution: where each demand starts and ends, and its route.
pub(crate) struct WarmStart {
    pub starts: Vec<u64>,
    pub tops: Vec<u64>,
    pub choices: Vec<Choice>,
}

/// Widths here hold their guard, and are divided by their common factor `unit`.
pub(crate) struct Frame<'a> {
    pub instance: &'a Instance,
    pub ways: Vec<Vec<Way<'a>>>,
    /// Of each demand's narrowest way.
    pub widths: Vec<u64>,
    pub unit: u64,
    pub cost_unit: u64,
    pub guard: u64,
    /// Each pair that conflicts whatever it chooses is in one of these at least. Each is ascending.
    pub cliques: Vec<Vec<usize>>,
    /// Demands of equal width, route and window can trade places, so the first may be kept lower.
    pub twins: Vec<(usize, usize)>,
    /// For each link, its occupied slots.
    pub occupied: Vec<Vec<Range<u64>>>,
    pub floor: u64,
    /// No allocation is higher, or none that is asked for. It is under the floor if that alone shows that there is none.
    pub limit: u64,
    /// The height that the model has room for.
    pub horizon: u64,
    lff: Outcome,
    /// All zeros unless `is_warm`.
    pub warm: WarmStart,
    is_warm: bool,
}

impl<'a> Frame<'a> {
    pub fn new(instance: &'a Instance) -> Result<Self, Error> {
        let guard = instance.guard_slots();
        let unit = unit_of_widths(instance);
        let count = instance.demands().len();
        let ways: Vec<Vec<Way>> = (0..count).map(|d| ways_of(instance, d, unit)).collect();
        let lff = solver_core::solve(instance, Method::Lff, &Options::default())?;
        let mut frame = Self {
            instance,
            widths: ways.iter().map(|own| own.iter().map(|way| way.width).min().unwrap_or(0)).collect(),
            cost_unit: unit_of_costs(instance, &ways),
            ways,
            unit,
            guard,
            cliques: Vec::new(),
            twins: twins(instance),
            occupied: instance.occupied_by_link(),
            floor: 0,
            limit: 0,
            horizon: 0,
            warm: WarmStart { starts: vec![0; count], tops: vec![0; count], choices: Vec::new() },
            // The columns for costs, modes and occupied slots are not given values.
            is_warm: instance.is_basic(),
            lff,
        };
        if frame.is_warm {
            frame.warm = frame.warm_start();
        }
        frame.cliques = match Conflicts::new(instance).as_ref().and_then(Conflicts::cliques) {
            Some(cliques) => frame.covering(cliques, instance),
            None => Vec::from_iter(BTreeSet::from_iter(instance.users().iter().filter(|on| !on.is_empty()).cloned())),
        };
        let tops = (0..count).map(|d| instance.demands()[d].start.unwrap_or(0) + frame.widths[d]);
        frame.floor = frame.cliques.iter().map(|clique| frame.weight(clique)).chain(tops).max().unwrap_or(0);
        frame.limit = frame.highest_needed();
        frame.horizon = frame.limit.max(frame.floor);
        if !frame.minimises_height() {
            frame.floor = frame.horizon;
        }
        Ok(frame)
    }

    pub fn minimises_height(&self) -> bool {
        self.instance.objective() == Objective::Makespan
    }

    pub fn has_allocation(&self) -> bool {
        self.lff.makespan.is_some()
    }

    fn warm_start(&self) -> WarmStart {
        let starts: Vec<u64> = self.lff.starts.iter().flatten().map(|start| start / self.unit).collect();
        let top = |(d, start): (usize, &u64)| match self.lff.choices.get(d) {
            Some(&Choice::Route(index)) => start + self.ways[d][index].width,
            _ => start + self.widths[d],
        };
        WarmStart { tops: starts.iter().enumerate().map(top).collect(), starts, choices: self.lff.choices.clone() }
    }

    /// Some optimal allocation is within this height, if there is any allocation.
    fn highest_needed(&self) -> u64 {
        if let Some(makespan) = self.lff.makespan.filter(|_| self.minimises_height()) {
            return if self.widths.is_empty() { 0 } else { self.height_within(makespan) };
        }
        let pins = self.instance.demands().iter().filter_map(|demand| demand.start);
        let closed_up_to = self
            .occupied
            .iter()
            .flatten()
            .map(|range| range.end)
            .chain(pins)
            .chain(self.instance.window_starts())
            .max()
            .unwrap_or(0);
        let stacked: u64 = self.ways.iter().filter_map(|own| own.iter().map(|way| way.width).max()).sum();
        (closed_up_to + stacked).min(self.instance.conditions().band.map_or(u64::MAX, |band| self.height_within(band)))
    }

    fn height_within(&self, slots: u64) -> u64 {
        slots.saturating_add(self.guard) / self.unit
    }

    /// Whether a demand of this width may start there on `link`. No guard is kept from occupied slots.
    pub fn is_open(&self, link: usize, start: u64, width: u64) -> bool {
        self.occupied[link].iter().all(|range| range.end <= start || start + width <= range.start + self.guard)
    }

    /// The index, width and links of each route that demand `d` lists.
    pub fn routes(&self, d: usize) -> impl Iterator<Item = (usize, u64, &'a [usize])> {
        let routes = self.ways[d].iter().enumerate().filter(|(_, way)| matches!(way.kind, Kind::Route(_)));
        routes.map(|(index, way)| (index, way.width, way.links()))
    }

    /// For each link, how many ways may use it. None count for fixed routes in an empty band.
    pub fn possible_users(&self) -> Vec<u128> {
        let ways = || self.ways.iter().flatten();
        let paths = ways().filter(|way| matches!(way.kind, Kind::Path { .. })).count() as u128;
        let mut users = vec![paths; self.instance.links().len()];
        if !self.instance.is_basic_and_fixed() {
            for &link in ways().flat_map(Way::links) {
                users[link] += 1;
            }
        }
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

    /// Turns the question into "does it fit?". Returns `false` if LFF has answered that.
    pub fn ask_capacity(&mut self, capacity: u64) -> bool {
        if self.lff.makespan.is_some_and(|makespan| makespan <= capacity) {
            return false;
        }
        self.limit = self.limit.min(self.height_within(capacity));
        self.horizon = self.limit.max(self.floor);
        self.floor = self.horizon;
        self.is_warm = false;
        true
    }

    /// LFF's allocation, if it has one, with the heaviest clique's bound.
    pub fn answer(&self) -> Answer {
        let instance = self.instance;
        let mut answer = Answer::new(instance, self.lff.starts.clone().unwrap_or_default());
        answer.choices.clone_from(&self.lff.choices);
        if let Some(clique) = self.cliques.iter().max_by_key(|clique| self.weight(clique)) {
            let slots = self.makespan_in_slots(self.weight(clique));
            let demands = clique.iter().map(|&d| instance.demands()[d].id.clone()).collect();
            answer.raise_bound(
                Bound::from_makespan(slots, instance).to_number(instance),
                Certificate::Clique { demands },
            );
        }
        answer
    }

    pub fn weight(&self, demands: &[usize]) -> u64 {
        demands.iter().map(|&d| self.widths[d]).sum()
    }

    pub fn makespan_in_slots(&self, height: u64) -> u64 {
        (height * self.unit).saturating_sub(self.guard)
    }

    /// The instance's cost where the program's objective has this value.
    pub fn cost_of(&self, value: u64) -> u64 {
        if self.minimises_height() { self.makespan_in_slots(value) } else { value * self.cost_unit }
    }

    /// A program with the column [`HEIGHT`], which it minimises.
    pub fn new_program(&self) -> Program {
        let mut program = Program { warm_start: self.is_warm, ..Program::default() };
        program.integer("height".into(), self.floor..=self.horizon, self.horizon);
        if self.limit < self.horizon {
            program.row("band".into(), [(HEIGHT, 1)], Relation::AtMost, self.limit as i64);
        }
        program
    }

    /// Makes the program minimise `costs`, which are in the instance's own terms, if the objective is a sum.
    pub fn minimise_costs(&self, program: &mut Program, costs: Sum) {
        if self.minimises_height() {
            return;
        }
        let unit = self.cost_unit as i64;
        program.objective = program.integer("cost_units".into(), 0..=self.instance.ceiling() / self.cost_unit, 0);
        let terms = costs.terms.into_iter().filter(|&(_, cost)| cost > 0).map(|(column, cost)| (column, -cost / unit));
        program.row("costs".into(), terms.chain([(program.objective, 1)]), Relation::Equal, costs.constant / unit);
    }

    /// Adds the objective in the instance's own terms. HiGHS is spared it: the unit can be 10^9.
    pub fn add_true_objective(&self, program: &mut Program) -> usize {
        // If it is continuous, CBC prints a wrong objective value for some models.
        if !self.minimises_height() {
            let cost = program.integer("cost".into(), 0..=self.instance.ceiling(), 0);
            program.row("in_full".into(), [(program.objective, self.cost_unit as i64), (cost, -1)], Relation::Equal, 0);
            return cost;
        }
        let makespan = program.integer("makespan".into(), 0..=self.makespan_in_slots(self.horizon), 0);
        let guard = if self.widths.is_empty() { 0 } else { self.guard as i64 };
        program.row("in_slots".into(), [(HEIGHT, self.unit as i64), (makespan, -1)], Relation::Equal, guard);
        makespan
    }
}

fn twins(instance: &Instance) -> Vec<(usize, usize)> {
    let mut last_of_kind = HashMap::new();
    let mut twins = Vec::new();
    for (d, (demand, route)) in instance.demands().iter().zip(instance.routes()).enumerate() {
        if instance.candidates(d).len() == 1
            && demand.start.is_none()
            && !instance.may_block(d)
            && instance.home(d).is_none()
        {
            let window = instance.candidate_window(d, 0).map(|window| (window.start, window.slots));
            let kind = (demand.slots, window, BTreeSet::from_iter(route));
            twins.extend(last_of_kind.insert(kind, d).map(|previous| (previous, d)));
        }
    }
    twins
}
