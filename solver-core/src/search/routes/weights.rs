//! Whole weights on rows, and the bound that they give.

use super::case::Restrictions;
use super::pricing::Pricing;
use crate::search::engine::menu::Menu;
use crate::search::engine::meter::Meter;
use crate::search::engine::reason::Row;

/// Scales for the heaviest weight, to try in turn: small numbers make a certificate easy to read.
const SMALL_SCALES: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 60.0, 5_040.0];
const FULL_SCALE: f64 = 1e9;

pub(super) struct Weights {
    pub rows: Vec<(Row, u32)>,
    /// For each demand, the price of its cheapest route.
    pub prices: Vec<f64>,
}

impl Weights {
    /// `weights` as whole numbers, if they refute `target` in the case `restrictions`.
    /// With `readable`, it spends time on making the numbers small.
    pub fn against<'a>(
        target: i64,
        weights: impl Iterator<Item = (&'a Row, f64)> + Clone,
        menu: &Menu,
        restrictions: &[Restrictions],
        readable: bool,
        meter: &mut Meter,
    ) -> Option<Self> {
        let heaviest = weights.clone().map(|row| row.1).fold(f64::MIN_POSITIVE, f64::max);
        let mut at_scale = |scale: f64| {
            let whole = weights.clone().map(|(row, weight)| (row, (weight / heaviest * scale).round() as u32));
            let rows = whole.filter(|row| row.1 > 0).map(|(row, weight)| (row.clone(), weight)).collect();
            let whole = Self { rows, prices: Vec::new() };
            let (mut pricing, mut prices) = (whole.pricing(menu), vec![0.0; menu.len()]);
            for &d in &menu.by_source {
                prices[d] = pricing.cheapest(d, &restrictions[d], meter).filter(|_| !meter.stopped())?;
            }
            Some(Self { prices, ..whole })
        };
        let full = at_scale(FULL_SCALE).filter(|full| full.refute(target, full.prices.iter().sum()))?;
        let mut small = SMALL_SCALES.into_iter().filter(|_| readable).filter_map(at_scale);
        Some(small.find(|small| small.bound() >= full.bound()).unwrap_or(full))
    }

    pub fn pricing<'a>(&'a self, menu: &'a Menu) -> Pricing<'a> {
        Pricing::new(menu, self.rows.iter().map(|(row, weight)| (row, f64::from(*weight))))
    }

    /// Whether a band of `height` is worth less than `total`.
    pub fn refute(&self, height: i64, total: f64) -> bool {
        let worth: f64 = self.rows.iter().map(|(row, weight)| f64::from(*weight) * row.limit(height) as f64).sum();
        // Whole numbers under 2^53 add up exactly. Above that, the margin is more than any sum's error.
        worth < total * if total < 9e15 { 1.0 } else { 1.0 - 1e-8 }
    }

    /// The least height that they do not refute.
    pub fn bound(&self) -> i64 {
        let (total, mut low, mut high) = (self.prices.iter().sum(), 0, crate::MAX_SLOTS as i64);
        while low < high {
            let middle = (low + high) / 2;
            (low, high) = if self.refute(middle, total) { (middle + 1, high) } else { (low, middle) };
        }
        low
    }
}
