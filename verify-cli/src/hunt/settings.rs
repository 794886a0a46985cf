//! What a hunt is asked to try.

use crate::methods::Formulation;
use crate::outside::Solver;
use solver_core::Objective;
use solver_inputs::Routing;

/// The settings of a hunt.
#[derive(serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hunting<'a> {
    /// The solver to test. Without one, Slotproof tests itself.
    #[serde(skip)]
    pub solver: Option<&'a dyn Solver>,
    /// Tests Slotproof by checking its proofs, and not against the ILP.
    pub proofs: bool,
    /// Also stops at a valid allocation above the optimum.
    pub suboptimal: bool,
    /// The instances to try.
    pub count: u64,
    /// Tries and counts only instances whose optimum is above what the load of the links shows.
    pub above_load_bound: bool,
    /// The fewest demands in an instance. Without this, instances start tiny and grow.
    pub min_demands: Option<u16>,
    /// The most demands in an instance: by default 10, or the fewest if that is more.
    pub max_demands: Option<u16>,
    /// The widest guard band.
    pub max_guard_slots: u16,
    /// Widens some instances to demands of up to this many slots. By default that is 10,000 where `rsap` is set
    /// against the ordering model, and otherwise none is widened.
    pub max_width: Option<u64>,
    /// With `Choose` demands list routes, and with `Any` some are free too. Otherwise they are fixed.
    pub routing: Routing,
    /// Draws instances of version 3: with a band, occupied slots, pins, modes and each objective of that version.
    pub bands: bool,
    /// Like `bands`, with the windows, prices and moves of version 4 too. Without a solver, `bands` does the same.
    pub windows: bool,
    /// Like `bands`, with this objective alone.
    pub objective: Option<Objective>,
    /// The integer program.
    pub formulation: Formulation,
}

impl Default for Hunting<'_> {
    fn default() -> Self {
        Self {
            solver: None,
            proofs: false,
            suboptimal: false,
            count: 500,
            above_load_bound: false,
            min_demands: None,
            max_demands: None,
            max_guard_slots: 2,
            max_width: None,
            routing: Routing::Shortest,
            bands: false,
            windows: false,
            objective: None,
            formulation: Formulation::Auto,
        }
    }
}

impl Hunting<'_> {
    pub(super) fn most_demands(&self) -> u16 {
        self.max_demands.unwrap_or(self.min_demands.unwrap_or(0).max(10))
    }
}
