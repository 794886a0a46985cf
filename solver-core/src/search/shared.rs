//! What the strategies for choices learn together, and how they try one choice of options.

use super::engine::budget::Budget;
use super::engine::first_fit::{Placement, allocate, compacted};
use super::engine::incumbent::{Incumbent, Settings};
use super::engine::inequality::{Members, RankInequality};
use super::engine::reason::{Reason, WeightedRow};
use super::model::{Allocation, Goal, Model, RouteOption, Span, bands_of};
use super::relaxation::cuts::clique_around;
use super::relaxation::{Duals, span_inequalities};
use crate::Method;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Each is tested against each solution of the relaxation.
const MAX_INEQUALITIES: usize = 2_000;

#[derive(Default)]
pub(crate) struct Learned {
    /// The links within each span, and the cliques and odd sets that some routes overfilled. The list only grows.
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
        let learned = Learned { inequalities: span_inequalities(model), ..Learned::default() };
        Self { model, method, search, learned: Mutex::new(learned) }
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
        let mut allocation = Allocation { options: options.to_vec(), starts: vec![0; options.len()] };
        let mut trial = Trial::Fits;
        for (span, demands) in bands_of(options) {
            let band = self.model.band_with_only(span, demands.iter().map(|&d| &options[d as usize]), height);
            let nested = self.search_band(&band, steps, incumbent.settings.nested(seed, Some(band.ceiling)), budget);
            if nested.bound() > band.ceiling {
                trial = self.refutation(&band, nested.best().reason.clone(), span, &demands, options, budget);
            } else if nested.value() > band.ceiling && matches!(trial, Trial::Fits) {
                trial = Trial::Undecided;
            }
            for (&d, start) in demands.iter().zip(nested.into_best().allocation.starts) {
                allocation.starts[d as usize] = span.from + start;
            }
        }
        incumbent.offer(self.within_band(self.within_windows(allocation, budget)));
        trial
    }

    fn search_band<'s>(&self, band: &Model, steps: u64, settings: Settings<'s>, budget: &mut Budget) -> Incumbent<'s> {
        let fixed = band.fixed_routes();
        budget.spend(2_000 + 250 * band.len());
        // What has least room goes first.
        let mut order = fixed.widest_first();
        order.sort_by_key(|&d| band.demands[d as usize].options[0].window.overlap(0, band.band));
        let first = allocate(band, Vec::new(), &order, budget);
        let busiest = (0..band.link_count).max_by_key(|&link| fixed.loads[link]).unwrap_or(0);
        let reason = Reason::rank(RankInequality::link(busiest as u32));
        let nested = Incumbent::new(band, first, fixed.load_bound(), reason, settings);
        budget.for_at_most(steps, |budget| (self.search)(band, &nested, self.method, budget));
        nested
    }

    /// What can be learned from the `reason` why the `options` of these `demands` do not fit their band.
    fn refutation(
        &self,
        band: &Model,
        reason: Reason,
        span: Span,
        demands: &[u32],
        options: &[RouteOption],
        budget: &mut Budget,
    ) -> Trial {
        let Reason::Rank { inequality, .. } = reason else {
            return Trial::Refuted { core: None, inequality: None };
        };
        let mut core: Vec<u32> =
            inequality.demands(&band.fixed_routes()).into_iter().map(|at| demands[at as usize]).collect();
        core.dedup();
        let inequality = match inequality.members {
            Members::Demands(_) if inequality.rank == 1 => {
                clique_around(self.model, core.iter().map(|&d| &options[d as usize]), budget)
            }
            Members::PairsOf(_) => Some(inequality),
            Members::OnLink(_) if span != Span::ALL => Some(inequality),
            _ => None,
        };
        let inequality = inequality.map(|inequality| inequality.within(span));
        if let Some(inequality) = &inequality {
            self.learn(inequality);
        }
        Trial::Refuted { core: Some(core), inequality }
    }

    /// Finds a new place for each demand that the search of its own band has left above that.
    fn within_windows(&self, allocation: Allocation, budget: &mut Budget) -> Allocation {
        let is_inside = |(option, start): (&RouteOption, &i64)| start + option.width <= option.window.to;
        if allocation.options.iter().zip(&allocation.starts).all(is_inside) {
            return allocation;
        }
        allocate(self.model, Placement::all_of(allocation), &self.model.most_valuable_first(), budget)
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
