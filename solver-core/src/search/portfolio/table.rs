//! The one table that says which strategy runs where, with what share of the time, and why.

use super::scheduler::{Terms, Thread};
use crate::search::bounds::colouring;
use crate::search::engine::graph::MAX_GRAPH_DEMANDS;
use crate::search::engine::incumbent::Incumbent;
use crate::search::model::{Goal, MANY_DEMANDS, Model};
use crate::search::relaxation::Grain;
use crate::search::strategies::{slices, strata, wavelengths};
use crate::{Error, Instance, Method, Objective, Rule, Strategy};
use solver_check::internal::{Result, Rules, setting};
use solver_check::message;

/// Steps before threads start: most instances are settled in less time than starting them takes.
const SOLO_STEPS: u64 = 1_000_000;
/// The most columns of the relaxation on single slots. With more, its root alone takes many seconds.
const MAX_SLOT_COLUMNS: i64 = 60_000;

/// What the table may ask about a component and its run.
pub(super) struct Traits {
    pub method: Method,
    rules: Rules,
    demands: usize,
    is_fixed: bool,
    /// Whether its routes are fixed, and few enough for their conflicts to be listed.
    has_conflict_graph: bool,
    /// Whether weights can show more than the search that this one serves, or the fixed routes' own bounds, have.
    needs_weights: bool,
    pub grains: &'static [Grain],
    has_many_free_demands: bool,
    has_many_of_each_width: bool,
    has_only_wavelengths: bool,
    is_sliced: bool,
    minimises_height: bool,
}

impl Traits {
    pub fn of(model: &Model, incumbent: &Incumbent, method: Method, has_conflict_graph: bool) -> Self {
        let is_fixed = !model.has_options_to_choose();
        let settings = incumbent.settings;
        Self {
            method,
            rules: settings.rules,
            demands: model.len(),
            is_fixed,
            has_conflict_graph,
            needs_weights: !is_fixed || (!settings.is_nested && model.has_closed_starts()),
            grains: grains_for(model),
            has_many_free_demands: model.has_many_free_demands(),
            has_many_of_each_width: !is_fixed && strata::suit(model),
            has_only_wavelengths: settings.rules.allow(Strategy::Wavelengths)
                && wavelengths::suit(model, incumbent.value()),
            is_sliced: method == Method::Auto && settings.rules.allow(Strategy::Slices) && slices::count(model) > 1,
            minimises_height: model.goal == Goal::Height,
        }
    }

    /// The first steps on a large choice of routes take long, and need not be taken twice.
    pub fn solo_steps(&self) -> u64 {
        if !self.is_fixed && self.demands > MANY_DEMANDS { 0 } else { SOLO_STEPS }
    }

    /// Among more demands, moving one at a time gets nowhere. Under a cost it also needs loads to say much, which they do
    /// not where the relaxation is on single slots or on homes.
    fn suit_rerouting(&self) -> bool {
        let loads_tell = self.minimises_height || self.grains == [Grain::Loads];
        self.method == Method::Auto && !self.is_fixed && loads_tell && self.demands <= MANY_DEMANDS
    }

    /// With many free demands, nothing keeps up with the ejection search where that runs.
    fn leaves_choices_to_ejection(&self) -> bool {
        self.has_many_free_demands && self.method == Method::Auto && self.rules.allow(Strategy::Ejection)
    }
}

/// The relaxations that are worth a tree. Where demands have homes, loads hardly tell that any must move.
pub(crate) fn grains_for(model: &Model) -> &'static [Grain] {
    if model.has_homes() && model.has_options_to_choose() && model.band <= MAX_SLOT_COLUMNS {
        &[Grain::Homes]
    } else if has_few_starts(model) {
        &[Grain::Loads, Grain::Slots]
    } else {
        &[Grain::Loads]
    }
}

/// Whether closed slots leave so few starts that the relaxation can have a column for each.
fn has_few_starts(model: &Model) -> bool {
    if model.closures.is_empty() || model.free_count() > 0 || model.band > MAX_SLOT_COLUMNS {
        return false;
    }
    let mut columns = 0;
    for option in model.demands.iter().flat_map(|demand| &demand.options).filter(|option| !option.is_blocked()) {
        for interval in option.starts.intervals() {
            columns += (interval.last.min(model.band - option.width) - interval.first + 1).max(0);
        }
    }
    columns <= MAX_SLOT_COLUMNS
}

