//! Costs, and why no allocation is under a bound, in sentences.

use crate::text::listed;
use solver_check::internal::check_pins;
use solver_core::{Bound, Certificate, Instance, Name, Objective, Proved, Resource, Weighted};
use std::collections::HashSet;

/// What the instance's cost is called.
pub fn measure(instance: &Instance) -> &'static str {
    if instance.objective() == Objective::Makespan { "makespan" } else { "cost" }
}

/// A cost with what it counts, as in "makespan 15" or "cost 12 (hops)".
pub fn amount(instance: &Instance, cost: u64) -> String {
    let counts = match instance.objective() {
        Objective::Makespan => return format!("makespan {cost}"),
        Objective::Blocked if instance.demands().iter().all(|demand| demand.value == 1) => "blocked demands",
        Objective::Blocked => "blocked value",
        Objective::Moves if instance.demands().iter().all(|demand| demand.value == 1) => "moved demands",
        Objective::Moves => "moved value",
        Objective::Cost => "prices",
        Objective::Length => "metres",
        other => other.name(),
    };
    format!("cost {cost} ({counts})")
}

/// The numbers of its demands and links. With a choice of routes, the load bound counts too little to be worth showing.
pub fn size_of(instance: &Instance) -> String {
    let load = if instance.has_choices() { String::new() } else { format!("; load bound {}", instance.load_bound()) };
    let band = instance.conditions().band.map_or(String::new(), |band| format!(" of {band} slots"));
    format!("{} demands on {} links{band}{load}", instance.demands().len(), instance.links().len())
}

/// That an allocation of this cost exists.
pub fn reached(instance: &Instance, cost: u64) -> String {
    match instance.objective() {
        Objective::Makespan => format!("{cost} slots suffice"),
        _ => format!("a cost of {cost} is reached"),
    }
}

/// That no allocation is under `bound`.
fn nothing_under(instance: &Instance, bound: u64) -> String {
    match instance.objective() {
        _ if Bound::from_number(bound, instance) == Bound::Infeasible => "the demands cannot all be served".into(),
        Objective::Makespan => format!("nothing fits in fewer than {bound} slots"),
        _ => format!("no allocation costs less than {bound}"),
    }
}

pub fn explain(instance: &Instance, certificate: &Certificate, bound: u64) -> String {
    let is_infeasible = Bound::from_number(bound, instance) == Bound::Infeasible;
    let band = instance.conditions().band.filter(|_| is_infeasible);
    match certificate {
        _ if instance.demands().is_empty() => "there are no demands".into(),
        _ if bound == 0 => "no cost is under 0".into(),
        Certificate::Weights { weights, .. } => bottleneck(instance, weights, bound),
        Certificate::Pins { demands, .. } => pins(instance, demands, bound),
        Certificate::Core { demands } if is_infeasible => format!("demands {} alone cannot be served", ids(demands)),
        Certificate::Core { demands } if instance.objective() == Objective::Makespan => {
            format!("demands {} alone do not fit in fewer than {bound} slots", ids(demands))
        }
        Certificate::Core { demands } => format!("demands {} alone cost {bound}", ids(demands)),
        Certificate::Link { .. } | Certificate::Clique { .. } => {
            let beyond = band.map_or(String::new(), |band| format!(", but the band has {band}"));
            stack(instance, certificate) + &beyond
        }
        Certificate::OddSet { .. } | Certificate::Crowd { .. } => {
            let need = band.map_or(format!("{bound} slots"), |band| format!("more than the band's {band} slots"));
            crowd(instance, certificate, &need)
        }
        _ => format!("the solver proved that {}", nothing_under(instance, bound)),
    }
}

fn ids<'a>(demands: impl IntoIterator<Item = &'a Name, IntoIter: ExactSizeIterator>) -> String {
    listed(demands.into_iter().map(Name::to_string), ", ")
}

fn member_ids(instance: &Instance, certificate: &Certificate) -> String {
    ids(certificate.members(instance).unwrap_or_default().into_iter().map(|d| &instance.demands()[d].id))
}

fn stack(instance: &Instance, certificate: &Certificate) -> String {
    let members = certificate.members(instance).unwrap_or_default();
    let ids = member_ids(instance, certificate);
    let widths = members.iter().map(|&d| instance.demands()[d].slots);
    let guards = instance.guard_slots() * members.len().saturating_sub(1) as u64;
    let total = widths.clone().sum::<u64>() + guards;
    let guards = if guards > 0 { format!(" + {guards} for guards") } else { String::new() };
    let sum = format!("{}{guards} = {total}", listed(widths.map(|slots| slots.to_string()), " + "));
    match certificate {
        Certificate::Link { link } if members.len() == 1 => {
            format!("link \"{link}\" carries demand {ids}, whose width is {total}")
        }
        Certificate::Link { link } => format!("link \"{link}\" carries demands {ids}, whose slots sum to {sum}"),
        _ if members.len() == 1 => format!("demand {ids} alone is {total} slots wide"),
        _ => format!("demands {ids} conflict in pairs, and their slots sum to {sum}"),
    }
}

