//! Turns what a search found into the instance's own slots and names.

use super::engine::budget::Budget;
use super::engine::inequality::{Members, RankInequality, Row};
use super::engine::reason::{Reason, WeightedRow};
use super::model::{Allocation, RouteOption, Span};
use super::task::{Task, has_links};
use crate::{Answer, Certificate, Choice, Name, Objective, Resource, Rounding, Weighted, Window};

impl Task<'_> {
    /// Puts `allocation` into `answer`, unless it ends above the band.
    pub fn take_allocation(&self, answer: &mut Answer, allocation: &Allocation) {
        if allocation.height() > self.model.band {
            return;
        }
        // A demand that is not in the model is pinned or blocked.
        let instance = self.instance;
        let demands = self.instance.demands();
        answer.starts = demands.iter().map(|demand| demand.start.unwrap_or(0)).collect();
        if instance.has_choices() {
            answer.choices =
                demands.iter().map(|demand| demand.start.map_or(Choice::Blocked, |_| Choice::Fixed)).collect();
        }
        for ((&d, option), &start) in self.translation.demands.iter().zip(&allocation.options).zip(&allocation.starts) {
            answer.starts[d] = self.translation.scale.start_in_slots(start);
            if instance.has_choices() {
                answer.choices[d] = self.choice(d, option, answer.starts[d]);
            }
        }
    }

    /// A route of demand `d` of the instance that lies within `option`, may take `start`, and is no wider and no dearer.
    fn choice(&self, d: usize, option: &RouteOption, start: u64) -> Choice {
        let instance = self.instance;
        let demand = &instance.demands()[d];
        if option.is_blocked() {
            return Choice::Blocked;
        }
        if let Some(now) = demand.now.as_ref().filter(|_| option.is_home) {
            return now.choice.clone();
        }
        let is_within = |slots, window: Option<Window>| {
            self.translation.scale.height_within(slots) <= option.width
                && window.is_none_or(|window| window.holds(start, slots))
        };
        if let Some([source, target]) = instance.ends(d) {
            let network = &self.model.network;
            let path =
                network.shortest(source as u32, target as u32, |link| option.links.has(link), &mut Budget::unlimited());
            let path = path.unwrap_or_default();
            let modes = demand
                .modes
                .iter()
                .enumerate()
                .filter(|(_, mode)| mode.reaches(network.length(&path)) && is_within(mode.slots, mode.within));
            let cheapest =
                modes.min_by_key(|(_, mode)| (demand.flat_cost(instance.objective(), mode.cost), mode.slots));
            return Choice::of_path(demand, self.link_names(&path), cheapest.map_or(0, |(index, _)| index));
        }
        if demand.routes.is_empty() {
            return Choice::Fixed;
        }
        let routes = instance.candidates(d).enumerate();
        let within = routes.filter(|&(index, (slots, links))| {
            is_within(slots, instance.candidate_window(d, index)) && has_links(option, links)
        });
        let cheapest = within.min_by_key(|&(index, (slots, _))| (instance.candidate_cost(d, index), slots));
        cheapest.map_or(Choice::Fixed, |(index, _)| Choice::Route(index))
    }

    /// What shows that each demand costs at least its cheapest option.
    pub fn certificate_of_costs(&self) -> Certificate {
        self.certificate(&Reason::Weights { rows: vec![WeightedRow { row: Row::Cost, weight: 1 }], within: None })
    }

    pub fn certificate(&self, reason: &Reason) -> Certificate {
        match reason {
            Reason::Given => Certificate::of_load_bound(self.instance),
            Reason::Rank { inequality, shown_on } => self.rank_certificate(inequality, shown_on),
            Reason::Weights { rows, within } => {
                let within = within
                    .filter(|&height| height < self.model.band && self.instance.objective() == Objective::Makespan);
                let within = within.map(|height| self.translation.scale.slots(height));
                Certificate::weights(self.weights(rows), within, self.listed_with_clashes(rows))
            }
            Reason::Search => Certificate::Search,
        }
    }

    /// On either side of a clash, a path pays in full only if its demand lists it.
    fn listed_with_clashes(&self, rows: &[WeightedRow]) -> Vec<Name> {
        let mut demands = Vec::new();
        for WeightedRow { row, .. } in rows {
            if let &Row::Clash { demand, stays, .. } = row {
                demands.extend([demand, stays]);
            }
        }
        demands.sort_unstable();
        demands.dedup();
        demands.retain(|&d| self.listed.contains(&self.translation.demands[d as usize]));
        self.ids(&demands)
    }

    fn rank_certificate(&self, inequality: &RankInequality, shown_on: &[u32]) -> Certificate {
        if !self.are_routes_sure(inequality) {
            return Certificate::Search;
        }
        match &inequality.members {
            Members::OnLink(link) => Certificate::Link { link: self.instance.links()[*link as usize].clone() },
            Members::PairsOf(links) => Certificate::odd_set(self.link_names(links)),
            Members::Holding(_) => Certificate::Search,
            Members::Demands(members) => {
                let mut distinct = Vec::new();
                let mut counts = Vec::new();
                for same in members.chunk_by(|a, b| a == b) {
                    distinct.push(same[0]);
                    counts.push(same.len() as u32);
                }
                if distinct.len() == members.len() {
                    counts.clear();
                }
                let demands = self.ids(&distinct);
                match inequality.rank {
                    1 if counts.is_empty() => Certificate::Clique { demands },
                    rank => Certificate::crowd(demands, counts, rank as u32, self.link_names(shown_on)),
                }
            }
        }
    }

    /// A certificate counts only the links and the width that no route avoids. The model can know more than that,
    /// where the band leaves a demand only one of its routes.
    fn are_routes_sure(&self, inequality: &RankInequality) -> bool {
        let is_sure = |d: usize| {
            let own = self.translation.demands[d];
            let demand = &self.model.demands[d];
            let width = self.translation.scale.height_within(self.instance.demands()[own].slots);
            demand.has_choice()
                || (has_links(&demand.options[0], &self.instance.routes()[own]) && demand.options[0].width == width)
        };
        match &inequality.members {
            _ if !self.instance.has_choices() => true,
            Members::Demands(members) => members.iter().all(|&d| is_sure(d as usize)),
            _ => (0..self.model.len()).all(is_sure),
        }
    }

    pub fn weights(&self, rows: &[WeightedRow]) -> Vec<Weighted> {
        let weighted = |&WeightedRow { ref row, weight }: &WeightedRow| match row {
            Row::Cost => Weighted::new(Resource::Cost(self.instance.objective()), weight),
            &Row::Slot { link, slot } => {
                let mut weighted = Weighted::new(self.resource(&Members::OnLink(link)), weight);
                weighted.slot = Some(slot as u64);
                weighted
            }
            &Row::Clash { demand, stays, .. } => {
                Weighted::new(Resource::clash(self.id(demand), self.id(stays)), weight)
            }
            Row::Load(inequality, rounding) => {
                let mut weighted = Weighted::new(self.resource(&inequality.members), weight);
                weighted.span = (inequality.span != Span::ALL).then(|| inequality.span.in_evidence());
                if rounding.skip > 0 {
                    weighted.rounding = Some(Rounding::new(rounding.step as u64, rounding.skip as u64));
                }
                weighted
            }
        };
        rows.iter().map(weighted).collect()
    }

    fn resource(&self, members: &Members) -> Resource {
        match members {
            Members::OnLink(link) => Resource::Link(self.instance.links()[*link as usize].clone()),
            Members::Holding(sets) => Resource::Clique(sets.iter().map(|set| self.link_names(set)).collect()),
            Members::PairsOf(links) => Resource::OddSet(self.link_names(links)),
            Members::Demands(_) => unreachable!("a row speaks of routes"),
        }
    }

    pub fn ids(&self, demands: &[u32]) -> Vec<Name> {
        demands.iter().map(|&d| self.id(d)).collect()
    }

    fn id(&self, d: u32) -> Name {
        self.instance.demands()[self.translation.demands[d as usize]].id.clone()
    }

    fn link_names(&self, links: &[u32]) -> Vec<Name> {
        links.iter().map(|&link| self.instance.links()[link as usize].clone()).collect()
    }
}
