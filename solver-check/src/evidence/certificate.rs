//! The certificates that a result can hold.

use super::allowance::{Allowance, Checked, Unconfirmed};
use super::case::Case;
use super::counting::{check_clique, check_crowd, pairs_used, slots_needed};
use super::pins::top_of_pins;
use super::weighted::{Resource, Weighted};
use super::weights;
use crate::{Bound, Instance, Name, Objective, Options, Violation};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// The short reason that a result gives for its lower bound.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Certificate {
    /// The demands on one link together need as many slots as the bound.
    Link {
        /// The link.
        link: Name,
    },
    /// Each two of these demands share a link, and together they need as many slots as the bound.
    Clique {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// These demands need as many slots as the bound, even without the others. Checking this takes an exact solver.
    Core {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// In one slot, 2k + 1 links hold at most k pairs of them, and each demand takes the pairs that it uses.
    #[non_exhaustive]
    OddSet {
        /// The links.
        links: Vec<Name>,
    },
    /// A rank inequality: of these demands only a few can use one slot.
    #[non_exhaustive]
    Crowd {
        /// Their ids.
        demands: Vec<Name>,
        /// How many times each of them counts. Once each, if this is empty.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        counts: Vec<u32>,
        /// The most that the demands in one slot count for.
        per_slot: u32,
        /// The links on which their conflicts show that. All links, if this is empty.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        links: Vec<Name>,
    },
    /// At these weights, the demands' cheapest routes cost more than a narrower band, or a lower cost, is worth.
    #[non_exhaustive]
    Weights {
        /// The links and cliques that have a weight.
        weights: Vec<Weighted>,
        /// The weights speak only of allocations within this many slots.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        within: Option<u64>,
        /// The free demands that count as listing their paths.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        listed: Vec<Name>,
    },
    /// These pinned demands reach as high as the bound, or they clash with each other, with occupied slots, with their
    /// windows or with the band.
    #[non_exhaustive]
    Pins {
        /// Their ids.
        demands: Vec<Name>,
    },
    /// The solver states the bound and gives no evidence. A kind of certificate that this release does not know is also
    /// read as `Search`.
    #[serde(other)]
    Search,
}

/// What a certificate shows without a solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Evidence {
    /// No allocation costs less than this, which [`Bound::from_number`] reads. By default the cost is the makespan.
    Bound(u64),
    /// The optimum of this part of the instance is a lower bound.
    Core(Box<Instance>),
    /// There is nothing to check.
    None,
    /// Checking reached a limit or was interrupted, for this reason. The certificate may still be true.
    Undecided(String),
}

impl Certificate {
    #[doc(hidden)]
    pub fn odd_set(links: Vec<Name>) -> Self {
        Self::OddSet { links }
    }

    #[doc(hidden)]
    pub fn crowd(demands: Vec<Name>, counts: Vec<u32>, per_slot: u32, links: Vec<Name>) -> Self {
        Self::Crowd { demands, counts, per_slot, links }
    }

    #[doc(hidden)]
    pub fn weights(weights: Vec<Weighted>, within: Option<u64>, listed: Vec<Name>) -> Self {
        Self::Weights { weights, within, listed }
    }

    #[doc(hidden)]
    pub fn pins(demands: Vec<Name>) -> Self {
        Self::Pins { demands }
    }

