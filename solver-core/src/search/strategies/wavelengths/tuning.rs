//! How the search weighs a short path against the demands in its way.
//!
//! No one setting suits all networks, so a search that is stuck changes to another.

#[derive(PartialEq)]
pub(super) struct Tuning {
    /// What each placement adds to a demand's price, as a share of its base.
    pub rise: f32,
    /// The share of a rise that outlives a round, which has as many moves as there are demands.
    pub decay: f32,
    /// What lifting any demand out costs beside its price, so that one long demand goes before several short ones.
    pub fee: f32,
    /// The share of its detour by which a demand is cheaper to lift out, since it may well find a shorter path.
    pub refund: f32,
    /// A path may be worth this many average links more than the shortest.
    pub detour: f32,
    /// The share of a link's worth and crowding that a path pays.
    pub toll: f32,
    /// How fast crowding falls with the square of the vacant slots.
    pub relief: f32,
}

/// The rounds without a gain after which a search first leaves the usual tuning.
const FIRST_PATIENCE: usize = 50;

impl Tuning {
    /// It allows long detours, without which some networks stay far above their bound.
    const USUAL: Self = Self { rise: 0.05, decay: 0.7, fee: 0.0, refund: 0.0, detour: 3.0, toll: 0.5, relief: 3.0 };
    /// On an irregular mesh, paths must go round the bottlenecks, and prices must rise slowly for those to settle.
    const AROUND_BOTTLENECKS: Self =
        Self { rise: 0.04, decay: 0.6, fee: 0.15, refund: 0.8, detour: 2.2, toll: 2.0, relief: 3.8 };
    /// Where all links are nearly full, as on a torus, there is room only for the shortest paths, and many are as short.
    const ON_SHORTEST_PATHS: Self =
        Self { rise: 0.1, decay: 0.7, fee: 0.5, refund: 1.3, detour: 1.4, toll: 1.1, relief: 6.0 };
}

/// Takes turns at the usual tuning and at one other, which gets four fifths of the time. The turns grow longer.
pub(super) struct Turns {
    pub tuning: &'static Tuning,
    other: &'static Tuning,
    patience: usize,
    rounds_without_gain: usize,
}

impl Turns {
    pub fn new(goes_round: bool) -> Self {
        let other = if goes_round { &Tuning::AROUND_BOTTLENECKS } else { &Tuning::ON_SHORTEST_PATHS };
        Self { tuning: &Tuning::USUAL, other, patience: FIRST_PATIENCE, rounds_without_gain: 0 }
    }

    pub fn note_gain(&mut self) {
        self.rounds_without_gain = 0;
    }

    /// Returns whether the tuning has changed.
    pub fn note_round(&mut self) -> bool {
        self.rounds_without_gain += 1;
        if self.rounds_without_gain < self.patience {
            return false;
        }
        self.patience = if *self.tuning == Tuning::USUAL { 8 * self.patience } else { self.patience / 4 };
        self.rounds_without_gain = 0;
        std::mem::swap(&mut self.tuning, &mut self.other);
        true
    }
}
