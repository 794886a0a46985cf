//! The methods, by name.

/// A method of this crate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// First fit in input order.
    FirstFit,
    /// First fit, widest first, ties in input order.
    Lff,
    /// The paper's Algorithm 1.
    RsapPaper,
    /// The complete search over first-fit permutations, with bounds, nogoods and restarts.
    Rsap,
    /// [`Rsap`](Self::Rsap) together with local search, and with clause learning if the crate's feature `sat` is on.
    #[default]
    Auto,
    /// Clause learning on CaDiCaL, from the bounds that counting gives. It needs the crate's feature `sat`.
    Sat,
}

impl Method {
    /// Each method that this build has.
    pub const ALL: &[Self] = &[
        Self::FirstFit,
        Self::Lff,
        Self::RsapPaper,
        Self::Rsap,
        Self::Auto,
        #[cfg(feature = "sat")]
        Self::Sat,
    ];

    /// The name in results and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::FirstFit => "ff",
            Self::Lff => "lff",
            Self::RsapPaper => "rsap-paper",
            Self::Rsap => "rsap",
            Self::Auto => "auto",
            Self::Sat => "sat",
        }
    }
}
