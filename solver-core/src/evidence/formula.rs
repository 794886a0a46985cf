//! The clauses that can all hold exactly when the demands fit a height. `docs/evidence.md` defines them.
//!
//! This is the one piece that the proof checker shares with a search.

use std::collections::{BTreeMap, BTreeSet, HashMap};

/// The most clauses in a formula. CaDiCaL needs about 100 bytes for each.
pub(crate) const MAX_CLAUSES: u64 = 10_000_000;

/// A variable from 1 on, or its negative.
pub(crate) type Literal = i32;
/// Stands for a fact. A clause that has it is left out, and its negative is left out of a clause.
pub(crate) const TRUE: Literal = Literal::MAX;

/// A demand in units: the size and links of each route, or one size and two nodes.
pub(crate) enum Item {
    Routes(Vec<(u64, Vec<usize>)>),
    Free(u64, [usize; 2]),
}

/// One demand's variables.
#[derive(Default)]
pub(crate) struct Variables {
    least: i64,
    /// The variable before that of "starts at 1 or above".
    before_starts: Literal,
    /// For each size, ascending, that the demand has at least that.
    sizes: BTreeMap<i64, Literal>,
    /// For each route, that it is taken.
    pub routes: Vec<Literal>,
    /// For each link that it may use, that it does.
    pub links: BTreeMap<usize, Literal>,
    /// For each way along a link: the link, the two nodes, and that the path takes it.
    arcs: Vec<(usize, usize, usize, Literal)>,
}

pub(crate) struct Formula {
    items: Vec<Item>,
    height: i64,
    pub demands: Vec<Variables>,
    /// For each two demands that may share a link: that the first lies below the second, and the reverse.
    pairs: Vec<([usize; 2], [Literal; 2])>,
    /// The demand that is kept in the lower half of the band.
    anchor: usize,
    pub variable_count: Literal,
    /// At least the number of clauses.
    pub size: u64,
}

impl Formula {
    /// `None` if it may have more than `most` clauses, which it tells before it has made any.
    pub fn new(items: Vec<Item>, exits: &[Vec<(usize, usize)>], height: u64, most: u64) -> Option<Self> {
        let height = height.min(crate::MAX_SLOTS) as i64;
        let mut this = Self {
            items: Vec::new(),
            height,
            demands: Vec::new(),
            pairs: Vec::new(),
            anchor: 0,
            variable_count: 0,
            size: 0,
        };
        for item in &items {
            let variables = this.variables_of(item, exits, most)?;
            this.demands.push(variables);
        }
        let mut users = BTreeMap::<usize, Vec<usize>>::new();
        for (d, variables) in this.demands.iter().enumerate() {
            variables.links.keys().for_each(|&link| users.entry(link).or_default().push(d));
        }
        // For each demand: itself, and those that may share a link with it.
        let mut circles = Vec::new();
        for Variables { links, sizes, .. } in &this.demands {
            let met = links.keys().map(|link| users[link].len() as u64).sum::<u64>();
            let circle: BTreeSet<usize> = links.keys().flat_map(|link| &users[link]).copied().collect();
            let for_each_pair = (sizes.len() as u64).saturating_mul(height as u64 + 1);
            this.size =
                this.size.saturating_add(for_each_pair.saturating_mul(circle.len() as u64)).saturating_add(met / 2);
            circles.push((this.size <= most).then_some(circle)?);
        }
        let fixed = this.demands.iter().all(|variables| variables.routes.len() == 1);
        let mut kinds = HashMap::new();
        let mut kind_of = Vec::new();
        for (own, circle) in this.demands.iter().zip(&circles) {
            let next = kinds.len();
            kind_of.push(*kinds.entry((own.least, circle)).or_insert(next));
        }
        for (d, e) in circles.iter().enumerate().flat_map(|(d, circle)| circle.range(d + 1..).map(move |&e| (d, e))) {
            let twins = fixed && kind_of[d] == kind_of[e];
            // Twins can trade places in any allocation, so they may be kept in input order.
            let below = if twins { TRUE } else { this.fresh() };
            let above = if this.shared(d, e).any(|uses| uses == [TRUE; 2]) { -below } else { this.fresh() };
            this.pairs.push(([d, e], [below, above]));
        }
        // Twins rank alike, so the anchor is the first of its twins: the one that their order keeps lowest.
        let rank = |&d: &usize| (this.demands[d].least, circles[d].iter().map(|&e| this.demands[e].least).sum::<i64>());
        this.anchor = (0..items.len()).rev().max_by_key(rank).unwrap_or(0);
        Some(Self { items, ..this })
    }

    fn fresh(&mut self) -> Literal {
        self.variable_count += 1;
        self.variable_count
    }