    /// The `kind` in a result file.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Link { .. } => "link",
            Self::Clique { .. } => "clique",
            Self::Core { .. } => "core",
            Self::OddSet { .. } => "odd-set",
            Self::Crowd { .. } => "crowd",
            Self::Weights { .. } => "weights",
            Self::Pins { .. } => "pins",
            Self::Search => "search",
        }
    }

    /// Returns the demands that the certificate names, as indices into [`Instance::demands`]. A certificate of weights
    /// names none.
    pub fn members(&self, instance: &Instance) -> Result<Vec<usize>, Violation> {
        match self {
            Self::Link { link } => match instance.links().iter().position(|name| name == link) {
                Some(index) => Ok(instance.users()[index].clone()),
                None => Err(Violation::UnknownLink(link.clone())),
            },
            Self::Clique { demands }
            | Self::Core { demands }
            | Self::Crowd { demands, .. }
            | Self::Pins { demands } => instance.indices_of(demands),
            Self::OddSet { links } => {
                Ok(pairs_used(instance, &link_set(instance, links)?).into_iter().map(|member| member.0).collect())
            }
            Self::Weights { .. } | Self::Search => Ok(Vec::new()),
        }
    }

    /// Checks the certificate against the instance alone. Where no solver is needed to tell, it also checks that the
    /// certificate supports the bound `claimed`. The check takes at most [`CHECK_TIME_LIMIT`](crate::CHECK_TIME_LIMIT).
    pub fn check(&self, instance: &Instance, claimed: u64) -> Result<Evidence, Violation> {
        verdict(self.confirm(instance, claimed, &Allowance::default()))
    }

    /// Like [`check`](Self::check), within the time limit of `options` and until its interrupt.
    pub fn check_within(&self, instance: &Instance, claimed: u64, options: &Options) -> Result<Evidence, Violation> {
        verdict(self.confirm(instance, claimed, &Allowance::new(options)))
    }

    pub(super) fn confirm(&self, instance: &Instance, claimed: u64, allowance: &Allowance) -> Checked<Evidence> {
        let members = self.members(instance)?;
        let supported = match self {
            Self::Search => return Ok(Evidence::None),
            Self::Core { .. } => return Ok(Evidence::Core(Box::new(instance.part(&members)))),
            Self::Weights { within: Some(_), .. } if instance.objective() != Objective::Makespan => {
                return Err(Unconfirmed::bad("\"within\" goes with the objective makespan only"));
            }
            Self::Weights { weights, within, listed } => {
                let mut case = Case::whole(instance, *within);
                if !listed.is_empty() {
                    case.list_paths(&instance.indices_of(listed)?, allowance)?;
                }
                weights::bound(&case, weights, allowance)?
            }
            _ => match self.least_makespan(instance, members, allowance)? {
                Some(slots) => Bound::from_makespan(slots, instance),
                None => Bound::Infeasible,
            },
        };
        if supported < Bound::from_number(claimed, instance) {
            return Err(Violation::WeakCertificate { supported: supported.to_number(instance), claimed }.into());
        }
        Ok(Evidence::Bound(supported.to_number(instance)))
    }

    /// What a certificate that counts slots shows, whatever the objective. `None` if no makespan is enough.
    fn least_makespan(&self, instance: &Instance, members: Vec<usize>, allowance: &Allowance) -> Checked<Option<u64>> {
        if let Some(&d) = members.iter().find(|&&d| instance.may_block(d)) {
            return Err(Unconfirmed::bad(format!("demand \"{}\" may be blocked", instance.demands()[d].id)));
        }
        Ok(Some(match self {
            Self::Clique { .. } => {
                check_clique(instance, &members, allowance)?;
                instance.stack_height(&members)
            }
            Self::OddSet { links } => {
                let links = link_set(instance, links)?;
                slots_needed(instance, &pairs_used(instance, &links), links.len() as u64 / 2)
            }
            Self::Crowd { counts, per_slot, links, .. } => {
                if !counts.is_empty() && counts.len() != members.len() {
                    return Err(Unconfirmed::bad("the crowd needs one count for each demand"));
                }
                let counts = counts.iter().map(|&count| count.into()).chain(std::iter::repeat(1));
                let members: Vec<(usize, u64)> = members.into_iter().zip(counts).collect();
                check_crowd(instance, &members, (*per_slot).into(), &link_set(instance, links)?, allowance)?;
                slots_needed(instance, &members, (*per_slot).into())
            }
            Self::Pins { .. } => return top_of_pins(instance, &members),
            _ => instance.stack_height(&members),
        }))
    }

    /// The certificate of the load bound.
    pub fn of_load_bound(instance: &Instance) -> Self {
        let widest = instance.widest_served();
        let high_enough =
            |&link: &usize| Some(instance.stack_height(&instance.users()[link])) >= widest.map(|d| d.slots);
        match instance.busiest_link().filter(high_enough) {
            Some(link) => Self::Link { link: instance.links()[link].clone() },
            None => Self::Clique { demands: widest.map(|demand| demand.id.clone()).into_iter().collect() },
        }
    }

    /// Whether the certificate shows only that some link must carry this load, even if demands could be split.
    pub fn counts_load_only(&self) -> bool {
        let plain = |weighted: &Weighted| {
            let is_whole = weighted.rounding.is_none() && weighted.slot.is_none();
            is_whole && matches!(weighted.resource, Resource::Link(_) | Resource::Cost(_))
        };
        match self {
            Self::Link { .. } => true,
            Self::Clique { demands } => demands.len() < 2,
            Self::Weights { weights, .. } => weights.iter().all(plain),
            _ => false,
        }
    }
}

