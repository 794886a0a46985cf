//! What a run is asked: its limits, and the settings that a method may read. A checker reads only the limits.

use crate::{Choice, Error, Instance, Objective, Strategy};
use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// A pruning rule of `rsap` and `auto`. Switching one off changes the time, never the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// Demands that conflict in pairs bound the makespan, and act as one more link.
    Cliques,
    /// Demands of which only a few can use one slot bound the makespan, and cut the search.
    Crowds,
    /// The search cuts a branch if the demands of a link that cannot start below some slot do not fit above that slot.
    Overload,
    /// Skip the placements that had no part in a failure.
    Backjump,
    /// Remember why each branch failed, across restarts.
    Nogoods,
    /// Keep demands of equal width and equal conflicts in input order.
    Twins,
    /// The search keeps one demand in the lower half of the band, because an allocation stays valid when it is turned
    /// upside down.
    Mirror,
    /// The search first tries to show that a part of the demands does not fit, and then enlarges that part.
    Cores,
}

impl Rule {
    /// Each rule.
    pub const ALL: &[Self] = &[
        Self::Cliques,
        Self::Crowds,
        Self::Overload,
        Self::Backjump,
        Self::Nogoods,
        Self::Twins,
        Self::Mirror,
        Self::Cores,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cliques => "cliques",
            Self::Crowds => "crowds",
            Self::Overload => "overload",
            Self::Backjump => "backjump",
            Self::Nogoods => "nogoods",
            Self::Twins => "twins",
            Self::Mirror => "mirror",
            Self::Cores => "cores",
        }
    }
}

/// The pruning rules and the strategies that are on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    disabled: u32,
    disabled_strategies: u32,
}

impl Rules {
    /// Whether `rule` is on.
    #[inline]
    pub fn has(self, rule: Rule) -> bool {
        self.disabled & (1 << rule as u32) == 0
    }

    /// Whether `strategy` is on.
    pub fn allow(self, strategy: Strategy) -> bool {
        self.disabled_strategies & (1 << strategy as u32) == 0 && (strategy != Strategy::Cores || self.has(Rule::Cores))
    }
}

/// The bounds that a running search has reached.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The proved bound.
    pub lower_bound: u64,
    /// The makespan of the best allocation.
    pub makespan: u64,
    /// The cost of the best allocation. It is `None` until an allocation has been found within the band.
    pub cost: Option<u64>,
}

impl Progress {
    #[doc(hidden)]
    pub fn new(lower_bound: u64, makespan: u64, cost: Option<u64>) -> Self {
        Self { lower_bound, makespan, cost }
    }
}

/// Routes and starts for some demands, as [`Claim::start_for`](crate::Claim::start_for) takes them from a result.
#[derive(Clone, Debug, Default)]
pub struct Start {
    suggestions: Vec<Suggestion>,
}

/// One demand's place in a [`Start`].
#[derive(Clone, Debug)]
pub struct Suggestion {
    /// Its index in the instance.
    pub demand: usize,
    /// Its route.
    pub choice: Choice,
    /// Its first slot.
    pub start: u64,
}

impl Start {
    /// Suggests a route and a start for the demand at index `demand`. The search ignores a suggestion that is not
    /// valid.
    pub fn suggest(&mut self, demand: usize, choice: Choice, start: u64) {
        self.suggestions.push(Suggestion { demand, choice, start });
    }

    #[doc(hidden)]
    pub fn suggestions(&self) -> &[Suggestion] {
        &self.suggestions
    }

    /// The number of suggestions.
    pub fn demand_count(&self) -> usize {
        self.suggestions.len()
    }
}

