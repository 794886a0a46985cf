//! The instances that a hunt tries.

use super::Hunting;
use crate::methods::{Formulation, Method};
use anyhow::Result;
use solver_core::{Instance, Options, Served};
use solver_inputs::{
    Routing, adversarial_band, adversarial_choices, adversarial_instance, adversarial_windows, derived_seed, widened,
};

/// Instances tried at each size on the way up: a fault that shows on a tiny one shrinks best.
const TRIES_PER_SIZE: u64 = 15;

/// One instance in so many is widened. The number is odd, so that each shape of instance gets its turn.
const INSTANCES_PER_WIDE_ONE: u64 = 5;
const DEFAULT_MAX_WIDTH: u64 = 10_000;

impl Hunting<'_> {
    pub(crate) fn instance(&self, number: u64, options: &Options) -> Result<Instance> {
        let instance = self.in_an_empty_band(number, options)?;
        let seed = derived_seed(options.seed ^ 1, number);
        Ok(if self.windows || (self.bands && self.solver.is_none()) {
            adversarial_windows(&instance, self.objective, seed)?
        } else if self.draws_bands() {
            adversarial_band(&instance, self.objective, seed)?
        } else {
            instance
        })
    }

    fn draws_bands(&self) -> bool {
        self.bands || self.windows || self.objective.is_some()
    }

    fn in_an_empty_band(&self, number: u64, options: &Options) -> Result<Instance> {
        let instance = self.narrow_instance(number, options)?;
        // The slot model and the formula grow with the widths.
        let uses_slots = self.formulation == Formulation::Slot || self.draws_bands();
        let takes_any_width = self.solver.is_none() && !self.proofs && !uses_slots;
        match self.max_width.or(takes_any_width.then_some(DEFAULT_MAX_WIDTH)) {
            Some(width) if (number + 1).is_multiple_of(INSTANCES_PER_WIDE_ONE) => {
                Ok(widened(&instance, width, derived_seed(!options.seed, number))?)
            }
            _ => Ok(instance),
        }
    }

    fn narrow_instance(&self, number: u64, options: &Options) -> Result<Instance> {
        let most = u64::from(self.most_demands());
        let guard = self.max_guard_slots.into();
        let seed = derived_seed(options.seed, number);
        let draw = |size: u64, seed: u64| match self.routing {
            Routing::Choose | Routing::Any => {
                Ok(adversarial_choices(size as usize, guard, self.routing == Routing::Any, seed))
            }
            _ if self.min_demands.is_none() || number.is_multiple_of(2) => {
                Ok(adversarial_instance(size as usize, guard, seed))
            }
            // Many demands on a few links come down to counting, so each second instance is a mesh with LFF's routes.
            _ => {
                let mesh = adversarial_choices(size as usize, guard, true, seed);
                Ok(Served::of(&mesh, &Method::LFF.solve(&mesh, options)?.choices)?.instance.into_owned())
            }
        };
        let Some(fewest) = self.min_demands.map(u64::from) else {
            return draw(most.min(3 + number / TRIES_PER_SIZE), seed);
        };
        // An instance has from half of its size on.
        let mut sized =
            (0..).map(|again| derived_seed(seed, again)).map(|seed| draw(fewest + seed % (most - fewest + 1), seed));
        sized
            .find(|drawn: &Result<Instance>| {
                drawn.as_ref().map_or(true, |drawn| drawn.demands().len() as u64 >= fewest)
            })
            .expect("the draws never end")
    }
}
