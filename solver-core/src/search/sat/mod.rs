//! Clause learning on CaDiCaL. Without the feature `sat`, no formula gets a solver.

#[cfg(feature = "sat")]
mod cadical;
mod cases;
mod learning;
#[cfg(feature = "sat")]
mod trace;

#[cfg(feature = "sat")]
pub(crate) use cadical::{Solver, refutation};
pub(crate) use cases::Cases;
pub(crate) use learning::{Learning, formula_of};
#[cfg(not(feature = "sat"))]
pub(crate) use missing::{Solver, refutation};

pub(crate) const MISSING: &str = "this build has no clause learning; build it with the feature `sat`";

#[cfg(not(feature = "sat"))]
mod missing {
    use crate::search::engine::budget::Budget;
    use solver_check::internal::formula::{Formula, Literal};

    /// There is never one.
    pub(crate) struct Solver<'a>(&'a std::convert::Infallible);

    impl<'a> Solver<'a> {
        pub fn new(_: &Formula, _: Budget<'a>, _: u64, _: &mut Budget) -> Option<Self> {
            None
        }

        pub fn add(&mut self, _: &[Literal]) -> Option<()> {
            match *self.0 {}
        }

        pub fn run(&mut self, _: &[Literal], _: &mut Budget) -> Option<bool> {
            match *self.0 {}
        }

        pub fn holds(&self, _: Literal) -> bool {
            match *self.0 {}
        }
    }

    pub(crate) fn refutation(_: &Formula, _: &mut Budget, _: &mut dyn std::io::Write) -> Option<()> {
        None
    }
}
