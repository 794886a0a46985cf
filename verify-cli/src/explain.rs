//! Why no allocation is under a bound, in a sentence.

use crate::text::listed;
use solver_core::{Certificate, Instance, Name, Proved, Resource, Weighted};

pub fn explain(instance: &Instance, certificate: &Certificate, bound: u64) -> String {
    let members = certificate.members(instance).unwrap_or_default();
    let demands = || members.iter().map(|&d| &instance.demands()[d]);
    let ids = listed(demands().map(|demand| demand.id.to_string()), ", ");
    let guards = instance.guard_slots() * members.len().saturating_sub(1) as u64;
    let guards = if guards > 0 { format!(" + {guards} for guards") } else { String::new() };
    let sum = format!("{}{guards} = {bound}", listed(demands().map(|demand| demand.slots.to_string()), " + "));
    match certificate {
        _ if instance.demands().is_empty() => "there are no demands".into(),
        Certificate::Link { link } => format!("link \"{link}\" carries demands {ids}, whose slots sum to {sum}"),
        Certificate::Clique { .. } if members.len() == 1 => format!("demand {ids} alone is {bound} slots wide"),
        Certificate::Clique { .. } => format!("demands {ids} conflict in pairs, and their slots sum to {sum}"),
        Certificate::Core { .. } => format!("demands {ids} alone do not fit in fewer than {bound} slots"),
        Certificate::OddSet { links, .. } => {
            let (count, pairs) = (links.len(), links.len() / 2);
            format!(
                "one slot holds at most {pairs} pairs of the {count} links {}, so demands {ids}, which each take a pair or more, need {bound} slots",
                quoted(links.iter())
            )
        }
        Certificate::Crowd { counts, per_slot, .. } => {
            let weighted = if counts.is_empty() {
                String::new()
            } else {
                format!(", counted {} times", listed(counts.iter().map(u32::to_string), ", "))
            };
            format!("of demands {ids}{weighted}, at most {per_slot} can use one slot, so they need {bound} slots")
        }
        Certificate::Weights { weights, .. } => bottleneck(weights, bound),
        _ => format!("the solver proved that nothing fits in fewer than {bound} slots"),
    }
}

fn quoted<'a>(links: impl ExactSizeIterator<Item = &'a Name>) -> String {
    listed(links.map(|link| format!("\"{link}\"")), ", ")
}

/// The links that have a weight, heaviest first.
pub fn weighted_links(weights: &[Weighted]) -> Vec<&Name> {
    let mut heaviest_first: Vec<&Weighted> = weights.iter().collect();
    heaviest_first.sort_by_key(|weighted| std::cmp::Reverse(weighted.weight));
    let mut seen = std::collections::HashSet::new();
    heaviest_first
        .into_iter()
        .filter_map(|weighted| if let Resource::Link(link) = &weighted.resource { Some(link) } else { None })
        .filter(|&link| seen.insert(link))
        .collect()
}

fn bottleneck(weights: &[Weighted], bound: u64) -> String {
    let links = weighted_links(weights);
    let sets = weights.iter().filter(|weighted| !matches!(weighted.resource, Resource::Link(_))).count();
    let parts = [
        (!links.is_empty())
            .then(|| format!("{} {}", if links.len() == 1 { "link" } else { "links" }, quoted(links.into_iter()))),
        (sets > 0).then(|| {
            format!("{sets} {} of routes that cannot all share a slot", if sets == 1 { "set" } else { "sets" })
        }),
    ];
    let whole =
        if weights.iter().any(|weighted| weighted.rounding.is_some()) { ", since no demand can be split" } else { "" };
    let parts = parts.into_iter().flatten().collect::<Vec<_>>().join(", with ");
    format!(
        "the bottleneck is {parts}: whichever routes the demands take, they need {bound} slots somewhere in it{whole}"
    )
}

pub fn explain_proof(&Proved { bound, certificates, clause_proofs, clause_steps, .. }: &Proved) -> String {
    let by = match (certificates, clause_proofs) {
        (1, 0) => "a certificate".into(),
        (0, 1) => format!("a clause proof of {clause_steps} steps"),
        (_, 0) => format!("{certificates} cases of the routes, each with a certificate"),
        _ => format!(
            "{} cases of the routes: {certificates} with a certificate, and {clause_proofs} with a clause proof",
            certificates + clause_proofs
        ),
    };
    format!("nothing fits in fewer than {bound} slots, by {by}")
}
