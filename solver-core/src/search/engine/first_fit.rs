//! First fit on fixed routes.

use super::meter::Meter;
use super::problem::Problem;
use super::spectrum::Spectrum;

/// Places demands in a given order, each at the lowest start that is free on its route.
pub(crate) struct FirstFit<'a> {
    problem: &'a Problem,
    spectrum: Spectrum,
    room: i64,
    pub starts: Vec<i64>,
}

impl<'a> FirstFit<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let room = problem.load_bound() * 3 / 2;
        Self { problem, spectrum: Spectrum::new(problem, room), room, starts: vec![0; problem.len()] }
    }

    /// Fills `starts` for the demands in `order`, and returns their height.
    /// If the meter stops, the rest are stacked on top, which is valid but not first fit.
    pub fn run(&mut self, order: &[u32], meter: &mut Meter) -> i64 {
        self.spectrum.clear();
        let mut height = 0;
        for (placed, &d) in order.iter().enumerate() {
            if meter.stopped() {
                return self.stack(order, placed);
            }
            let (route, width) = (&self.problem.routes[d as usize], self.problem.widths[d as usize]);
            let mut steps = 8 * route.len();
            let start = self.spectrum.lowest_fit(route, width, &mut steps);
            meter.spend(steps);
            height = height.max(start + width);
            if height > self.room {
                self.grow(2 * height, &order[..placed]);
            }
            self.spectrum.occupy(route, start, width);
            self.starts[d as usize] = start;
        }
        height
    }

    pub fn into_starts(self) -> Vec<i64> {
        self.starts
    }

    fn grow(&mut self, room: i64, placed: &[u32]) {
        (self.room, self.spectrum) = (room, Spectrum::new(self.problem, room));
        for d in placed.iter().map(|&d| d as usize) {
            self.spectrum.occupy(&self.problem.routes[d], self.starts[d], self.problem.widths[d]);
        }
    }

    fn stack(&mut self, order: &[u32], placed: usize) -> i64 {
        let mut tops = vec![0; self.problem.users.len()];
        for (position, d) in order.iter().map(|&d| d as usize).enumerate() {
            let route = &self.problem.routes[d];
            if position >= placed {
                self.starts[d] = route.iter().map(|&link| tops[link as usize]).max().unwrap_or(0);
            }
            for &link in route {
                tops[link as usize] = tops[link as usize].max(self.starts[d] + self.problem.widths[d]);
            }
        }
        tops.into_iter().max().unwrap_or(0)
    }
}
