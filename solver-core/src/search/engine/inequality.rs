//! Rank inequalities, and the rows that they give the linear relaxation.

use crate::search::model::closures::Closures;
use crate::search::model::{FixedRoutes, LinkSet, RouteOption, Span, Target};
use std::sync::Arc;

/// Members of which at most `rank` can use one slot. A member may count more than once.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct RankInequality {
    pub members: Members,
    pub rank: i64,
    /// Only the options whose windows lie within it are members, and they have only its slots.
    pub span: Span,
}

/// All but the last speak of routes, and so hold whichever demands take them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Members {
    OnLink(u32),
    /// The routes that hold one of these sets of links, of which each two meet.
    Holding(Arc<[LinkSet]>),
    /// Each route, once for each pair of these links that it has. They are an odd number.
    PairsOf(LinkSet),
    /// These demands on their fixed routes, ascending, and each as often as it counts.
    Demands(Vec<u32>),
}

impl RankInequality {
    pub fn link(link: u32) -> Self {
        Self { members: Members::OnLink(link), rank: 1, span: Span::ALL }
    }

    pub fn odd_set(links: LinkSet) -> Self {
        Self { rank: links.len() as i64 / 2, members: Members::PairsOf(links), span: Span::ALL }
    }

    pub fn of_demands(mut demands: Vec<u32>, rank: i64) -> Self {
        demands.sort_unstable();
        Self { members: Members::Demands(demands), rank, span: Span::ALL }
    }

    pub fn within(self, span: Span) -> Self {
        Self { span, ..self }
    }

    /// How often an option counts. Demands that are named count for nothing here.
    pub fn count(&self, option: &RouteOption) -> i64 {
        if self.span.holds(option.window) { self.count_of_route(&option.links) } else { 0 }
    }

    fn count_of_route(&self, route: &LinkSet) -> i64 {
        match &self.members {
            Members::OnLink(link) => route.has(*link).into(),
            Members::Holding(sets) => sets.iter().any(|set| route.holds(set)).into(),
            Members::PairsOf(links) => links.iter().filter(|&&link| route.has(link)).count() as i64 / 2,
            Members::Demands(_) => 0,
        }
    }

    /// Its members among fixed routes, ascending, and each as often as it counts.
    pub fn demands(&self, fixed: &FixedRoutes) -> Vec<u32> {
        match &self.members {
            Members::Demands(demands) => demands.clone(),
            Members::OnLink(link) => fixed.users[*link as usize].to_vec(),
            Members::PairsOf(links) => {
                let mut hits: Vec<u32> = links.iter().flat_map(|&link| &fixed.users[link as usize]).copied().collect();
                hits.sort();
                hits.chunk_by(|a, b| a == b).flat_map(|same| &same[..same.len() / 2]).copied().collect()
            }
            Members::Holding(_) => {
                let counts = |&d: &u32| self.count_of_route(&fixed.routes[d as usize].iter().copied().collect()) > 0;
                fixed.input_order().into_iter().filter(counts).collect()
            }
        }
    }

    /// The height that its members among fixed routes need.
    pub fn height(&self, fixed: &FixedRoutes) -> i64 {
        let area_of = |demands: &[u32]| demands.iter().map(|&d| fixed.widths[d as usize] as u128).sum::<u128>();
        let area = match &self.members {
            Members::Demands(demands) => area_of(demands),
            _ => area_of(&self.demands(fixed)),
        };
        area.div_ceil(self.rank as u128) as i64
    }

    /// The same inequality, where each demand and each link has the number that these lists give it.
    pub fn renumbered(&self, demands: &[u32], links: &[u32]) -> Self {
        let members = match &self.members {
            Members::OnLink(link) => Members::OnLink(links[*link as usize]),
            Members::Holding(sets) => Members::Holding(sets.iter().map(|set| set.renumbered(links)).collect()),
            Members::PairsOf(set) => Members::PairsOf(set.renumbered(links)),
            Members::Demands(own) => {
                return Self::of_demands(own.iter().map(|&d| demands[d as usize]).collect(), self.rank);
            }
        };
        Self { members, ..*self }
    }

    /// The most that the rounded widths of its members can sum to within `height`.
    pub fn limit(&self, rounding: Rounding, height: i64, closures: &Closures) -> i64 {
        let Members::OnLink(link) = self.members else { return self.rank * rounding.of(self.span.overlap(0, height)) };
        // Each demand lies within one run of the link.
        closures.runs(link).iter().map(|run| rounding.of(self.span.overlap(run.from, run.to.min(height)))).sum()
    }
}

/// Mixed-integer rounding: the first `skip` of each `step` is not counted. The rounded parts of a sum never exceed
/// the rounded sum, so a limit on widths holds for rounded widths too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rounding {
    pub step: i64,
    pub skip: i64,
}

impl Rounding {
    pub const NONE: Self = Self { step: 1, skip: 0 };

    pub fn of(self, width: i64) -> i64 {
        if self.skip == 0 {
            return width;
        }
        width / self.step * (self.step - self.skip) + (width % self.step - self.skip).max(0)
    }
}

/// A limit that each allocation within a target keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Row {
    /// The rounded widths of the members sum to at most the rank times the rounded height. It speaks of routes.
    Load(RankInequality, Rounding),
    /// One demand uses this slot of this link.
    Slot {
        link: u32,
        slot: i64,
    },
    /// Either one demand stays at its `home`, or another `demand` may overlap that. Unlike a slot's row, it sums over
    /// all starts of the other, which therefore gains nothing by spreading thinly.
    Clash {
        demand: u32,
        stays: u32,
        home: RouteOption,
    },
    Cost,
}

impl Row {
    pub fn link(link: u32) -> Self {
        Self::Load(RankInequality::link(link), Rounding::NONE)
    }

    /// The link that it is about, if it is about only one.
    pub fn only_link(&self) -> Option<u32> {
        match *self {
            Self::Load(RankInequality { members: Members::OnLink(link), .. }, _) | Self::Slot { link, .. } => {
                Some(link)
            }
            _ => None,
        }
    }

    /// What demand `d` adds to the row if it takes `option` at `start`.
    pub fn load(&self, d: usize, option: &RouteOption, start: i64) -> i64 {
        match self {
            Self::Load(inequality, rounding) => inequality.count(option) * rounding.of(option.width),
            Self::Slot { link, slot } => {
                ((start..start + option.width).contains(slot) && option.links.has(*link)).into()
            }
            Self::Clash { stays, .. } if *stays as usize == d => option.is_home.into(),
            Self::Clash { demand, home, .. } => (*demand as usize == d && option.displaces(start, home)).into(),
            Self::Cost => option.cost,
        }
    }

    pub fn limit(&self, Target { height, cost }: Target, closures: &Closures) -> i64 {
        match self {
            Self::Load(inequality, rounding) => inequality.limit(*rounding, height, closures),
            Self::Clash { .. } => 1,
            Self::Slot { slot, .. } => (*slot < height).into(),
            Self::Cost => cost,
        }
    }
}
