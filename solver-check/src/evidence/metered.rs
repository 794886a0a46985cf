//! The type of each list that evidence can make long, or can have the checker go through many times.

use super::allowance::{Allowance, Checked};
use std::borrow::Cow;

/// The steps that one item is charged.
const STEPS_PER_ITEM: usize = 10;

/// A list that hands out its items only against payment, for one pass at a time. So no loop over it goes uncharged,
/// however such loops are nested, and the check ends at its time limit. Do not give it any other way to its items.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Metered<'a, T: Clone>(Cow<'a, [T]>);

impl<'a, T: Clone> Metered<'a, T> {
    pub fn new(items: impl Into<Cow<'a, [T]>>) -> Self {
        Self(items.into())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn push(&mut self, item: T) {
        self.0.to_mut().push(item);
    }

    pub fn pop(&mut self) -> Option<T> {
        self.0.to_mut().pop()
    }

    /// One pass over the items. The iterator cannot be cloned for another.
    pub fn iter(&self, allowance: &Allowance) -> Checked<impl Iterator<Item = &T> + use<'_, 'a, T>> {
        allowance.spend(STEPS_PER_ITEM * (1 + self.len()))?;
        Ok(self.0.iter())
    }

    pub fn any(&self, allowance: &Allowance, mut holds: impl FnMut(&T) -> Checked<bool>) -> Checked<bool> {
        for item in self.iter(allowance)? {
            if holds(item)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn all(&self, allowance: &Allowance, mut holds: impl FnMut(&T) -> Checked<bool>) -> Checked<bool> {
        Ok(!self.any(allowance, |item| Ok(!holds(item)?))?)
    }

    pub fn contains(&self, item: &T, allowance: &Allowance) -> Checked<bool>
    where
        T: PartialEq,
    {
        Ok(self.iter(allowance)?.any(|own| own == item))
    }

    /// The items of which `holds` is true.
    pub fn filtered(&self, allowance: &Allowance, mut holds: impl FnMut(&T) -> Checked<bool>) -> Checked<Self> {
        let mut kept = Vec::new();
        for item in self.iter(allowance)? {
            if holds(item)? {
                kept.push(item.clone());
            }
        }
        Ok(Self::new(kept))
    }

    /// The items whose key is within `range`, of a list that ascends by that key.
    pub fn within<K: Ord>(&self, range: std::ops::Range<K>, key: impl Fn(&T) -> K) -> Metered<'_, T> {
        let first = self.0.partition_point(|item| key(item) < range.start);
        let end = self.0.partition_point(|item| key(item) < range.end);
        Metered::new(&self.0[first..end.max(first)])
    }
}

impl<T: Clone> Default for Metered<'_, T> {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl<T: Clone> FromIterator<T> for Metered<'_, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::new(Vec::from_iter(items))
    }
}
