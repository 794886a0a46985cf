//! How the search weighs a short path against the demands in its way.
//!
//! No one setting suits all networks, so each second thread has another.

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

impl Tuning {
    /// On an irregular mesh, paths must go round the bottlenecks, and prices must rise slowly for those to settle.
    pub const AROUND_BOTTLENECKS: Self =
        Self { rise: 0.04, decay: 0.6, fee: 0.15, refund: 0.8, detour: 2.2, toll: 2.0, relief: 3.8 };
    /// Where all links are nearly full, as on a torus, there is room only for the shortest paths, and many are as short.
    pub const ON_SHORTEST_PATHS: Self =
        Self { rise: 0.1, decay: 0.7, fee: 0.5, refund: 1.3, detour: 1.4, toll: 1.1, relief: 6.0 };
}
