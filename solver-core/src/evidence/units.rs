//! The units in which evidence counts.

use crate::Instance;

/// A demand's *size* is its width plus the guard, divided by the greatest factor that all those sums share.
///
/// Pushing each demand down until it rests on another makes each start a sum of sizes. So an
/// instance fits a capacity exactly when its sizes, with no guards, fit that capacity's *height*.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    unit: u64,
    guard: u64,
}

impl Units {
    pub fn of(instance: &Instance) -> Self {
        let (guard, mut unit) = (instance.guard_slots(), 0);
        for demand in instance.demands() {
            for slots in demand.routes.iter().map(|route| route.slots).chain([demand.slots]) {
                let mut rest = slots + guard;
                while rest > 0 {
                    (unit, rest) = (rest, unit % rest);
                }
            }
        }
        Self { unit: unit.max(1), guard }
    }

    pub fn size(self, slots: u64) -> u64 {
        (slots + self.guard) / self.unit
    }

    /// The fewest slots whose height is `height`.
    pub fn slots(self, height: u64) -> u64 {
        height.saturating_mul(self.unit).saturating_sub(self.guard)
    }
}
