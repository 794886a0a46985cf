//! How far an allocation is from a bound, and how much of the traffic it blocks.

use serde::{Deserialize, Serialize};
use solver_core::{Choice, Instance, Objective};

/// The excess of a cost over a bound.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gap {
    /// In the objective's own unit.
    pub absolute: u64,
    /// As a share of what an optimum may achieve: the bound, under `blocked` the most value that may be served,
    /// and under `moves` the most value that may stay.
    /// It is `None` where that is 0 and the gap is not.
    pub relative: Option<f64>,
}

impl Gap {
    pub fn new(instance: &Instance, cost: u64, bound: u64) -> Self {
        let whole = match instance.objective() {
            // Most optima block nothing, or move next to nothing, so a share of the bound would say nothing.
            Objective::Blocked => offered_value(instance).saturating_sub(bound),
            Objective::Moves => {
                let live = instance.demands().iter().filter(|demand| demand.now.is_some());
                live.map(|demand| demand.value).sum::<u64>().saturating_sub(bound)
            }
            _ => bound,
        };
        Self::out_of(cost.saturating_sub(bound), whole)
    }

    pub fn out_of(absolute: u64, whole: u64) -> Self {
        Self { absolute, relative: (whole > 0 || absolute == 0).then(|| share(absolute, whole)) }
    }
}

impl std::fmt::Display for Gap {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.relative {
            Some(relative) => write!(f, "{} ({:.1}%)", self.absolute, 100.0 * relative),
            None => write!(f, "{}", self.absolute),
        }
    }
}

/// How far a valid allocation is from the optimum, as far as our own search can tell.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Distance {
    /// The least cost that is known to be possible. It is the optimum if it equals the proved bound.
    pub best_cost: u64,
    /// The allocation's cost less the proved bound.
    pub absolute_gap: u64,
    /// The absolute gap as a share, as `compare` defines it.
    pub gap: Option<f64>,
}

/// The means of several gaps.
#[derive(Clone, Copy, Debug, Default)]
pub struct MeanGap {
    /// `None` too if the gaps are under different objectives, whose units do not add up.
    pub absolute: Option<f64>,
    /// `None` too if one of the gaps has no relative figure: to leave that one out would flatter.
    pub relative: Option<f64>,
}

impl MeanGap {
    pub fn of(gaps: &[(Objective, Gap)]) -> Self {
        let have_one_unit = gaps.windows(2).all(|pair| pair[0].0 == pair[1].0);
        let relative: Option<Vec<f64>> = gaps.iter().map(|(_, gap)| gap.relative).collect();
        Self {
            absolute: mean(gaps.iter().map(|(_, gap)| gap.absolute as f64)).filter(|_| have_one_unit),
            relative: relative.and_then(|shares| mean(shares.into_iter())),
        }
    }
}

/// The blocking ratios of an allocation: the shares of all demands, and of their value, that it leaves out.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct BlockingRatio {
    pub by_count: f64,
    pub by_value: f64,
}

impl BlockingRatio {
    /// `None` under an objective that blocks nothing.
    pub fn of(instance: &Instance, choices: &[Choice]) -> Option<Self> {
        let demands = instance.demands();
        let blocked = demands.iter().zip(choices).filter(|(_, choice)| **choice == Choice::Blocked);
        (instance.objective() == Objective::Blocked).then(|| Self {
            by_count: share(blocked.clone().count() as u64, demands.len() as u64),
            by_value: share(blocked.map(|(demand, _)| demand.value).sum(), offered_value(instance)),
        })
    }
}

fn offered_value(instance: &Instance) -> u64 {
    instance.demands().iter().map(|demand| demand.value).fold(0, u64::saturating_add)
}

fn share(part: u64, whole: u64) -> f64 {
    part as f64 / whole.max(1) as f64
}

pub fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0_usize), |(sum, count), value| (sum + value, count + 1));
    (count > 0).then(|| sum / count as f64)
}

#[cfg(test)]
mod tests {
    use super::*;
    use solver_core::{Conditions, Demand};

    fn valued(objective: Objective) -> Instance {
        let demand = |value: u64| {
            let mut demand = Demand::new(value.to_string(), 1, ["x"]);
            demand.value = value;
            demand
        };
        let mut conditions = Conditions::default();
        conditions.band = Some(9);
        conditions.objective = objective;
        Instance::under([100, 400, 500].map(demand).into(), conditions).unwrap()
    }

    #[test]
    fn blocking_is_measured_against_what_may_be_served() {
        let instance = valued(Objective::Blocked);
        assert_eq!(Gap::new(&instance, 500, 0), Gap { absolute: 500, relative: Some(0.5) });
        assert_eq!(Gap::new(&instance, 600, 500).relative, Some(0.2));
        let ratio = BlockingRatio::of(&instance, &[Choice::Blocked, Choice::Fixed, Choice::Fixed]).unwrap();
        assert_eq!((ratio.by_count, ratio.by_value), (1.0 / 3.0, 0.1));
    }

    #[test]
    fn there_is_no_share_of_a_bound_of_0_and_no_mean_of_different_units() {
        let gap = |cost, bound| (Objective::Length, Gap::new(&valued(Objective::Hops), cost, bound));
        assert_eq!([gap(5, 4), gap(0, 0), gap(3, 0)].map(|(_, gap)| gap.relative), [Some(0.25), Some(0.0), None]);
        let means = MeanGap::of(&[gap(5, 4), gap(3, 0)]);
        assert_eq!((means.absolute, means.relative), (Some(2.0), None));
        let means = MeanGap::of(&[gap(5, 4), (Objective::Hops, gap(4, 4).1)]);
        assert_eq!((means.absolute, means.relative), (None, Some(0.125)));
    }
}