fn verdict(checked: Checked<Evidence>) -> Result<Evidence, Violation> {
    match checked {
        Ok(evidence) => Ok(evidence),
        Err(Unconfirmed::Wrong(violation)) => Err(violation),
        Err(Unconfirmed::Undecided(cause)) => Ok(Evidence::Undecided(cause)),
    }
}

fn link_set(instance: &Instance, names: &[Name]) -> Result<BTreeSet<usize>, Violation> {
    let index_of = instance.link_numbers();
    names.iter().map(|name| index_of.get(name).copied().ok_or_else(|| Violation::UnknownLink(name.clone()))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Draws, assert_mentions, drawn, fixed, instance, least_cost, letters, triangle, with};
    use serde_json::{Value, json};

    fn check(instance: &Instance, certificate: Value, claimed: u64) -> Result<Evidence, Violation> {
        serde_json::from_value::<Certificate>(certificate).unwrap().check(instance, claimed)
    }

    fn bound(file: &Value, certificate: Value) -> Result<u64, Violation> {
        match check(&instance(file.clone()), certificate, 0)? {
            Evidence::Bound(bound) => Ok(bound),
            other => panic!("{other:?} is no bound"),
        }
    }

    /// No three of its demands can use one slot.
    fn five_cycle() -> Value {
        fixed(&[(3, "ab"), (2, "bc"), (2, "cd"), (2, "de"), (2, "ea")])
    }

    #[test]
    fn a_link_needs_the_widths_on_it_and_the_guards_between_them() {
        let file = with(fixed(&[(3, "xy"), (2, "x"), (9, "z")]), json!({"guard_slots": 1}));
        let link = json!({"kind": "link", "link": "x"});
        assert_eq!(bound(&file, link.clone()), Ok(6));
        assert!(check(&instance(file.clone()), link.clone(), 6).is_ok());
        assert_mentions(
            check(&instance(file.clone()), link, 7).unwrap_err(),
            "supports a bound of 6, not the claimed 7",
        );
        assert_mentions(bound(&file, json!({"kind": "link", "link": "q"})).unwrap_err(), "no link \"q\"");
    }

    #[test]
    fn a_clique_needs_its_widths_if_each_two_share_a_link() {
        let file = fixed(&[(2, "xy"), (3, "yz"), (4, "zx"), (5, "x")]);
        let clique = |ids| bound(&file, json!({"kind": "clique", "demands": letters(ids)}));
        assert_eq!(clique("012"), Ok(9));
        assert_mentions(clique("0123").unwrap_err(), "share no link");
        assert_mentions(clique("011").unwrap_err(), "twice");
    }

    #[test]
    fn a_stranger_spoils_a_clique_in_any_batch() {
        for [first, second] in [[0, 1], [0, 64], [63, 129], [64, 65], [128, 129]] {
            let route = |d| {
                if d == first {
                    "x"
                } else if d == second {
                    "y"
                } else {
                    "xy"
                }
            };
            let file = fixed(&Vec::from_iter((0..130).map(|d| (1, route(d)))));
            let all_but =
                |left_out| json!({"kind": "clique", "demands": Vec::from_iter((0..130).filter(|&d| d != left_out))});
            assert_mentions(bound(&file, all_but(130)).unwrap_err(), "share no link");
            assert_eq!(bound(&file, all_but(first)), Ok(129));
        }
    }

    #[test]
    fn an_odd_set_holds_half_of_its_links_in_pairs() {
        let odd_set = |file: &Value, links| bound(file, json!({"kind": "odd-set", "links": letters(links)}));
        assert_eq!(odd_set(&five_cycle(), "abcde"), Ok(6));
        assert_eq!(odd_set(&five_cycle(), "abc"), Ok(5));
        assert_eq!(odd_set(&fixed(&[(3, "abcd"), (2, "eab"), (9, "a")]), "abcde"), Ok(4));
    }

    #[test]
    fn a_crowd_holds_if_no_more_than_its_limit_can_use_one_slot() {
        let crowd = |keys| bound(&five_cycle(), with(json!({"kind": "crowd", "demands": letters("01234")}), keys));
        assert_eq!(crowd(json!({"per_slot": 2})), Ok(6));
        assert_eq!(crowd(json!({"per_slot": 3, "counts": [2, 1, 1, 1, 1]})), Ok(5));
        assert_eq!(crowd(json!({"per_slot": 3, "links": letters("acd")})), Ok(4));
        assert_mentions(crowd(json!({"per_slot": 1})).unwrap_err(), "more than 1");
        assert_mentions(crowd(json!({"per_slot": 2, "counts": [2, 1, 1, 1, 1]})).unwrap_err(), "more than 2");
        assert_mentions(crowd(json!({"per_slot": 2, "links": letters("acd")})).unwrap_err(), "more than 2");
        assert_mentions(
            crowd(json!({"per_slot": 9, "links": letters("ac")})).unwrap_err(),
            "none of the crowd's links",
        );
        assert_mentions(crowd(json!({"per_slot": 9, "counts": [1]})).unwrap_err(), "one count for each");
    }

    #[test]
    fn two_strangers_spoil_a_crowd_of_many_routes_wherever_they_stand() {
        for [first, second] in [[0, 1], [2, 64], [63, 129], [127, 128]] {
            let links = |d| {
                if d == first {
                    json!([d, "x"])
                } else if d == second {
                    json!([d, "y"])
                } else {
                    json!([d, "x", "y"])
                }
            };
            let demands: Value = (0..130).map(|d| json!({"slots": 1, "links": links(d)})).collect();
            let file = json!({"demands": demands});
            let crowd = |per_slot| {
                bound(&file, json!({"kind": "crowd", "demands": Vec::from_iter(0..130), "per_slot": per_slot}))
            };
            assert_mentions(crowd(1).unwrap_err(), "more than 1");
            assert_eq!(crowd(2), Ok(65));
        }
    }

    #[test]
    fn pins_need_their_top_and_a_clash_leaves_no_allocation() {
        let pinned = |start: u64| {
            let pin = |start| json!({"slots": 2, "links": ["x"], "start": start});
            json!({"band": 8, "demands": [pin(0), pin(start), {"slots": 1, "links": ["y"]}]})
        };
        let pins = |start, ids| bound(&pinned(start), json!({"kind": "pins", "demands": letters(ids)}));
        assert_eq!([pins(3, "01"), pins(3, "0"), pins(1, "01"), pins(7, "1")], [Ok(5), Ok(2), Ok(9), Ok(9)]);
        assert_mentions(pins(3, "02").unwrap_err(), "not pinned");
    }

    #[test]
    fn a_core_is_its_demands_with_the_pinned_ones_and_a_search_shows_nothing() {
        let mut file = fixed(&[(1, "x"), (2, "x"), (3, "x"), (4, "y")]);
        for (pinned, start) in [(0, 5), (3, 0)] {
            file["demands"][pinned]["start"] = start.into();
        }
        let instance = instance(file);
        let Ok(Evidence::Core(core)) = check(&instance, json!({"kind": "core", "demands": [2, 3]}), 9) else {
            panic!()
        };
        assert_eq!(Vec::from_iter(core.demands().iter().map(|demand| demand.slots)), [3, 4, 1]);
        for kind in ["search", "of-a-later-release"] {
            assert!(matches!(check(&instance, json!({"kind": kind}), 9), Ok(Evidence::None)));
        }
    }

    #[test]
    fn a_count_speaks_only_of_what_is_sure() {
        let listed = json!({"routes": [{"slots": 3, "links": ["x", "y"]}, {"slots": 2, "links": ["y", "z"]}]});
        let file = json!({"band": 9, "demands": [listed, {"slots": 4, "links": ["x", "y"]}]});
        let link = |link| json!({"kind": "link", "link": link});
        assert_eq!(["x", "y"].map(|name| bound(&file, link(name))), [Ok(4), Ok(6)]);
        let blocking = with(file, json!({"objective": "blocked", "band": 3}));
        assert_eq!(bound(&blocking, link("y")), Ok(0));
        assert_mentions(bound(&blocking, json!({"kind": "clique", "demands": [1]})).unwrap_err(), "may be blocked");
    }

    fn weights(entries: Value) -> Value {
        json!({"kind": "weights", "weights": entries})
    }

    #[test]
    fn weights_charge_each_demand_for_its_cheapest_route() {
        let free = json!({"slots": 3, "source": "A", "target": "C"});
        let file = json!({"network": triangle(), "demands": [free, free, free]});
        let link = |link, weight| json!({"link": link, "weight": weight});
        assert_eq!(bound(&file, weights(json!([link("x", 1), link("z", 1)]))), Ok(6));
        assert_eq!(bound(&file, weights(json!([link("x", 2), link("z", 7)]))), Ok(3));
        assert_eq!(bound(&file, weights(json!([link("z", 1)]))), Ok(0));
    }

    #[test]
    fn weights_count_cliques_odd_sets_and_roundings() {
        let entry = |file: &Value, keys| bound(file, weights(json!([with(json!({"weight": 2}), keys)])));
        let three = fixed(&[(2, "xy"), (3, "yz"), (4, "zx"), (9, "x")]);
        assert_eq!(entry(&three, json!({"clique": [letters("xy"), letters("yz"), letters("zx")]})), Ok(9));
        assert_mentions(entry(&three, json!({"clique": [["x"], ["y"]]})).unwrap_err(), "share no link");
        assert_eq!(entry(&five_cycle(), json!({"odd_set": letters("abcde")})), Ok(6));

        // Three demands of 3 slots, on two links, put two on one of them.
        let listed = json!({"routes": [{"slots": 3, "links": ["x"]}, {"slots": 3, "links": ["y"]}]});
        let file = json!({"demands": [listed, listed, listed, {"slots": 1, "links": ["z"]}]});
        let both = |rounding: Value| {
            bound(
                &file,
                weights(["x", "y"].map(|link| json!({"link": link, "weight": 1, "rounding": rounding})).into()),
            )
        };
        assert_eq!([both(Value::Null), both(json!({"step": 3, "skip": 2}))], [Ok(5), Ok(6)]);
        assert_mentions(both(json!({"step": 3, "skip": 3})).unwrap_err(), "less than its step");
    }

    #[test]
    fn weights_bound_a_cost_by_what_the_band_cannot_carry() {
        let valued = |value| json!({"slots": 2, "links": ["x"], "value": value});
        let file = json!({"band": 4, "objective": "blocked", "demands": [valued(6), valued(9), valued(9)]});
        let cost = json!({"cost": "blocked", "weight": 1});
        assert_eq!(bound(&file, weights(json!([cost, {"link": "x", "weight": 2}]))), Ok(6));
        assert_eq!(bound(&file, weights(json!([cost, {"link": "x", "weight": 1}]))), Ok(3));
        assert_eq!(bound(&file, weights(json!([{"link": "x", "weight": 1}]))), Ok(0));
        assert_mentions(
            bound(&file, weights(json!([{"cost": "hops", "weight": 1}]))).unwrap_err(),
            "the instance's sum",
        );
        assert_mentions(bound(&file, weights(json!([with(cost, json!({"slot": 0}))]))).unwrap_err(), "no slot");
        assert_mentions(bound(&file, with(weights(json!([])), json!({"within": 2}))).unwrap_err(), "makespan only");
    }

    #[test]
    fn weights_on_a_slot_see_that_two_demands_cannot_both_avoid_it() {
        let file =
            with(fixed(&[(2, "x"), (3, "x")]), json!({"band": 9, "occupied": [{"link": "x", "start": 4, "slots": 4}]}));
        let slots = [1, 2].map(|slot| json!({"link": "x", "weight": 1, "slot": slot}));
        assert_eq!(bound(&file, weights(slots.clone().into())), Ok(10));
        assert_eq!(bound(&file, weights(json!([slots[0]]))), Ok(2));
        assert_eq!(bound(&file, with(weights(json!([])), json!({"within": 2}))), Ok(3));
    }

    fn drawn_certificate(instance: &Instance, draws: &mut Draws) -> Value {
        let demands = Vec::from_iter((0..instance.demands().len()).filter(|_| !draws.one_in(4)));
        match draws.below(10) {
            0 => json!({"kind": "link", "link": draws.links()[0]}),
            1 => json!({"kind": draws.pick(&["clique", "pins"]), "demands": demands}),
            2 => json!({"kind": "odd-set", "links": letters(draws.pick(&["xyz", "xy", "x"]))}),
            3 => {
                let counts = Vec::from_iter(demands.iter().map(|_| 1 + draws.below(2)));
                json!({"kind": "crowd", "demands": demands, "counts": counts, "per_slot": draws.below(4)})
            }
            _ => with(weights(draws.weights(instance)), json!({"within": draws.one_in(4).then(|| draws.below(9))})),
        }
    }

    #[test]
    fn no_certificate_shows_a_bound_above_the_optimum() {
        let mut tight = 0;
        for seed in 0..500 {
            let instance = drawn(seed);
            let Some(least) = least_cost(&instance) else { continue };
            let draws = &mut Draws(seed);
            for _ in 0..30 {
                let certificate = drawn_certificate(&instance, draws);
                if let Ok(Evidence::Bound(bound)) = check(&instance, certificate.clone(), 0) {
                    assert!(bound <= least, "{seed}: {certificate} shows {bound}, and the optimum is {least}");
                    tight += u32::from(bound == least && least > 0);
                }
            }
        }
        assert!(tight > 500, "{tight}");
    }
}
