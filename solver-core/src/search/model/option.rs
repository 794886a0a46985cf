//! One way to serve a demand: its links, its width, the starts that it may take, and its cost.

use std::sync::Arc;

/// Links, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct LinkSet {
    /// A bit for each link, modulo 64. It settles most questions without a look at the links.
    mask: u64,
    links: Arc<[u32]>,
}

impl FromIterator<u32> for LinkSet {
    fn from_iter<I: IntoIterator<Item = u32>>(links: I) -> Self {
        let mut links: Arc<[u32]> = links.into_iter().collect();
        let own = Arc::get_mut(&mut links).expect("it was just made");
        own.sort_unstable();
        if own.windows(2).any(|pair| pair[0] == pair[1]) {
            links = own.chunk_by(|a, b| a == b).map(|same| same[0]).collect();
        }
        Self { mask: links.iter().fold(0, |mask, link| mask | 1 << (link % 64)), links }
    }
}

impl LinkSet {
    pub fn has(&self, link: u32) -> bool {
        self.mask >> (link % 64) & 1 == 1 && self.links.contains(&link)
    }

    /// Whether it has each link of `other`.
    pub fn holds(&self, other: &Self) -> bool {
        other.mask & !self.mask == 0 && other.iter().all(|link| self.links.contains(link))
    }

    /// The same links, each with the number that `links` gives it.
    pub fn renumbered(&self, links: &[u32]) -> Self {
        self.iter().map(|&link| links[link as usize]).collect()
    }

    /// Whether it has some link of `other`.
    pub fn meets(&self, other: &Self) -> bool {
        other.mask & self.mask != 0 && other.iter().any(|&link| self.has(link))
    }
}

impl std::ops::Deref for LinkSet {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.links
    }
}

/// The starts from `first` to `last`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Interval {
    pub first: i64,
    pub last: i64,
}

/// Above any height, and far enough from the end of the numbers to add a width.
pub(crate) const UNBOUNDED: i64 = i64::MAX / 4;

/// The slots from `from` up to `to`. One that reaches the top of the band has no end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub from: i64,
    pub to: i64,
}

impl Span {
    pub const ALL: Self = Self { from: 0, to: UNBOUNDED };

    pub fn new(from: i64, to: i64, band: i64) -> Self {
        Self { from, to: if to >= band { UNBOUNDED } else { to } }
    }

    pub fn holds(self, other: Self) -> bool {
        self.from <= other.from && other.to <= self.to
    }

    /// How many of the slots from `from` up to `to` it has.
    pub fn overlap(self, from: i64, to: i64) -> i64 {
        (self.to.min(to) - self.from.max(from)).max(0)
    }

    /// The least span that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self { from: self.from.min(other.from), to: self.to.max(other.to) }
    }

    pub fn in_evidence(self) -> crate::Span {
        crate::Span::new(self.from as u64, (self.to != UNBOUNDED).then_some(self.to as u64))
    }
}

impl Default for Span {
    fn default() -> Self {
        Self::ALL
    }
}

/// The starts that a window, occupied slots and pins leave, as ascending intervals. The last has no end: the band is a
/// limit on the height, and is not part of this. So what finds no room in its window lies above the band.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Starts(Option<Arc<[Interval]>>);

impl Starts {
    pub const ANY: Self = Self(None);

    pub fn new(intervals: Vec<Interval>) -> Self {
        Self((intervals != Self::ANY.intervals()).then(|| intervals.into()))
    }

    pub fn is_any(&self) -> bool {
        self.0.is_none()
    }

    pub fn intervals(&self) -> &[Interval] {
        self.0.as_deref().unwrap_or(&[Interval { first: 0, last: UNBOUNDED }])
    }

    /// The interval that holds `slot`, or else the next.
    pub fn interval_from(&self, slot: i64) -> Interval {
        let intervals = self.intervals();
        intervals[intervals.partition_point(|interval| interval.last < slot)]
    }

    /// The lowest start at `slot` or above.
    pub fn next_from(&self, slot: i64) -> i64 {
        if self.is_any() { slot } else { slot.max(self.interval_from(slot).first) }
    }

    /// Where the gap begins that holds `slot`, which is no start.
    pub fn gap_around(&self, slot: i64) -> i64 {
        let below = self.intervals().iter().take_while(|interval| interval.last < slot).last();
        below.map_or(0, |interval| interval.last + 1)
    }

    /// Those at which `width` slots lie within `window`, and each start above the band.
    pub fn within(self, window: Span, width: i64, band: i64) -> Self {
        if window == Span::ALL {
            return self;
        }
        let last = if window.to == UNBOUNDED { UNBOUNDED } else { window.to - width };
        let cut =
            |interval: &Interval| Interval { first: interval.first.max(window.from), last: interval.last.min(last) };
        let inside = self.intervals().iter().map(cut).filter(|interval| interval.first <= interval.last);
        Self::new(inside.chain((last != UNBOUNDED).then_some(Interval { first: band, last: UNBOUNDED })).collect())
    }

    /// Each start up to `last`.
    pub fn up_to(&self, last: i64) -> impl Iterator<Item = i64> {
        self.intervals().iter().flat_map(move |interval| interval.first..=interval.last.min(last))
    }
}

/// A route option. Being blocked is the option that has no links and no width, and costs the demand's value.
/// Staying where it is now is the option whose window has no more than its width, and costs nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct RouteOption {
    /// For a free demand they hold a path, and perhaps more.
    pub links: LinkSet,
    pub width: i64,
    pub window: Span,
    pub starts: Starts,
    pub cost: i64,
    pub is_home: bool,
}

impl RouteOption {
    pub fn blocked(cost: i64) -> Self {
        Self { cost, ..Self::default() }
    }

    pub fn is_blocked(&self) -> bool {
        self.links.is_empty()
    }

    /// Whether it has a start within `height`.
    pub fn fits(&self, height: i64) -> bool {
        self.starts.next_from(0) + self.width <= height
    }

    /// Whether only their costs tell the two apart.
    pub fn is_like(&self, other: &Self) -> bool {
        self.width == other.width && self.window == other.window && self.links == other.links
    }

    /// Whether it would share a slot of a link with `home` if it took `start`.
    pub fn displaces(&self, start: i64, home: &Self) -> bool {
        start < home.window.from + home.width && home.window.from < start + self.width && self.links.meets(&home.links)
    }

    /// The same option, where each link has the number that `links` gives it.
    pub fn renumbered(&self, links: &[u32]) -> Self {
        Self { links: self.links.renumbered(links), ..self.clone() }
    }

    pub fn shape(&self) -> Shape<'_> {
        Shape { links: &self.links, width: self.width, starts: &self.starts }
    }
}

/// What first fit needs to know of an option.
#[derive(Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub links: &'a [u32],
    pub width: i64,
    pub starts: &'a Starts,
}
