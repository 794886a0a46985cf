//! An instance with its model: what is known before any search, and the way from either to the other.

use super::engine::budget::Budget;
use super::engine::first_fit::{Placement, allocate};
use super::engine::incumbent::Settings;
use super::engine::stats::Stats;
use super::model::{Allocation, Goal, Model, RouteOption, Translation};
use crate::{Bound, Certificate, Choice, Instance, Objective, Options, Start, Violation, Window};
use solver_check::internal::{Suggestion, check_pins};
use std::cmp::Reverse;

/// Free demands list their paths where the band, a reach or a cost tells paths apart, and all of them together have about this
/// many or fewer. That makes pricing cheap and splits exact. No demand lists more than the second figure.
const MAX_PATHS_LISTED: usize = 30_000;
const MAX_PATHS_OF_A_DEMAND: usize = 1_000;

pub(super) struct Task<'a> {
    pub instance: &'a Instance,
    pub model: Model,
    pub translation: Translation,
    /// The free demands that list their paths, as indices into the instance.
    pub listed: Vec<usize>,
}

/// The pinned demands, by themselves.
pub(super) enum Pins {
    /// The highest ends at this slot.
    EndAt(u64, Certificate),
    Clash(Certificate),
    None,
}

impl<'a> Task<'a> {
    pub fn new(instance: &'a Instance, budget: &mut Budget) -> Self {
        Self::keeping(instance, &Start::default(), budget)
    }

    /// The task in which each listed demand that `start` speaks of has only that route.
    pub fn keeping(instance: &'a Instance, start: &Start, budget: &mut Budget) -> Self {
        let mut kept = vec![None; if start.suggestions().is_empty() { 0 } else { instance.demands().len() }];
        for suggestion in start.suggestions() {
            if let (Some(kept), Choice::Route(index)) = (kept.get_mut(suggestion.demand), &suggestion.choice) {
                *kept = Some(*index);
            }
        }
        let (model, translation) = Model::of(instance, &kept, budget);
        Self { instance, model, translation, listed: Vec::new() }
    }

    /// A copy that can only turn the model's values into the instance's costs.
    pub fn without_demands(&self) -> Self {
        let model = Model { goal: self.model.goal, ..self.model.with_only(std::iter::empty(), self.model.ceiling) };
        let translation = Translation { demands: Vec::new(), ..self.translation };
        Self { instance: self.instance, model, translation, listed: Vec::new() }
    }

    pub fn list_few_paths(&mut self, budget: &mut Budget) {
        // In a basic instance any path will do at no cost, so nearly each demand has too many.
        if !self.instance.is_basic() {
            self.list_paths((MAX_PATHS_LISTED / self.model.free_count().max(1)).min(MAX_PATHS_OF_A_DEMAND), budget);
        }
    }

    pub fn list_paths(&mut self, most: usize, budget: &mut Budget) {
        let listed = self.model.list_paths(most, budget);
        self.listed.extend(listed.into_iter().map(|d| self.translation.demands[d]));
    }

    /// Whether the model's value is the instance's cost. If not, it only asks whether the demands fit the band.
    pub fn has_own_goal(&self) -> bool {
        self.instance.objective() == Objective::Makespan || self.model.goal != Goal::Height
    }

    /// The instance's cost where the model has this value. `None` beyond the ceiling, where no allocation is valid.
    pub fn cost(&self, value: i64) -> Option<u64> {
        let Translation { scale, base_cost, .. } = self.translation;
        match self.model.goal {
            _ if value > self.model.ceiling => None,
            Goal::Cost(_) => Some(base_cost + value as u64 * scale.cost_unit),
            Goal::Height if self.has_own_goal() => Some(scale.slots(value)),
            Goal::Height => Some(base_cost),
        }
    }

    /// What follows for the instance if the model has no allocation under this value.
    pub fn bound(&self, value: i64) -> Bound {
        self.cost(value).map_or(Bound::Infeasible, Bound::AtLeast)
    }

    /// The highest value in the model at which the instance costs at most `cost`. `None` if it always costs more.
    pub fn value_within(&self, cost: u64) -> Option<i64> {
        let Translation { scale, base_cost, .. } = self.translation;
        let beyond_base = cost.checked_sub(base_cost)?.min(crate::MAX_SLOTS);
        let value = match self.model.goal {
            Goal::Cost(_) => (beyond_base / scale.cost_unit) as i64,
            Goal::Height if self.has_own_goal() => scale.height_within(cost),
            Goal::Height => self.model.band,
        };
        Some(value.min(self.model.ceiling))
    }

