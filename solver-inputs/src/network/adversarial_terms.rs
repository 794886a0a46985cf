//! Seeded windows, prices and places of today, for the instances that trip solvers.

use crate::random::Random;
use solver_check::{Choice, Conditions, Demand, Name, Now, Objective, Topology, Window};

pub(super) struct Terms<'a> {
    pub conditions: &'a Conditions,
    pub band: u64,
    /// Most starts are multiples of this, so that a common factor can survive them.
    pub grain: u64,
    pub has_values: bool,
    pub random: &'a mut Random,
}

/// The width, the window and the price of each route or mode, or else of the demand itself.
fn owners(demand: &mut Demand) -> Vec<(u64, &mut Option<Window>, &mut Option<u64>)> {
    let of_routes = demand.routes.iter_mut().map(|route| (route.slots, &mut route.within, &mut route.cost));
    let of_modes = demand.modes.iter_mut().map(|mode| (mode.slots, &mut mode.within, &mut mode.cost));
    let owners = Vec::from_iter(of_routes.chain(of_modes));
    if owners.is_empty() { vec![(demand.slots, &mut demand.within, &mut demand.cost)] } else { owners }
}

impl Terms<'_> {
    pub fn add_to(mut self, demands: &mut [Demand]) {
        let objective = self.conditions.objective;
        let has_windows = self.random.below(3) > 0;
        // Each second instance has two bands that its demands share, and in the others each window is its own.
        let border = (self.random.below(2) == 0).then(|| self.start(0));
        for demand in demands {
            let is_pinned = demand.start.is_some();
            for (slots, within, cost) in owners(demand) {
                if has_windows && self.random.below(if is_pinned { 8 } else { 2 }) == 0 {
                    *within = Some(self.window(slots, border));
                }
                if objective == Objective::Cost {
                    *cost = Some([0, 2, 2, 4, 6, 7][self.random.index(6)]);
                }
            }
            if objective == Objective::Moves && !is_pinned && self.random.below(4) > 0 {
                let start = self.start(demand.slots);
                // A window with just one start makes another route look much like the home.
                if has_windows && self.random.below(5) == 0 {
                    for (slots, within, _) in owners(demand) {
                        *within = Some(Window::new(start, slots));
                    }
                }
                demand.now = self.choice(demand).map(|choice| Now::new(choice, start));
                demand.value = if self.has_values { self.random.between(1, 4) } else { 1 };
            }
        }
    }

    fn start(&mut self, slots: u64) -> u64 {
        self.grain * self.random.below(self.band.saturating_sub(slots) / self.grain + 1)
    }

    fn window(&mut self, slots: u64, border: Option<u64>) -> Window {
        let (start, wanted) = match border {
            Some(border) if self.random.below(2) == 0 => (0, border),
            Some(border) => (border, self.band - border),
            None => (self.start(slots), slots + self.random.below(self.band)),
        };
        Window::new(start, wanted.max(slots))
    }

    /// `None` if the path that is drawn is beyond each reach.
    fn choice(&mut self, demand: &Demand) -> Option<Choice> {
        if !demand.is_free() {
            return Some(if demand.routes.is_empty() {
                Choice::Fixed
            } else {
                Choice::Route(self.random.index(demand.routes.len()))
            });
        }
        let (links, metres) =
            self.path(self.conditions.topology.as_ref()?, demand.source.as_ref()?, demand.target.as_ref()?)?;
        let reaching = Vec::from_iter(demand.each_mode().enumerate().filter(|(_, mode)| mode.reaches(metres)));
        Some(Choice::of_path(demand, links, reaching.get(self.random.index(reaching.len()))?.0))
    }

    /// Some path, and its length in metres.
    fn path(&mut self, topology: &Topology, source: &Name, target: &Name) -> Option<(Vec<Name>, u64)> {
        let mut open = vec![(source, Vec::new(), 0)];
        let mut seen = vec![source];
        while !open.is_empty() {
            let (at, links, metres) = open.swap_remove(self.random.index(open.len()));
            if at == target {
                return Some((links, metres));
            }
            for (position, [id, from, to]) in topology.links.iter().enumerate() {
                let next = if from == at {
                    to
                } else if to == at && !topology.directed {
                    from
                } else {
                    continue;
                };
                if !seen.contains(&next) {
                    seen.push(next);
                    let longer = [&links[..], std::slice::from_ref(id)].concat();
                    open.push((next, longer, metres + topology.metres_of(position).unwrap_or(0)));
                }
            }
        }
        None
    }
}