/// The limits and settings of a run. All methods take the same options.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// Wall time; 10 s by default.
    pub time_limit: Duration,
    /// The most counted steps that each thread may take. About 10^9 steps take a second. With one thread, this limit
    /// stops a run at the same point on any machine.
    pub work_limit: Option<u64>,
    /// The number of threads, or `None` to use all cores. A run on one thread is repeatable.
    pub threads: Option<NonZeroUsize>,
    /// Seeds the random choices.
    pub seed: u64,
    /// Stop at the first allocation within this many slots, or at the proof that there is none.
    /// It goes with the objective `makespan` only.
    pub capacity: Option<u64>,
    /// An earlier allocation. The search begins from the part of it that is still valid, which changes the time but
    /// never the optimum.
    pub start: Option<Arc<Start>>,
    /// Set the flag to stop the run, which then returns the best that it has.
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Whether the outcome is to say what each strategy has done.
    pub stats: bool,
    rules: Rules,
    poll: Option<Arc<dyn Fn() + Send + Sync>>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            work_limit: None,
            threads: None,
            seed: 0,
            capacity: None,
            start: None,
            interrupt: None,
            stats: false,
            rules: Rules::default(),
            poll: None,
            observer: None,
        }
    }
}

impl Options {
    /// Switches a pruning rule off.
    pub fn disable(&mut self, rule: Rule) {
        self.rules.disabled |= 1 << rule as u32;
    }

    /// Switches a strategy off. A search fails if no complete strategy is left.
    pub fn disable_strategy(&mut self, strategy: Strategy) {
        self.rules.disabled_strategies |= 1 << strategy as u32;
    }

    /// The names of the rules and the strategies, each once.
    #[doc(hidden)]
    pub fn names_to_disable() -> impl Iterator<Item = &'static str> {
        let strategies = Strategy::ALL.iter().filter(|&&strategy| strategy != Strategy::Cores);
        Rule::ALL.iter().map(|rule| rule.name()).chain(strategies.map(|strategy| strategy.name()))
    }

    /// Switches off the rule or the strategy that has this name.
    #[doc(hidden)]
    pub fn disable_named(&mut self, name: &str) -> Result<(), Error> {
        if let Some(&rule) = Rule::ALL.iter().find(|rule| rule.name() == name) {
            self.disable(rule);
        } else if let Some(&strategy) = Strategy::ALL.iter().find(|strategy| strategy.name() == name) {
            self.disable_strategy(strategy);
        } else {
            let names = Vec::from_iter(Self::names_to_disable()).join(", ");
            return Err(Error::Options(format!("disable: the rule or strategy {name:?} is none of {names}")));
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn rules(&self) -> Rules {
        self.rules
    }

    #[doc(hidden)]
    pub fn observer(&self) -> Option<&(dyn Fn(Progress) + Send + Sync)> {
        self.observer.as_deref()
    }

    /// Calls `observer`, from any thread, when a bound improves.
    pub fn on_progress(&mut self, observer: impl Fn(Progress) + Send + Sync + 'static) {
        self.observer = Some(Arc::new(observer));
    }

    /// Makes the run call `poll`, from any thread, each time before it reads the interrupt flag, which it does many
    /// times a millisecond. This serves a host such as Python, which notices a signal only when it is asked.
    pub fn on_poll(&mut self, poll: impl Fn() + Send + Sync + 'static) {
        self.poll = Some(Arc::new(poll));
    }

    /// Fails if these options make no sense for the instance, such as a capacity under another objective than the
    /// makespan.
    pub fn check_for(&self, instance: &Instance) -> Result<(), Error> {
        if self.capacity.is_some() && instance.objective() != Objective::Makespan {
            let objective = instance.objective().name();
            return Err(Error::Options(format!(
                "a capacity asks about the makespan, but the objective is {objective}: set the band instead"
            )));
        }
        Ok(())
    }

    /// The number of threads to use.
    pub fn thread_count(&self) -> usize {
        self.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    /// Whether the interrupt flag is set.
    pub fn interrupted(&self) -> bool {
        if let Some(poll) = &self.poll {
            poll();
        }
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("time_limit", &self.time_limit)
            .field("work_limit", &self.work_limit)
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("capacity", &self.capacity)
            .finish_non_exhaustive()
    }
}
