//! Why there is no outcome.

/// Why there is no outcome.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model was refused before it was built.
    #[error("the instance is too large for the ILP: {0}")]
    TooLarge(String),
    /// HiGHS failed.
    #[error("HiGHS failed: {0}")]
    Highs(String),
    /// The checker rejected an allocation.
    #[error(transparent)]
    Core(#[from] solver_core::Error),
}
