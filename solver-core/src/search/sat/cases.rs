//! Divides the question "does anything fit the target?" into cases, so that several threads can share one refutation.
//!
//! A case says of a few wide demands whether each lies in the upper or the lower half. Each allocation is in one case,
//! so no optimum is lost. The threads may have built their formulas for different heights. But an allocation within the
//! lowest of those, with its twins in order and its anchor in the lower half, satisfies them all.

use crate::search::model::{Goal, Model};
use std::cmp::Reverse;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The demands that are split on. On tight instances, refuting all their cases took about as long as refuting the whole.
const SPLITS: usize = 6;

/// A demand starts at this slot or above it, or else does not.
#[derive(Clone, Copy)]
pub(super) struct Statement {
    pub demand: usize,
    pub slot: i64,
    pub holds: bool,
}

/// The cases that are not yet refuted. A refuted one stays so, since the target only falls.
#[derive(Default)]
pub(crate) struct Cases(Mutex<Option<Open>>);

struct Open {
    splits: Vec<Statement>,
    /// The bits of a case say which of the splits hold in it. The case that was taken last comes last.
    cases: Vec<u32>,
    /// The lowest target for which a case was refuted.
    target: i64,
}

impl Open {
    fn new(model: &Model, target: i64) -> Self {
        let mut widest_first = Vec::from_iter(0..model.len());
        widest_first.sort_by_key(|&d| {
            Reverse((model.demands[d].narrowest(), model.demands[d].options.first().map(|option| option.links.len())))
        });
        // With a choice of routes, a demand's start says too little to be worth a split.
        let count = if model.goal == Goal::Height && !model.has_options_to_choose() { SPLITS } else { 0 };
        let split = |demand: usize| {
            let slot = (target - model.demands[demand].narrowest()).max(0) / 2;
            Statement { demand, slot, holds: true }
        };
        let splits = Vec::from_iter(widest_first.into_iter().take(count).map(split));
        Self { cases: (0..1 << splits.len()).collect(), splits, target }
    }
}

impl Cases {
    fn lock(&self) -> MutexGuard<'_, Option<Open>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The case to work on, with its statements. That is `own` while it is open, and then the one that has waited longest.
    pub(super) fn take(&self, own: Option<u32>, model: &Model, target: i64) -> Option<(u32, Vec<Statement>)> {
        let mut guard = self.lock();
        let open = guard.get_or_insert_with(|| Open::new(model, target));
        let case = match own.filter(|own| open.cases.contains(own)) {
            Some(own) => own,
            None => {
                let first = *open.cases.first()?;
                open.cases.rotate_left(1);
                first
            }
        };
        let statement = |(bit, &split): (usize, &Statement)| Statement { holds: case >> bit & 1 == 1, ..split };
        Some((case, open.splits.iter().enumerate().map(statement).collect()))
    }

    /// Nothing in `case` fits `target`. If that was the last case, it returns a target that nothing fits.
    pub(super) fn close(&self, case: u32, target: i64) -> Option<i64> {
        let mut guard = self.lock();
        let open = guard.as_mut()?;
        open.cases.retain(|&other| other != case);
        open.target = open.target.min(target);
        open.cases.is_empty().then_some(open.target)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    #[test]
    fn only_the_last_case_refutes_and_only_the_lowest_target() {
        let demands = json!([{"slots": 2, "links": ["x"]}, {"slots": 3, "links": ["x"]}]);
        let model = model_of(&instance(json!({"demands": demands})));
        let cases = Cases::default();
        let taken = [0; 4].map(|_| cases.take(None, &model, 9).unwrap());
        let halves = taken.each_ref().map(|(_, statements)| [statements[0].holds, statements[1].holds]);
        assert_eq!(halves, [[false, false], [true, false], [false, true], [true, true]]);
        assert_eq!(cases.take(Some(2), &model, 9).unwrap().0, 2);
        assert_eq!([(0, 9), (1, 7), (1, 9), (2, 8)].map(|(case, target)| cases.close(case, target)), [None; 4]);
        assert_eq!(cases.take(Some(2), &model, 9).unwrap().0, 3);
        assert_eq!(cases.close(3, 9), Some(7));
    }
}
