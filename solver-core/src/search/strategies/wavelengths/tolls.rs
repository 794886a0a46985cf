//! What a path pays for each link: more where the relaxation's dual is high, and more where the link stays full.

use super::grid::Price;
use super::tuning::Tuning;
use crate::search::relaxation::Duals;

/// The link with the heaviest dual is worth this much more than one with none, which is worth 1.
const WORTH_OF_A_DUAL: f32 = 6.0;
/// The crowding of a link that is always full. The duals name only the tightest cut, and this finds the others.
const MOST_CROWDING: f32 = 12.0;
/// The part that one round has in the crowding. With more, paths swing to and fro.
const PART_OF_A_ROUND: f32 = 0.01;

/// Each list is by link.
pub(super) struct Tolls {
    /// Their mean is 1. Empty until it has had duals.
    pub worths: Vec<f32>,
    crowding: Vec<f32>,
    pub of_links: Vec<Price>,
    /// The price of a worth of 1.
    pub scale: f32,
}

impl Tolls {
    pub fn new(link_count: usize) -> Self {
        Self { worths: Vec::new(), crowding: vec![0.0; link_count], of_links: vec![0; link_count], scale: 1.0 }
    }

    /// Returns whether the worths have changed.
    pub fn follow(&mut self, duals: &Duals) -> bool {
        let worths = duals.link_worths(self.crowding.len(), WORTH_OF_A_DUAL);
        let mean = worths.iter().sum::<f32>() / worths.len() as f32;
        let last = std::mem::replace(&mut self.worths, worths.iter().map(|worth| worth / mean).collect());
        last != self.worths
    }

    /// Nothing is free, or paths would wander.
    pub fn price_of(&self, worth: f32) -> Price {
        ((self.scale * worth) as Price).max(1)
    }

    pub fn adjust(&mut self, tuning: &Tuning, vacancies: impl Fn(u32) -> usize) {
        for link in 0..self.crowding.len() {
            let vacant = vacancies(link as u32) as f32;
            let crowding_now = MOST_CROWDING / (1.0 + tuning.relief * vacant * vacant);
            self.crowding[link] += PART_OF_A_ROUND * (crowding_now - self.crowding[link]);
            self.of_links[link] = self.price_of(tuning.toll * (self.worths[link] + self.crowding[link]));
        }
    }
}
