//! What a picture of an allocation shows.

use super::frame::shortened;
use crate::blocking::blocked_demands;
use crate::explain::{amount, bottleneck_links};
use crate::moves::{Move, moves};
use anyhow::{Context, Result};
use solver_core::{Answer, Certificate, Claim, Evidence, Instance, Name, Objective, Served, Violation};
use solver_inputs::Map;
use std::collections::HashSet;

/// An allocation, as links by slots or on its network. Nothing in it is told by colour alone.
pub struct Picture<'a> {
    pub(super) instance: &'a Instance,
    pub(super) served: Served<'a>,
    /// For each served demand its start, and whether it stands out: it moves, or the certificate speaks of it.
    pub(super) starts: Vec<u64>,
    pub(super) picked: Vec<bool>,
    pub(super) blocked: Vec<usize>,
    pub(super) moves: Vec<Move>,
    pub(super) bound: u64,
    /// What the demands that stand out are, in words.
    pub(super) backing: Option<String>,
    /// Whether the bound is only claimed.
    pub(super) is_claimed: bool,
    pub(super) bottleneck: Vec<Name>,
    pub(super) map: Option<Map>,
    pub(super) fault: Option<Violation>,
}

impl<'a> Picture<'a> {
    /// Makes the picture of a result, even if its demands clash. It fails with a [`Violation`] if the allocation lacks
    /// a demand or a route.
    pub fn new(instance: &'a Instance, claim: &Claim) -> Result<Self> {
        let starts = claim.starts(instance)?.context("it has no allocation to draw")?;
        let choices = claim.choices(instance)?;
        let served = Served::of(instance, &choices).map_err(|violation| claim.with_rows(violation))?;
        let of_load = Answer::new(instance, Vec::new());
        let cost = claim.check_solution(instance).map(|figures| figures.map(|figures| figures.cost));
        let claimed = cost.and_then(|cost| claim.check_consistency(instance, cost));
        let certificate = claim.certificate.as_ref().unwrap_or(&Certificate::Search);
        let checked = claimed.and_then(|claimed| Ok((claimed, certificate.check(instance, claimed)?)));
        let (bound, certificate, is_claimed) = match checked {
            Ok((_, Evidence::Bound(bound))) => (bound, certificate, false),
            Ok((claimed, _)) if claimed > of_load.lower_bound => (claimed, certificate, true),
            _ => (of_load.lower_bound, &of_load.certificate, false),
        };
        let fault = checked.err();
        let certificate = if fault.is_none() && bound > 0 { certificate } else { &Certificate::Search };
        let moves = moves(instance, &choices, &starts)?;
        let mut members = HashSet::<usize>::from_iter(certificate.members(instance).unwrap_or_default());
        let mut backing = (!members.is_empty()).then(|| backing(certificate, members.len()));
        if !moves.is_empty() {
            members = moves.iter().map(|moved| moved.demand).collect();
            backing = Some("the demands that move, where they go".into());
        }
        Ok(Self {
            instance,
            starts: served.demands.iter().map(|&d| starts[d]).collect(),
            picked: served.demands.iter().map(|d| members.contains(d)).collect(),
            served,
            blocked: blocked_demands(&choices),
            bound,
            backing,
            moves,
            is_claimed,
            bottleneck: bottleneck_links(certificate).into_iter().cloned().collect(),
            map: None,
            fault,
        })
    }

    /// Gives the view of the network its nodes' places, and the links that the instance does not show.
    #[must_use]
    pub fn with_map(self, map: Option<Map>) -> Self {
        Self { map, ..self }
    }

    /// What is wrong with the result, if anything is.
    pub fn fault(&self) -> Option<&Violation> {
        self.fault.as_ref()
    }

    pub(super) fn makespan(&self) -> u64 {
        let tops = self
            .starts
            .iter()
            .zip(self.served.instance.demands())
            .map(|(start, demand)| start.saturating_add(demand.slots));
        tops.max().unwrap_or(0)
    }

    pub(super) fn title(&self) -> String {
        let cost = match self.instance.objective() {
            Objective::Makespan => self.makespan(),
            Objective::Moves => self.moves.iter().map(|moved| self.instance.demands()[moved.demand].value).sum(),
            _ => self.served.cost,
        };
        let name = shortened(self.instance.name().unwrap_or("allocation"), 60);
        let over = self.instance.optimum_over();
        let standing = match (cost == self.bound, self.is_claimed) {
            _ if self.fault.is_some() => String::new(),
            (true, false) => format!(", the least over {over}"),
            (true, true) => format!(", claimed to be the least over {over}"),
            (false, _) => format!(", with a bound of {} over {over}", self.bound),
        };
        format!("{name}: {}{standing}", amount(self.instance, cost))
    }
}

fn backing(certificate: &Certificate, count: usize) -> String {
    match certificate {
        Certificate::Link { link } => format!("the demands on link {}", shortened(link.as_str(), 32)),
        Certificate::Clique { .. } if count == 1 => "the widest demand".into(),
        Certificate::Clique { .. } => format!("{count} demands that conflict in pairs"),
        Certificate::Core { .. } => format!("a core of {count} demands"),
        Certificate::Pins { .. } => "the highest pin".into(),
        _ => format!("{count} demands of which few can share a slot"),
    }
}