    pub fn settings(&self, options: &Options) -> Settings<'static> {
        let capacity = options.capacity.and_then(|slots| self.value_within(slots));
        let capacity = if self.has_own_goal() { capacity } else { Some(self.model.band) };
        Settings {
            rules: options.rules(),
            seed: options.seed,
            threads: options.threads,
            capacity,
            is_nested: false,
            listener: None,
            stats: Stats::default(),
        }
    }

    pub fn pins(&self) -> Pins {
        let pinned = self.instance.demands().iter().filter(|demand| demand.start.is_some());
        let Some(highest) = pinned.clone().max_by_key(|demand| demand.start.map(|start| start + demand.slots)) else {
            return Pins::None;
        };
        let demands = match check_pins(self.instance, pinned) {
            Ok(top) => return Pins::EndAt(top, Certificate::pins(vec![highest.id.clone()])),
            Err(Violation::Overlap { first, second, .. } | Violation::GuardBand { first, second, .. }) => {
                vec![first, second]
            }
            Err(
                Violation::Occupied { demand, .. }
                | Violation::BeyondBand { demand, .. }
                | Violation::OutsideWindow { demand, .. },
            ) => vec![demand],
            Err(other) => unreachable!("pins can only clash, but {other}"),
        };
        Pins::Clash(Certificate::pins(demands))
    }

    /// Whether some demand that must be served has no option at all.
    pub fn has_stranded_demand(&self) -> bool {
        self.model.demands.iter().any(|demand| demand.options.is_empty())
    }

    /// LFF's order: widest first, ties in input order.
    pub fn widest_first(&self) -> Vec<u32> {
        let mut order = self.model.input_order();
        order.sort_by_key(|&d| Reverse(self.instance.demands()[self.translation.demands[d as usize]].slots));
        order
    }

    /// First fit in `order`, around what still holds of `start`, and around the demands that can stay where they are.
    pub fn first_fit(&self, order: &[u32], start: Option<&Start>, budget: &mut Budget) -> Allocation {
        let mut placements = start.map_or(Vec::new(), |start| self.placements(start));
        for demand in order.iter().map(|&d| d as usize) {
            let home = self.model.demands[demand].home();
            placements.extend(home.map(|home| Placement { demand, option: home.clone(), start: home.window.from }));
        }
        allocate(&self.model, placements, order, budget)
    }

    fn placements(&self, start: &Start) -> Vec<Placement> {
        let numbers = self.instance.topology().map(|_| self.instance.link_numbers());
        let mut placements = Vec::new();
        for Suggestion { demand: own, choice, start } in start.suggestions() {
            let Ok(demand) = self.translation.demands.binary_search(own) else { continue };
            let stays = !self.instance.demands()[*own].is_moved_by(choice, *start);
            let option = match (self.model.demands[demand].home(), choice.path(), &numbers) {
                (Some(home), ..) if stays => Some(home.clone()),
                (_, Some(path), Some(numbers)) => {
                    let links: Option<Vec<u32>> =
                        path.iter().map(|id| numbers.get(id).map(|&link| link as u32)).collect();
                    links.and_then(|links| self.path_within(demand, &links, choice))
                }
                _ => self.listed_option(demand, choice),
            };
            let start = self.translation.scale.start_within(*start);
            placements.extend(option.map(|option| Placement { demand, option, start }));
        }
        placements
    }

    /// The option of a free demand on the shortest path within `links`, if they hold one, in the mode of `choice`.
    fn path_within(&self, d: usize, links: &[u32], choice: &Choice) -> Option<RouteOption> {
        let free = self.model.demands[d].free.as_ref()?;
        let path = self.model.network.shortest(
            free.source,
            free.target,
            |link| links.contains(&link),
            &mut Budget::unlimited(),
        );
        let mut options = self.model.path_options(free, path?);
        let &Choice::PathInMode(_, index) = choice else { return options.next() };
        let mode = self.instance.demands()[self.translation.demands[d]].modes.get(index)?;
        options.find(|option| self.has_shape(option, mode.slots, mode.within))
    }

    fn listed_option(&self, d: usize, choice: &Choice) -> Option<RouteOption> {
        let own = self.translation.demands[d];
        let index = match choice {
            Choice::Route(index) => *index,
            Choice::Fixed => 0,
            _ => return None,
        };
        let (slots, links) = self.instance.candidates(own).nth(index)?;
        let window = self.instance.candidate_window(own, index);
        self.model.demands[d]
            .options
            .iter()
            .find(|option| has_links(option, links) && self.has_shape(option, slots, window))
            .cloned()
    }

    fn has_shape(&self, option: &RouteOption, slots: u64, window: Option<Window>) -> bool {
        let scale = self.translation.scale;
        option.width == scale.height_within(slots) && option.window == scale.span(window, self.model.band)
    }
}

pub(super) fn has_links(option: &RouteOption, links: &[usize]) -> bool {
    option.links.len() == links.len() && links.iter().all(|&link| option.links.has(link as u32))
}
