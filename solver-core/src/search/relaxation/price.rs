//! Prices at whole weights.

pub(crate) type Price = i128;
/// The price of a demand that has no option. It is above any band's worth, and those of all demands still add up.
pub(crate) const NO_OPTION: Price = 1 << 104;
