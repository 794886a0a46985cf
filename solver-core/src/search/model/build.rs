//! Makes the model of an instance.

use super::closures::{Closure, Closures};
use super::network::Network;
use super::scale::Scale;
use super::{Demand, FreeDemand, Goal, LinkSet, Model, RouteOption};
use crate::search::engine::budget::Budget;
use crate::{Instance, Objective};
use std::ops::Range;
use std::sync::Arc;

/// How a model's numbers stand to its instance.
///
/// A demand that leaves nothing to decide is not in the model: one that is pinned, or that can only be blocked.
#[derive(Clone)]
pub(crate) struct Translation {
    pub scale: Scale,
    /// For each demand of the model, its index in the instance.
    pub demands: Vec<usize>,
    /// What each allocation costs beside the costs in the model, in the instance's own terms.
    pub base_cost: u64,
}

impl Model {
    /// A demand for which `kept` has the index of a route has no other.
    pub fn of(instance: &Instance, kept: &[Option<usize>], budget: &mut Budget) -> (Self, Translation) {
        let scale = Scale::of(instance);
        let objective = instance.objective();
        let closures = closures_of(instance, scale);
        let mut model = Self {
            demands: Vec::with_capacity(instance.demands().len()),
            link_count: instance.links().len(),
            network: Arc::new(Network::of(instance)),
            band: band_of(instance, scale, &closures),
            closures: Arc::new(closures),
            goal: if objective == Objective::Makespan { Goal::Height } else { Goal::Cost(objective) },
            ceiling: 0,
            weights_know_height: !instance.is_basic(),
        };
        for d in 0..instance.demands().len() {
            let options = model.listed_options(instance, d, kept.get(d).copied().flatten(), scale);
            let free = instance
                .ends(d)
                .map(|ends| Arc::new(FreeDemand::new(ends, &instance.demands()[d], objective, scale, model.band)));
            model.demands.push(Demand { options, free });
        }
        model.seed_paths(budget);

        let mut translation = Translation { scale, demands: Vec::with_capacity(model.len()), base_cost: 0 };
        let mut indices = 0..;
        model.demands.retain_mut(|demand| {
            let d = indices.next().expect("the numbers never end");
            let own = &instance.demands()[d];
            if own.start.is_some() {
                translation.base_cost += instance.candidate_cost(d, 0);
                return false;
            }
            if instance.may_block(d) && demand.options.is_empty() {
                translation.base_cost += own.value;
                return false;
            }
            if instance.may_block(d) {
                demand.options.push(RouteOption::blocked(scale.cost(own.value)));
            }
            translation.demands.push(d);
            true
        });
        model.settle_goal(instance, &mut translation);
        (model, translation)
    }

    fn listed_options(&self, instance: &Instance, d: usize, kept: Option<usize>, scale: Scale) -> Vec<RouteOption> {
        let mut options: Vec<RouteOption> = Vec::with_capacity(kept.map_or(instance.candidates(d).len(), |_| 1));
        let option = |links: &[usize], slots, window, cost| {
            let links: LinkSet = links.iter().map(|&link| link as u32).collect();
            self.option(links, scale.height_within(slots), scale.span(window, self.band), scale.cost(cost))
        };
        if let Some(home) = instance.home(d) {
            let home = RouteOption { is_home: true, ..option(&home.links, home.window.slots, Some(home.window), 0) };
            options.extend(Some(home).filter(|home| home.fits(self.band)));
        }
        for (index, (slots, links)) in instance.candidates(d).enumerate() {
            if kept.is_some_and(|kept| kept != index) {
                continue;
            }
            let option = option(links, slots, instance.candidate_window(d, index), instance.candidate_cost(d, index));
            // Of two options that are alike, the dearer is never the better, and no split of a case tells them apart.
            match options.iter_mut().find(|known| known.is_like(&option)) {
                Some(known) => known.cost = known.cost.min(option.cost),
                None if option.fits(self.band) => options.push(option),
                None => {}
            }
        }
        options
    }

    /// Where no choice changes the cost, all that is left to ask is whether the demands fit the band.
    fn settle_goal(&mut self, instance: &Instance, translation: &mut Translation) {
        self.ceiling = self.band;
        let Goal::Cost(objective) = self.goal else { return };
        let varies = |demand: &Demand| {
            let of_modes = demand.free.iter().flat_map(|free| &free.modes).map(|mode| mode.cost);
            let mut costs = demand.options.iter().map(|option| option.cost).chain(of_modes);
            let first = costs.next();
            (demand.free.is_some() && objective.charges_links()) || costs.any(|cost| Some(cost) != first)
        };
        if self.demands.iter().any(varies) {
            self.ceiling = ((instance.ceiling() - translation.base_cost) / translation.scale.cost_unit) as i64;
            return;
        }
        self.goal = Goal::Height;
        for demand in &mut self.demands {
            translation.base_cost +=
                demand.options.first().map_or(0, |option| option.cost as u64) * translation.scale.cost_unit;
            for option in &mut demand.options {
                option.cost = 0;
            }
        }
    }
}

