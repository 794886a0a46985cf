//! The two integer programs, and which of them an instance gets.

use crate::frame::{Frame, Reader};
use crate::program::Program;
use crate::{Error, ordering, slot};
use solver_core::Objective;

/// The most coefficients in a model. HiGHS needs some hundred bytes for each.
const MAX_NONZEROS: u128 = 5_000_000;
/// The highest horizon. Beyond it, HiGHS's tolerance of 10^-6 on a binary approaches a whole slot.
const MAX_HORIZON: u64 = 100_000;
/// The highest cost of one way, in units of the costs' common factor, for the same reason.
const MAX_COST: u64 = 100_000_000;
/// Up to this horizon the slot model suits a band that is partly taken or too small: it has no rows for that at all.
const MAX_HORIZON_OF_A_TIGHT_BAND: u64 = 400;

/// So few demands have few orders, while the slot model still has a column for each start. It can take a thousand times as long.
const FEW_DEMANDS: usize = 10;

/// Which integer program to build.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Slotproof picks whichever of the other two models suits the instance.
    #[default]
    Auto,
    /// A binary for each demand and start.
    Slot,
    /// A start for each demand, and a binary for each conflicting pair.
    Ordering,
}

impl Formulation {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Slot => "slot",
            Self::Ordering => "ordering",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum ModelKind {
    Slot,
    Ordering,
}

impl ModelKind {
    pub fn choose(frame: &Frame, formulation: Formulation) -> Result<Self, Error> {
        if frame.horizon > MAX_HORIZON {
            return Err(Error::TooLarge(format!(
                "its horizon of {} slots exceeds the limit of {MAX_HORIZON}",
                frame.horizon
            )));
        }
        if let Some(way) = frame.ways.iter().flatten().find(|way| way.cost / frame.cost_unit > MAX_COST) {
            let cause = format!("a cost of {} is over {MAX_COST} times the costs' common factor", way.cost);
            return Err(Error::TooLarge(cause));
        }
        let slot_size = slot::nonzeros(frame);
        let ordering_size = ordering::nonzeros(frame);
        let instance = frame.instance;
        let conditions = instance.conditions();
        // Without a band, a sum does not depend on where the demands lie.
        let starts_matter = conditions.band.is_some() || frame.minimises_height();
        let is_tight = starts_matter
            && (matches!(conditions.objective, Objective::Blocked | Objective::Moves)
                || !conditions.occupied.is_empty());
        let slots_suit = is_tight
            && instance.demands().len() > FEW_DEMANDS
            && frame.horizon <= MAX_HORIZON_OF_A_TIGHT_BAND
            && slot_size <= MAX_NONZEROS;
        let (model, size) = match formulation {
            Formulation::Slot => (Self::Slot, slot_size),
            Formulation::Auto if slots_suit => (Self::Slot, slot_size),
            Formulation::Auto if ordering_size > MAX_NONZEROS && slot_size < ordering_size => (Self::Slot, slot_size),
            Formulation::Auto | Formulation::Ordering => (Self::Ordering, ordering_size),
        };
        if size > MAX_NONZEROS {
            let name = model.formulation().name();
            return Err(Error::TooLarge(format!(
                "the {name} model would have about {size} nonzeros, and the limit is {MAX_NONZEROS}"
            )));
        }
        Ok(model)
    }

    pub fn formulation(self) -> Formulation {
        match self {
            Self::Slot => Formulation::Slot,
            Self::Ordering => Formulation::Ordering,
        }
    }

    pub fn program<'a>(self, frame: &'a Frame) -> (Program, Reader<'a>) {
        match self {
            Self::Slot => slot::program(frame),
            Self::Ordering => ordering::program(frame),
        }
    }
}