pub(super) struct Entry {
    pub strategy: Strategy,
    methods: &'static [Method],
    suits: fn(&Traits) -> bool,
    /// On an even thread, which presses on the bound; on an odd one, which presses on the allocation; and on a lone one.
    shares: [u64; 3],
    /// The steps that its thread takes first, so that easy instances do not pay for it.
    wait: u64,
    /// Whether it succeeds early or seldom, and so loses time while it gains nothing.
    fades: bool,
    /// Whether it runs where the band is cut into slices. A search for allocations in the whole band would only take time there.
    runs_where_sliced: bool,
}

impl Entry {
    pub fn runs(&self, traits: &Traits) -> bool {
        self.methods.contains(&traits.method)
            && traits.rules.allow(self.strategy)
            && (self.suits)(traits)
            && (self.runs_where_sliced || !traits.is_sliced)
    }

    pub fn terms_on(&self, thread: Thread) -> Terms {
        let share = self.shares[if thread.is_alone { 2 } else { thread.number % 2 }];
        Terms { name: self.strategy.name(), share, wait: self.wait, fades: self.fades }
    }
}

const AUTO: &[Method] = &[Method::Auto];
const RSAP_AND_AUTO: &[Method] = &[Method::Rsap, Method::Auto];
const SAT: &[Method] = &[Method::Sat];
const ALL: &[Method] = &[Method::Rsap, Method::Auto, Method::Sat];
/// What an entry has unless it says otherwise.
const USUAL: Entry = Entry {
    strategy: Strategy::Ejection,
    methods: RSAP_AND_AUTO,
    suits: |_| true,
    shares: [0; 3],
    wait: 0,
    fades: false,
    runs_where_sliced: false,
};

/// Fails if what is switched off leaves no strategy that is sure to end in a proof.
pub(crate) fn check_completeness(instance: &Instance, method: Method, rules: Rules) -> Result<()> {
    let has_choices = instance.has_choices() || instance.objective() == Objective::Moves;
    let lacks = |strategies: &[Strategy]| !strategies.iter().any(|&strategy| rules.allow(strategy));
    // Among so many demands `rsap` does not run. `--disable cores` alone is a released use, and stays allowed.
    let is_large = instance.demands().len() > MAX_GRAPH_DEMANDS;
    let needed = match method {
        Method::Sat if lacks(&[Strategy::Clauses]) => "the method sat needs clauses",
        Method::Auto | Method::Rsap if lacks(&[Strategy::Rsap, Strategy::Cores]) => {
            "a search for slots needs rsap or cores"
        }
        Method::Auto | Method::Rsap if is_large && lacks(&[Strategy::Reorder, Strategy::Cores]) => {
            "so many demands need cores"
        }
        Method::Auto | Method::Rsap if has_choices && lacks(&[Strategy::Tree]) => {
            "a choice of routes, and of what to block or to move, needs tree"
        }
        _ => return Ok(()),
    };
    Err(Error::Settings(message!("{} leaves no strategy that is complete: {needed}", setting("disable"))))
}

