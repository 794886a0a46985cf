//! Chooses the next demand. It decides only the order of the branches, never which exist.

use super::descent::Descent;
use crate::search::model::FixedRoutes;
use solver_inputs::Random;

/// The share of the failure counts that outlives a restart.
const DECAY: f64 = 0.7;
/// The most by which chance raises a priority, as a share of it. It makes restarts differ.
const NOISE: f64 = 0.5;
/// Added to each link's slack, so that its failures still count when it has none.
const SLACK_OFFSET: f64 = 4.0;

pub(super) struct Brancher {
    link_failures: Vec<f64>,
    pub demand_failures: Vec<f64>,
    /// Decides among demands whose links are equally urgent.
    priorities: Vec<f64>,
    candidates: Vec<u32>,
    random: Random,
}

impl Brancher {
    pub fn new(fixed: &FixedRoutes, seed: u64) -> Self {
        Self {
            link_failures: vec![0.0; fixed.users.len()],
            demand_failures: vec![0.0; fixed.len()],
            priorities: vec![0.0; fixed.len()],
            candidates: Vec::with_capacity(fixed.len()),
            random: Random::new(seed),
        }
    }

    /// Draws new priorities: high for wide demands on many full links, and for those that failed.
    pub fn restart(&mut self, descent: &Descent) {
        let fixed = &descent.constraints.fixed;
        let fullness = |&link: &u32| fixed.loads[link as usize] as f64 / descent.target as f64;
        let most_failures = self.demand_failures.iter().fold(f64::EPSILON, |most, &count| most.max(count));
        // Level meshes do better when width counts fully, and full lines when it counts less.
        let size: fn(f64) -> f64 = if self.random.below(2) == 0 { f64::sqrt } else { |width| width };
        for (d, priority) in self.priorities.iter_mut().enumerate() {
            let price: f64 = fixed.routes[d].iter().map(fullness).map(|share| share * share).sum();
            let boost = 1.0 + NOISE * self.random.unit() + self.demand_failures[d] / most_failures;
            // Square roots and products round alike on each platform, which `powf` and `exp` do not.
            *priority = price * size(fixed.widths[d] as f64) * boost * boost.sqrt();
        }
        for count in self.link_failures.iter_mut().chain(&mut self.demand_failures) {
            *count *= DECAY;
        }
    }

    /// Takes note that `link` is now another clique.
    pub fn reset_link(&mut self, link: usize) {
        self.link_failures.resize(self.link_failures.len().max(link + 1), 0.0);
        self.link_failures[link] = 1.0;
    }

    pub fn failed(&mut self, descent: &Descent) {
        if let Some(link) = descent.failed_link {
            self.link_failures[link] += 1.0;
        }
        for premise in descent.conflict.premises() {
            self.demand_failures[premise.demand as usize] += 1.0;
        }
    }

    /// Of the open demands with the lowest floor, one on the link with most failures and least slack.
    pub fn next(&mut self, descent: &mut Descent) -> Option<usize> {
        let mut lowest = i64::MAX;
        self.candidates.clear();
        for (d, (&floor, &width)) in descent.floors.iter().zip(&descent.open_widths).enumerate() {
            if (floor <= lowest) & (width > 0) {
                if floor < lowest {
                    lowest = floor;
                    self.candidates.clear();
                }
                self.candidates.push(d as u32);
            }
        }
        descent.steps += descent.floors.len();
        let urgency = |&link: &u32| {
            let slack = (descent.target - lowest - descent.open_loads[link as usize]).max(0);
            (1.0 + self.link_failures[link as usize]) / (slack as f64 + SLACK_OFFSET)
        };
        let mut best = None;
        let mut best_rank = (f64::MIN, f64::MIN);
        for d in self.candidates.iter().map(|&d| d as usize) {
            let route = &descent.constraints.fixed.routes[d];
            let rank = (route.iter().map(urgency).fold(0.0, f64::max), self.priorities[d]);
            descent.steps += 3 * route.len();
            if rank > best_rank {
                best = Some(d);
                best_rank = rank;
            }
        }
        best
    }
}
