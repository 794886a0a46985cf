//! What the strategies for choices learn together, and how they try one choice of options.

use super::engine::budget::Budget;
use super::engine::first_fit::{allocate, compacted};
use super::engine::incumbent::Incumbent;
use super::engine::inequality::{Members, RankInequality};
use super::engine::reason::{Reason, WeightedRow};
use super::model::{Allocation, Goal, Model, RouteOption};
use super::relaxation::Duals;
use super::relaxation::cuts::clique_around;
use crate::Method;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Each is tested against each solution of the relaxation.
const MAX_INEQUALITIES: usize = 2_000;

#[derive(Default)]
pub(crate) struct Learned {
    /// Cliques and odd sets that some routes overfilled. The list only grows.
    pub inequalities: Vec<RankInequality>,
    pub root: Option<Arc<RootSolution>>,
    /// The last options that a tree found within its rows, and could neither fit nor refute.
    pub undecided: Option<Vec<RouteOption>>,
}

/// A solution of the relaxation before any split.
pub(crate) struct RootSolution {
    /// Each demand with an option that has a share of it.
    pub options: Vec<(usize, RouteOption)>,
    pub duals: Duals,
}

/// The portfolio, for the smaller questions that strategies ask.
pub(crate) type RunPortfolio = fn(&Model, &Incumbent, Method, &mut Budget);

pub(crate) struct Shared<'a> {
    pub model: &'a Model,
    method: Method,
    pub search: RunPortfolio,
    learned: Mutex<Learned>,
}

pub(crate) enum Trial {
    Fits,
    Refuted {
        /// Demands that alone do not fit, if a sum shows that.
        core: Option<Vec<u32>>,
        /// The same sum for any routes.
        inequality: Option<RankInequality>,
    },
    Undecided,
}

/// The demands that `options` serve.
pub(crate) fn served(options: &[RouteOption]) -> Vec<u32> {
    (0..options.len() as u32).filter(|&d| !options[d as usize].is_blocked()).collect()
}

impl<'a> Shared<'a> {
    pub fn new(model: &'a Model, method: Method, search: RunPortfolio) -> Self {
        Self { model, method, search, learned: Mutex::default() }
    }

    pub fn learned(&self) -> MutexGuard<'_, Learned> {
        self.learned.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn root(&self) -> Option<Arc<RootSolution>> {
        self.learned().root.clone()
    }

    /// Those of the relaxation. Until that is solved, the weights of the bound stand in for them.
    pub fn duals(&self, incumbent: &Incumbent) -> Duals {
        if let Some(root) = self.root() {
            return root.duals.clone();
        }
        let Reason::Weights { rows, .. } = &incumbent.best().reason else { return Duals::default() };
        Duals(rows.iter().map(|WeightedRow { row, weight }| (row.clone(), f64::from(*weight))).collect())
    }

    pub fn learn(&self, inequality: &RankInequality) {
        let known = &mut self.learned().inequalities;
        if known.len() < MAX_INEQUALITIES && !known.contains(inequality) {
            known.push(inequality.clone());
        }
    }

    /// Gives the search for fixed routes up to `steps` steps to fit `options` within `height`.
    pub fn try_options(
        &self,
        options: &[RouteOption],
        height: i64,
        steps: u64,
        seed: u64,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> Trial {
        let served = served(options);
        let model = self.model.with_only(served.iter().map(|&d| options[d as usize].clone()), height);
        let fixed = model.fixed_routes();
        budget.spend(2_000 + 250 * options.len());
        let first = allocate(&model, Vec::new(), &fixed.widest_first(), budget);
        let busiest = (0..model.link_count).max_by_key(|&link| fixed.loads[link]).unwrap_or(0);
        let settings = incumbent.settings.nested(seed, Some(height));
        let nested = Incumbent::new(
            &model,
            first,
            fixed.load_bound(),
            Reason::rank(RankInequality::link(busiest as u32)),
            settings,
        );
        budget.for_at_most(steps, |budget| (self.search)(&model, &nested, self.method, budget));

        let fits = nested.value() <= height;
        let is_refuted = nested.bound() > height;
        let best = nested.into_best();
        let mut allocation = Allocation { options: options.to_vec(), starts: vec![0; options.len()] };
        for (&d, start) in served.iter().zip(best.allocation.starts) {
            allocation.starts[d as usize] = start;
        }
        incumbent.offer(self.within_band(allocation));
        if !is_refuted {
            return if fits { Trial::Fits } else { Trial::Undecided };
        }
        let Reason::Rank { inequality, .. } = best.reason else {
            return Trial::Refuted { core: None, inequality: None };
        };
        let mut core: Vec<u32> = inequality.demands(&fixed).into_iter().map(|at| served[at as usize]).collect();
        core.dedup();
        let inequality = match inequality.members {
            Members::Demands(_) if inequality.rank == 1 => {
                clique_around(self.model, core.iter().map(|&d| &options[d as usize]), budget)
            }
            Members::PairsOf(_) => Some(inequality),
            _ => None,
        };
        if let Some(inequality) = &inequality {
            self.learn(inequality);
        }
        Trial::Refuted { core: Some(core), inequality }
    }

    /// Blocks what ends above the band, where that is allowed, and then serves what has room.
    fn within_band(&self, mut allocation: Allocation) -> Allocation {
        if self.model.goal == Goal::Height {
            return allocation;
        }
        for ((option, start), demand) in
            allocation.options.iter_mut().zip(&mut allocation.starts).zip(&self.model.demands)
        {
            if let Some(blocked) = demand.blocked().filter(|_| *start + option.width > self.model.band) {
                *option = blocked.clone();
                *start = 0;
            }
        }
        compacted(self.model, allocation)
    }
}