fn crowd(instance: &Instance, certificate: &Certificate, need: &str) -> String {
    let ids = member_ids(instance, certificate);
    match certificate {
        Certificate::OddSet { links, .. } => {
            let count = links.len();
            let pairs = links.len() / 2;
            let links = quoted(links.iter());
            format!(
                "one slot holds at most {pairs} pairs of the {count} links {links}, so demands {ids}, which each take a pair or more, need {need}"
            )
        }
        Certificate::Crowd { counts, per_slot, .. } if !counts.is_empty() => {
            let counts = listed(counts.iter().map(u32::to_string), ", ");
            format!(
                "of demands {ids}, counted {counts} times, at most {per_slot} can use one slot, so they need {need}"
            )
        }
        Certificate::Crowd { per_slot, .. } => {
            format!("of demands {ids}, at most {per_slot} can use one slot, so they need {need}")
        }
        _ => unreachable!("only these two are ranks"),
    }
}

fn pins(instance: &Instance, demands: &[Name], bound: u64) -> String {
    if Bound::from_number(bound, instance) != Bound::Infeasible {
        return format!("pinned demand {} needs {bound} slots, since it cannot move down", ids(demands));
    }
    let pinned = HashSet::<&Name>::from_iter(demands);
    let named = instance.demands().iter().filter(|demand| pinned.contains(&demand.id));
    let clash = check_pins(instance, named).err();
    clash.map_or_else(
        || format!("the pins of demands {} clash", ids(demands)),
        |clash| format!("the pins clash: {clash}"),
    )
}

pub fn quoted<'a>(links: impl ExactSizeIterator<Item = &'a Name>) -> String {
    listed(links.map(|link| format!("\"{link}\"")), ", ")
}

/// The links that a certificate blames, heaviest first.
pub fn bottleneck_links(certificate: &Certificate) -> Vec<&Name> {
    match certificate {
        Certificate::Weights { weights, .. } => weighted_links(weights),
        Certificate::Link { link } => vec![link],
        Certificate::OddSet { links, .. } => links.iter().collect(),
        _ => Vec::new(),
    }
}

/// The links that have a weight, heaviest first.
fn weighted_links(weights: &[Weighted]) -> Vec<&Name> {
    let mut heaviest_first: Vec<&Weighted> = weights.iter().collect();
    heaviest_first.sort_by_key(|weighted| std::cmp::Reverse(weighted.weight));
    let mut links = Vec::new();
    let mut seen = HashSet::new();
    for weighted in heaviest_first {
        if let Resource::Link(link) = &weighted.resource
            && seen.insert(link)
        {
            links.push(link);
        }
    }
    links
}

fn bottleneck(instance: &Instance, weights: &[Weighted], bound: u64) -> String {
    let links = weighted_links(weights);
    let is_set = |weighted: &&Weighted| matches!(weighted.resource, Resource::Clique(_) | Resource::OddSet(_));
    let sets = weights.iter().filter(is_set).count();
    let mut parts = Vec::new();
    if !links.is_empty() {
        parts.push(format!("{} {}", if links.len() == 1 { "link" } else { "links" }, quoted(links.into_iter())));
    }
    if sets > 0 {
        parts.push(format!("{sets} {} of routes that cannot all share a slot", if sets == 1 { "set" } else { "sets" }));
    }
    let mut in_the_way = Vec::new();
    for weighted in weights {
        if let Resource::Clash { stays, .. } = &weighted.resource {
            in_the_way.push(stays);
        }
    }
    in_the_way.sort_by_key(|id| id.as_str());
    in_the_way.dedup();
    if !in_the_way.is_empty() {
        parts.push(format!(
            "the slots of the live {} {}",
            if in_the_way.len() == 1 { "demand" } else { "demands" },
            ids(in_the_way)
        ));
    }
    let is_infeasible = Bound::from_number(bound, instance) == Bound::Infeasible;
    let follows = match instance.objective() {
        _ if parts.is_empty() && is_infeasible => {
            return "a demand that must be served has no route with room, even alone".into();
        }
        Objective::Makespan if parts.is_empty() => {
            return format!("a demand cannot end under slot {bound}, even alone");
        }
        Objective::Blocked if parts.is_empty() => {
            return format!("demands of value {bound} have no route with room, even alone");
        }
        Objective::Moves if parts.is_empty() => {
            return format!("demands of value {bound} cannot stay where they are, even alone");
        }
        _ if parts.is_empty() => return format!("the cheapest routes that have room cost {bound} together"),
        _ if is_infeasible => "they cannot all pass it".into(),
        Objective::Makespan => format!("some link of it needs {bound} slots"),
        Objective::Blocked => format!("demands with a value of at least {bound} must be blocked there"),
        Objective::Moves if instance.demands().iter().all(|demand| demand.value == 1) => {
            format!("at least {bound} of the live demands must move")
        }
        Objective::Moves => format!("a value of {bound} must move"),
        _ => format!("passing it costs them {bound}"),
    };
    let whole =
        if weights.iter().any(|weighted| weighted.rounding.is_some()) { ", since no demand can be split" } else { "" };
    format!("the bottleneck is {}: whichever routes the demands take, {follows}{whole}", parts.join(", with "))
}

pub fn explain_proof(instance: &Instance, proved: &Proved) -> String {
    let &Proved { bound, certificates, clause_proofs, clause_steps, .. } = proved;
    let by = match (certificates, clause_proofs) {
        (1, 0) if proved.order_trials == 1 => "trying each order of a few demands".into(),
        (1, 0) => "one sum".into(),
        (0, 1) => format!("a clause proof of {clause_steps} steps"),
        (_, 0) => format!("{certificates} cases of the routes, none of which needs a clause proof"),
        _ => {
            format!("{} cases of the routes, {clause_proofs} of them with a clause proof", certificates + clause_proofs)
        }
    };
    format!("{}, by {by}", nothing_under(instance, bound))
}