fn closures_of(instance: &Instance, scale: Scale) -> Closures {
    if !instance.has_closed_slots() {
        return Closures::default();
    }
    let closure =
        |slots: Range<u64>| Closure { low: scale.height_within(slots.start), high: scale.start_within(slots.end) };
    let mut by_link: Vec<Vec<Closure>> =
        instance.occupied_by_link().into_iter().map(|ranges| ranges.into_iter().map(closure).collect()).collect();
    for (demand, route) in instance.demands().iter().zip(instance.routes()) {
        let Some(low) = demand.start.map(|slot| scale.start_within(slot)) else { continue };
        for &link in route {
            by_link[link].push(Closure { low, high: low + scale.height_within(demand.slots) });
        }
    }
    Closures::new(by_link)
}

fn band_of(instance: &Instance, scale: Scale, closures: &Closures) -> i64 {
    if let Some(band) = instance.conditions().band {
        return scale.height_within(band);
    }
    let unpinned = instance.demands().iter().filter(|demand| demand.start.is_none());
    let stacked: i64 = unpinned.map(|demand| scale.height_within(demand.widths().max().unwrap_or(0))).sum();
    let highest_window = instance.window_starts().max().map_or(0, |slot| scale.start_within(slot));
    stacked + closures.resting_places().last().copied().unwrap_or(0).max(highest_window)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    fn options_of(model: &Model, d: usize) -> Vec<(Vec<u32>, i64, i64)> {
        model.demands[d].options.iter().map(|option| (option.links.to_vec(), option.width, option.cost)).collect()
    }

    #[test]
    fn widths_take_their_guard_and_lose_their_common_factor() {
        let demands = json!([{"slots": 3, "links": ["x"]}, {"slots": 7, "links": ["x"]}]);
        let model = model_of(&instance(json!({"guard_slots": 1, "band": 14, "demands": demands})));
        assert_eq!((model.fixed_routes().widths, model.band, model.goal), (vec![1, 2], 3, Goal::Height));
    }

    #[test]
    fn a_route_that_does_not_fit_or_is_like_a_cheaper_one_is_no_option() {
        let route = |slots, link, cost| json!({"slots": slots, "links": [link], "cost": cost});
        let routes = json!([route(3, "x", 4), route(9, "y", 1), route(3, "x", 2), route(4, "x", 3)]);
        let model = model_of(&instance(json!({"band": 8, "objective": "cost", "demands": [{"routes": routes}]})));
        assert_eq!(options_of(&model, 0), [(vec![0], 3, 2), (vec![0], 4, 3)]);
    }

    #[test]
    fn staying_is_an_option_with_one_start_in_the_band_and_no_cost() {
        let demand =
            json!({"slots": 2, "links": ["x"], "within": {"start": 1, "slots": 5}, "now": {"start": 3}, "value": 7});
        let model = model_of(&instance(json!({"band": 9, "objective": "moves", "demands": [demand]})));
        assert_eq!(options_of(&model, 0), [(vec![0], 2, 0), (vec![0], 2, 1)]);
        let starts = |index: usize| Vec::from_iter(model.demands[0].options[index].starts.up_to(10));
        assert_eq!([starts(0), starts(1)], [vec![3, 9, 10], vec![1, 2, 3, 4, 9, 10]]);
    }

    #[test]
    fn pins_and_occupied_slots_take_starts_away_and_what_is_decided_is_left_out() {
        let instance = instance(
            json!({"band": 9, "objective": "blocked", "occupied": [{"link": "y", "start": 6, "slots": 1}], "demands": [
                {"slots": 2, "links": ["x"], "start": 2},
                {"slots": 7, "links": ["y"], "value": 10},
                {"slots": 2, "links": ["x", "y"], "value": 15},
            ]}),
        );
        let (model, translation) = Model::of(&instance, &[], &mut Budget::unlimited());
        assert_eq!((translation.demands, translation.base_cost), (vec![2], 10));
        assert_eq!(options_of(&model, 0), [(vec![0, 1], 2, 0), (vec![], 0, 3)]);
        assert_eq!(Vec::from_iter(model.demands[0].options[0].starts.up_to(7)), [0, 4, 7]);
    }

    #[test]
    fn a_cost_that_no_choice_changes_leaves_only_the_question_whether_the_demands_fit() {
        let goal = |second: &[&str]| {
            let routes = json!([{"slots": 1, "links": ["x"]}, {"slots": 1, "links": second}]);
            model_of(&instance(json!({"objective": "hops", "demands": [{"routes": routes}]}))).goal
        };
        assert_eq!([goal(&["y"]), goal(&["y", "z"])], [Goal::Height, Goal::Cost(Objective::Hops)]);
    }
}
