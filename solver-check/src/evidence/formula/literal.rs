//! Variables, and the count of what a formula has used.

use crate::evidence::Allowance;

/// A variable from 1 on, or its negative.
pub type Literal = i32;
/// Stands for a fact. A clause that has it is left out, and its negative is left out of a clause.
pub const TRUE: Literal = Literal::MAX;

/// Takes a clause, and returns `None` if it wants no more.
pub trait Take: FnMut(&[Literal]) -> Option<()> {}
impl<T: FnMut(&[Literal]) -> Option<()>> Take for T {}

/// Hands out variables, and stops a formula that would have too many clauses or take too long.
pub(super) struct SizeCounter<'a> {
    pub variables: Literal,
    pub clauses: u64,
    pub most_clauses: u64,
    pub allowance: &'a Allowance,
}

impl SizeCounter<'_> {
    pub fn fresh(&mut self) -> Literal {
        self.variables += 1;
        self.variables
    }

    pub fn expect_clauses(&mut self, count: u64) -> Option<()> {
        self.clauses = self.clauses.saturating_add(count);
        (self.clauses <= self.most_clauses).then_some(())?;
        self.allowance.spend(20 * count as usize).ok()
    }
}