/// The first thread is complete by itself: `rsap` or the cores on fixed routes, the tree on a choice, or `sat`'s formula.
pub(super) const PORTFOLIO: &[Entry] = &[
    // Fixed routes.

    // Searches cannot count, so they are slow to refute what this bound does. It ends by itself.
    Entry {
        strategy: Strategy::Colouring,
        methods: ALL,
        suits: |t| t.is_fixed && t.rules.has(Rule::Crowds) && t.demands <= colouring::MAX_DEMANDS,
        shares: [0, 3, 3],
        wait: 20_000_000,
        ..USUAL
    },
    // Most optima are at the bound, and `rsap` finds most of those within a few restarts.
    Entry { strategy: Strategy::Rsap, suits: |t| t.has_conflict_graph, shares: [6, 3, 6], fades: true, ..USUAL },
    // Where the bound is out of reach, this brings the allocation down.
    Entry { strategy: Strategy::RsapBetween, suits: |t| t.has_conflict_graph, shares: [0, 3, 3], fades: true, ..USUAL },
    // It needs no conflict graph, so it stands in for `rsap` at any size.
    Entry {
        strategy: Strategy::Reorder,
        suits: |t| t.is_fixed && !t.has_conflict_graph,
        shares: [6, 6, 6],
        fades: true,
        ..USUAL
    },
    // A few wide demands mostly decide the optimum, and are refuted or placed far sooner alone. It closes the last
    // cases of the paper's experiment. It gets this whole share only while its parts stay small.
    Entry { strategy: Strategy::Cores, suits: |t| t.is_fixed, shares: [30, 0, 30], ..USUAL },
    // It gives the best allocations on level meshes, where nothing is proved.
    Entry { strategy: Strategy::Ejection, methods: AUTO, suits: |t| t.is_fixed, shares: [1, 2, 2], ..USUAL },
    // It leads on rings. Elsewhere it soon trails, and then gives its time away.
    Entry {
        strategy: Strategy::Beam,
        methods: AUTO,
        suits: |t| t.has_conflict_graph,
        shares: [0, 5, 5],
        wait: 3_000_000,
        ..USUAL
    },
    // What `rsap` has not settled in its first tens of milliseconds, clause learning settles soonest. The threads share
    // its cases.
    Entry {
        strategy: Strategy::Clauses,
        methods: AUTO,
        suits: |t| t.has_conflict_graph,
        shares: [160, 40, 80],
        wait: 20_000_000,
        ..USUAL
    },
    // A choice of options, or closed slots.

    // It gives each bound, and most optimal allocations too.
    Entry {
        strategy: Strategy::Tree,
        suits: |t| t.needs_weights && t.grains.contains(&Grain::Loads) && !t.suit_rerouting(),
        shares: [4, 0, 4],
        runs_where_sliced: true,
        ..USUAL
    },
    Entry { strategy: Strategy::Tree, suits: Traits::suit_rerouting, shares: [8, 0, 16], ..USUAL },
    // In a broken-up band the load of a link says little, and single slots say nearly all.
    Entry {
        strategy: Strategy::SlotTree,
        suits: |t| t.needs_weights && t.grains.contains(&Grain::Slots),
        shares: [12, 0, 12],
        ..USUAL
    },
    // It gives each bound on moves.
    Entry { strategy: Strategy::Tree, suits: |t| t.grains == [Grain::Homes], shares: [12, 0, 12], ..USUAL },
    // Where the band is nearly full, its rounded shares move fewer demands than the ejection search does.
    Entry {
        strategy: Strategy::TreeBetween,
        suits: |t| t.grains == [Grain::Homes],
        shares: [0, 8, 4],
        wait: 200_000_000,
        ..USUAL
    },
    // Its restarts find choices that fit where the tree at the bound sticks to one that is hard to settle.
    Entry {
        strategy: Strategy::TreeBetween,
        suits: |t| !t.is_fixed && t.grains.contains(&Grain::Loads) && !t.leaves_choices_to_ejection(),
        shares: [0, 4, 4],
        fades: true,
        ..USUAL
    },
    // It finds most of the allocations that come late, under a cost too. The first steps settle most instances without it.
    Entry {
        strategy: Strategy::Rerouting,
        suits: Traits::suit_rerouting,
        shares: [3, 12, 40],
        wait: 20_000_000,
        ..USUAL
    },
    // It changes routes and starts together, which brings the allocation down fastest.
    Entry {
        strategy: Strategy::Ejection,
        methods: AUTO,
        suits: |t| !t.is_fixed && !t.has_many_free_demands && !t.has_only_wavelengths,
        shares: [2, 6, 6],
        ..USUAL
    },
    // Beside the tree it holds back until the first relaxation is solved, since the bound waits for that.
    Entry {
        strategy: Strategy::Ejection,
        methods: AUTO,
        suits: |t| t.has_many_free_demands && !t.has_only_wavelengths,
        shares: [1, 3, 3],
        ..USUAL
    },
    // Where it can run, it gets further than the ejection search does in ten times as long. Until the first relaxation
    // is solved, its handicap cuts these shares to 1, 1 and 6.
    Entry {
        strategy: Strategy::Wavelengths,
        methods: AUTO,
        suits: |t| t.has_only_wavelengths,
        shares: [24, 24, 144],
        ..USUAL
    },
    // It runs once, and gives the ejection search a start that it would not reach. The first steps settle many.
    Entry {
        strategy: Strategy::Strata,
        methods: AUTO,
        suits: |t| t.has_many_free_demands && t.has_many_of_each_width,
        shares: [0, 3, 3],
        wait: 200_000_000,
        ..USUAL
    },
    // Where very many demands compete for a band, a move in a slice of it is far cheaper than one in the whole.
    Entry {
        strategy: Strategy::Slices,
        methods: AUTO,
        suits: |t| t.is_sliced,
        shares: [40, 40, 40],
        runs_where_sliced: true,
        ..USUAL
    },
    // The method `sat`, on any component.
    Entry { strategy: Strategy::Clauses, methods: SAT, shares: [1, 1, 1], ..USUAL },
];
