//! Assertions that cost too much for each run. The tests switch them on, which takes no other build.

use std::sync::LazyLock;

pub(crate) static ARE_ASSERTED: LazyLock<bool> =
    LazyLock::new(|| cfg!(test) || std::env::var_os("SLOTPROOF_INVARIANTS").is_some_and(|value| value != "0"));

/// Like `assert!`, where the environment has `SLOTPROOF_INVARIANTS=1`.
macro_rules! invariant {
    ($($assertion:tt)*) => {
        if *$crate::search::invariant::ARE_ASSERTED {
            assert!($($assertion)*);
        }
    };
}

pub(crate) use invariant;

#[cfg(test)]
mod tests {

    #[test]
    #[should_panic(expected = "it is switched on")]
    fn the_tests_assert_invariants() {
        invariant!([1, 3, 2].is_sorted(), "it is switched on");
    }
}