    fn variables_of(&mut self, item: &Item, exits: &[Vec<(usize, usize)>], most: u64) -> Option<Variables> {
        let (sizes, clauses): (BTreeSet<i64>, usize) = match item {
            Item::Routes(routes) => (
                routes.iter().map(|route| route.0 as i64).collect(),
                routes.iter().map(|route| route.1.len() + 2).sum(),
            ),
            Item::Free(size, _) => ([*size as i64].into(), exits.iter().map(|exits| (exits.len() + 2).pow(2)).sum()),
        };
        let mut own = Variables { least: *sizes.first()?, before_starts: self.variable_count, ..Variables::default() };
        self.size += self.height as u64 + clauses as u64;
        (self.size <= most).then(|| self.variable_count += (self.height - own.least).max(0) as Literal)?;
        own.sizes = sizes.into_iter().map(|size| (size, if size == own.least { TRUE } else { self.fresh() })).collect();
        match item {
            Item::Routes(routes) => {
                own.routes = routes.iter().map(|_| if routes.len() == 1 { TRUE } else { self.fresh() }).collect();
                let mut having = BTreeMap::<usize, usize>::new();
                routes.iter().flat_map(|route| &route.1).for_each(|&link| *having.entry(link).or_default() += 1);
                own.links = having
                    .into_iter()
                    .map(|(link, count)| (link, if count == routes.len() { TRUE } else { self.fresh() }))
                    .collect();
            }
            Item::Free(_, [source, target]) => {
                for (from, exits) in exits.iter().enumerate().filter(|(from, _)| from != target) {
                    own.arcs.extend(
                        exits.iter().filter(|exit| exit.1 != *source).map(|&(link, to)| (link, from, to, self.fresh())),
                    );
                }
                let links: BTreeSet<usize> = own.arcs.iter().map(|arc| arc.0).collect();
                own.links = links.into_iter().map(|link| (link, self.fresh())).collect();
            }
        }
        Some(own)
    }

    /// For each link that both may use, that each does.
    fn shared(&self, d: usize, e: usize) -> impl Iterator<Item = [Literal; 2]> {
        self.demands[d].links.iter().filter_map(move |(link, &uses)| Some([uses, *self.demands[e].links.get(link)?]))
    }

    /// That demand `d` starts at `slot` or above.
    pub fn starts_from(&self, d: usize, slot: i64) -> Literal {
        let Variables { least, before_starts, .. } = self.demands[d];
        match slot {
            ..=0 => TRUE,
            _ if slot > self.height - least => -TRUE,
            _ => before_starts + slot as Literal,
        }
    }

    /// Hands each clause to `take`, in order, until that returns `None`.
    pub fn clauses(&self, take: impl FnMut(&[Literal]) -> Option<()>) -> Option<()> {
        let add = &mut without_facts(take);
        for (d, (item, own)) in self.items.iter().zip(&self.demands).enumerate() {
            (1..self.height - own.least)
                .try_for_each(|slot| add(&[-self.starts_from(d, slot + 1), self.starts_from(d, slot)]))?;
            match item {
                Item::Routes(routes) => route_clauses(routes, own, add)?,
                Item::Free(_, ends) => path_clauses(*ends, own, add)?,
            }
        }
        for &([d, e], [below, above]) in &self.pairs {
            self.shared(d, e)
                .filter(|_| above != -below)
                .try_for_each(|[first, second]| add(&[-first, -second, below, above]))?;
            for (lower, upper, order) in [(d, e, below), (e, d, above)] {
                for (&size, &has) in &self.demands[lower].sizes {
                    for slot in 0..=(self.height - size - self.demands[upper].least + 1).max(0) {
                        add(&[-order, -has, -self.starts_from(lower, slot), self.starts_from(upper, slot + size)])?;
                    }
                }
            }
        }
        self.ceilings(self.height, add)
    }

    /// The last clauses, which keep the demands within `height`. A search adds them again for a lower one.
    pub fn ceilings(&self, height: i64, take: impl FnMut(&[Literal]) -> Option<()>) -> Option<()> {
        let add = &mut without_facts(take);
        for (d, own) in self.demands.iter().enumerate() {
            own.sizes.iter().try_for_each(|(size, has)| add(&[-has, -self.starts_from(d, height - size + 1)]))?;
        }
        // An allocation turned upside down fits too, so one has the anchor in the lower half.
        let half = self.demands.get(self.anchor).map(|anchor| (height - anchor.least).div_euclid(2));
        half.into_iter().try_for_each(|half| add(&[-self.starts_from(self.anchor, half + 1)]))
    }
}

fn without_facts(mut take: impl FnMut(&[Literal]) -> Option<()>) -> impl FnMut(&[Literal]) -> Option<()> {
    let mut kept = Vec::new();
    move |clause| {
        kept.clear();
        kept.extend(clause.iter().filter(|&&literal| literal != -TRUE));
        if kept.contains(&TRUE) { Some(()) } else { take(&kept) }
    }
}

fn route_clauses(
    routes: &[(u64, Vec<usize>)],
    own: &Variables,
    add: &mut impl FnMut(&[Literal]) -> Option<()>,
) -> Option<()> {
    add(&own.routes)?;
    for ((size, links), taken) in routes.iter().zip(&own.routes) {
        add(&[-taken, own.sizes[&(*size as i64)]])?;
        links.iter().try_for_each(|link| add(&[-taken, own.links[link]]))?;
    }
    Some(())
}

/// A walk leaves the source and goes on until the target. No node is entered twice, so it gets there.
fn path_clauses(
    [source, target]: [usize; 2],
    own: &Variables,
    add: &mut impl FnMut(&[Literal]) -> Option<()>,
) -> Option<()> {
    let leaving = |node: usize| {
        let later = &own.arcs[own.arcs.partition_point(|arc| arc.1 < node)..];
        later.iter().take_while(move |arc| arc.1 == node).map(|arc| arc.3)
    };
    add(&leaving(source).collect::<Vec<_>>())?;
    let mut entering = BTreeMap::<usize, Vec<Literal>>::new();
    for &(link, _, to, taken) in &own.arcs {
        add(&[-taken, own.links[&link]])?;
        if to != target {
            add(&[-taken].into_iter().chain(leaving(to)).collect::<Vec<_>>())?;
        }
        let earlier = entering.entry(to).or_default();
        earlier.iter().try_for_each(|other| add(&[-other, -taken]))?;
        earlier.push(taken);
    }
    Some(())
}
