//! The limits on numbers, and how fractions become whole.

/// The longest link.
pub(crate) const MAX_KM: f64 = 1e6;
/// The most demands in an instance.
pub const MAX_DEMANDS: usize = 2_000_000;
/// The largest sum of all widths and guards, and the largest cost. Any JSON reader holds such numbers exactly.
pub const MAX_SLOTS: u64 = 1_000_000_000_000_000;

/// Each length is rounded to the metre before it is added or compared, and a half goes to the even one.
pub(crate) fn metres(km: f64) -> u64 {
    (km * 1000.0).round_ties_even() as u64
}

/// The whole number from 0 that `value` is, if it is one and is exact.
pub fn whole_float(value: f64) -> Option<u64> {
    (value.fract() == 0.0 && (0.0..9e15).contains(&value)).then_some(value as u64)
}
