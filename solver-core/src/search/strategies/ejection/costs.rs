//! Keeps the cost of the placed demands within the target. A cost is one more thing that demands compete for:
//! one that takes a dearer option than its cheapest pushes out others that have done the same.

use crate::search::model::{Allocation, RouteOption};

#[derive(Default)]
pub(super) struct Costs {
    /// For each demand, the cost of its cheapest option.
    least: Vec<i64>,
    /// For each demand that is placed, what it costs beyond that.
    extras: Vec<i64>,
    /// The placed demands that have an extra.
    spenders: Vec<u32>,
    /// What the target leaves for all extras, and what is left of that.
    allowance: i64,
    left: i64,
}

impl Costs {
    /// With all demands of `allocation` placed.
    pub fn new(least: Vec<i64>, allocation: &Allocation, target: i64) -> Self {
        let allowance = target - least.iter().sum::<i64>();
        let mut this = Self { extras: vec![0; least.len()], least, spenders: Vec::new(), allowance, left: allowance };
        for (option, d) in allocation.options.iter().zip(0..) {
            this.add(d, option);
        }
        this
    }

    pub fn lower_target(&mut self, amount: i64) {
        self.allowance -= amount;
        self.left -= amount;
    }

    pub fn add(&mut self, d: u32, option: &RouteOption) {
        let extra = option.cost - self.least[d as usize];
        self.extras[d as usize] = extra;
        self.left -= extra;
        if extra > 0 {
            self.spenders.push(d);
        }
    }

    pub fn remove(&mut self, d: u32) {
        let extra = std::mem::take(&mut self.extras[d as usize]);
        self.left += extra;
        if extra > 0 {
            self.spenders.retain(|&other| other != d);
        }
    }

    /// Whether even the cheapest options that are known cost more than the target.
    pub fn is_hopeless(&self) -> bool {
        self.allowance < 0
    }

    /// What must be freed for `d` to take `option`. `None` if the target can never pay for that.
    pub fn shortfall(&self, d: usize, option: &RouteOption) -> Option<i64> {
        let extra = option.cost - self.least[d];
        (extra <= self.allowance).then_some(extra - self.left)
    }

    pub fn overdraft(&self) -> i64 {
        -self.left
    }

    /// The demand to lift first in order to free `amount`, and about the price of freeing all of it.
    pub fn cheapest_to_free(&self, amount: i64, price: impl Fn(u32) -> f32) -> Option<(u32, f32)> {
        let in_full = |&d: &u32| (d, price(d) * (amount as f32 / self.extras[d as usize] as f32).max(1.0));
        self.spenders.iter().map(in_full).min_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    pub fn spender_count(&self) -> usize {
        self.spenders.len()
    }
}
