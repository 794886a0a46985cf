//! Chooses the next demand. It decides only the order of the branches, never which exist.

use super::descent::Descent;
use crate::random::Random;
use crate::search::knob;
use crate::search::problem::Problem;

pub(super) struct Guide {
    link_weights: Vec<f64>,
    usefulness: Vec<f64>,
    blame: Vec<f64>,
    priorities: Vec<f64>,
    candidates: Vec<u32>,
    random: Random,
    k: [f64; 12],
}

impl Guide {
    pub fn new(problem: &Problem, seed: u64) -> Self {
        let k = [
            knob("TIGHT", 2.0),
            knob("WID", 0.4),
            knob("NOISE", 0.5),
            knob("DECAY", 0.7),
            knob("LW", 1.0),
            knob("BL", 1.0),
            knob("SLK", 4.0),
            knob("PW", 0.0),
            knob("DYN", 0.0),
            knob("AL", 0.0),
            0.0,
            0.0,
        ];
        Self {
            link_weights: vec![0.0; problem.users.len()],
            usefulness: vec![0.0; problem.users.len()],
            blame: vec![0.0; problem.len()],
            priorities: vec![0.0; problem.len()],
            candidates: Vec::new(),
            random: Random::new(seed),
            k,
        }
    }

    pub fn restart(&mut self, descent: &Descent) {
        let problem = &descent.layout.problem;
        let k = self.k;
        let total = self.link_weights.iter().sum::<f64>().max(1.0);
        let prices: Vec<f64> = problem
            .loads
            .iter()
            .zip(&self.link_weights)
            .map(|(&load, w)| (load as f64 / descent.target as f64).powf(k[0]) + k[7] * w / total)
            .collect();
        let most = self.blame.iter().fold(1e-9_f64, |a, &b| a.max(b));
        for d in 0..problem.len() {
            let price: f64 = problem.routes[d].iter().map(|&l| prices[l as usize]).sum();
            self.priorities[d] = price
                * (problem.widths[d] as f64).powf(k[1])
                * (k[2] * self.random.unit() + k[5] * self.blame[d] / most).exp();
        }
        self.link_weights.iter_mut().chain(&mut self.blame).for_each(|w| *w *= k[3]);
    }

    pub fn seat_for_clique(&mut self, first: usize, seats: usize) -> usize {
        if self.usefulness.len() < first + seats {
            self.usefulness.push(0.0);
            self.link_weights.push(0.0);
        }
        self.usefulness.iter_mut().for_each(|u| *u *= 0.97);
        let link = (first..self.usefulness.len())
            .rev()
            .min_by(|&a, &b| self.usefulness[a].total_cmp(&self.usefulness[b]))
            .unwrap();
        self.usefulness[link] = 20.0;
        self.link_weights[link] = 1.0;
        link
    }

    pub fn failed(&mut self, descent: &Descent) {
        if let Some(link) = descent.failed_link {
            self.link_weights[link] += 1.0;
            self.usefulness[link] += 1.0;
        }
        if self.k[5] != 0.0 {
            descent.conflict.premises().for_each(|p| self.blame[p.demand as usize] += 1.0);
        }
    }

    pub fn next(&mut self, descent: &mut Descent) -> Option<usize> {
        let problem = &descent.layout.problem;
        let mut level = i64::MAX;
        for (d, (&floor, &width)) in descent.floors.iter().zip(&descent.open_widths).enumerate() {
            if (floor <= level) & (width > 0) {
                if floor < level {
                    level = floor;
                    self.candidates.clear();
                }
                self.candidates.push(d as u32);
            }
        }
        descent.steps += problem.len();
        let k = self.k;
        let mut best = (f64::MIN, f64::MIN, None);
        for d in self.candidates.iter().map(|&d| d as usize) {
            if level == i64::MAX {
                break;
            }
            let mut urgency = 0.0_f64;
            let mut sum = 0.0;
            for &link in &problem.routes[d] {
                let slack = (descent.target - level - descent.open_loads[link as usize]).max(0) as f64;
                let u = (1.0 + k[4] * self.link_weights[link as usize]) / (slack + k[6]);
                urgency = urgency.max(u);
                sum += u;
            }
            descent.steps += 3 * problem.routes[d].len();
            let p = if k[8] > 0.0 { self.priorities[d] * sum.powf(k[8]) } else { self.priorities[d] };
            if (urgency, p) > (best.0, best.1) {
                best = (urgency, p, Some(d));
            }
        }
        best.2
    }
}
