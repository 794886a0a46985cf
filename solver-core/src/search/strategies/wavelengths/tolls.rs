//! What a path pays for each link: more where the relaxation's dual is high, and more where the link stays full.

use crate::search::relaxation::Duals;

/// The link with the heaviest dual is worth this much more than one with none, which is worth 1.
const WORTH_OF_A_DUAL: f32 = 8.0;
/// The share of a link's worth and crowding that a path pays.
const TOLL: f32 = 0.5;
/// The crowding of a link that is always full. The duals name only the tightest cut, and this finds the others.
const MOST_CROWDING: f32 = 15.0;
/// How fast crowding falls with the square of the vacant slots.
const RELIEF: f32 = 3.0;
/// The part that one round has in the crowding. With more, paths swing to and fro.
const PART_OF_A_ROUND: f32 = 0.01;

/// Each list is by link.
pub(super) struct Tolls {
    /// Their mean is 1. Empty until it has had duals.
    pub worths: Vec<f32>,
    crowding: Vec<f32>,
    pub of_links: Vec<f32>,
}

impl Tolls {
    pub fn new(link_count: usize) -> Self {
        Self { worths: Vec::new(), crowding: vec![0.0; link_count], of_links: vec![0.0; link_count] }
    }

    /// Returns whether the worths have changed.
    pub fn follow(&mut self, duals: &Duals) -> bool {
        let worths = duals.link_worths(self.crowding.len(), WORTH_OF_A_DUAL);
        let mean = worths.iter().sum::<f32>() / worths.len() as f32;
        let last = std::mem::replace(&mut self.worths, worths.iter().map(|worth| worth / mean).collect());
        last != self.worths
    }

    pub fn adjust(&mut self, vacancies: impl Fn(u32) -> usize) {
        for (link, crowding) in self.crowding.iter_mut().enumerate() {
            let vacant = vacancies(link as u32) as f32;
            *crowding += PART_OF_A_ROUND * (MOST_CROWDING / (1.0 + RELIEF * vacant * vacant) - *crowding);
            self.of_links[link] = TOLL * (self.worths[link] + *crowding);
        }
    }
}
