//! What windows make of the spectrum: spans that some demands must share, and bands that have nothing to do with each other.

use super::closures::{Closure, Closures};
use super::{Demand, Model, RouteOption, Span};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each span adds a row for each link. Networks have a few bands; where each demand has its own window, rows show little.
const MAX_WINDOWS: usize = 6;
const MAX_SPANS: usize = 12;

/// The demands that `options` serve, in groups whose windows do not overlap, each with the span of its windows.
pub(crate) fn bands_of(options: &[RouteOption]) -> Vec<(Span, Vec<u32>)> {
    let mut served: Vec<u32> = (0..options.len() as u32).filter(|&d| !options[d as usize].is_blocked()).collect();
    served.sort_by_key(|&d| options[d as usize].window.from);
    let mut bands: Vec<(Span, Vec<u32>)> = Vec::new();
    for d in served {
        let window = options[d as usize].window;
        match bands.last_mut() {
            Some((span, demands)) if window.from < span.to => {
                *span = span.hull(window);
                demands.push(d);
            }
            _ => bands.push((window, vec![d])),
        }
    }
    bands
}

impl Model {
    /// The spans whose load is worth limiting: the commonest windows, and the unions of those that overlap.
    pub fn spans(&self) -> Vec<Span> {
        let mut counts = BTreeMap::<Span, usize>::new();
        for window in self.demands.iter().flat_map(Demand::windows).filter(|&window| window != Span::ALL) {
            *counts.entry(window).or_default() += 1;
        }
        let mut spans: Vec<Span> = counts.keys().copied().collect();
        spans.sort_by_key(|window| Reverse(counts[window]));
        spans.truncate(MAX_WINDOWS);
        let mut next = 0;
        while let Some(&span) = spans.get(next) {
            for other in 0..next {
                let union = span.hull(spans[other]);
                let is_new = union != Span::ALL && !spans.contains(&union);
                if span.overlap(spans[other].from, spans[other].to) > 0 && is_new && spans.len() < MAX_SPANS {
                    spans.push(union);
                }
            }
            next += 1;
        }
        spans
    }

    /// Like [`with_only`](Self::with_only), for options within `span`, whose first slot becomes slot 0. Where that is
    /// each one's window, they are then free to take any start, and the searches for fixed routes are at their best.
    pub fn band_with_only<'a>(&self, span: Span, options: impl Iterator<Item = &'a RouteOption>, height: i64) -> Self {
        if span == Span::ALL {
            return self.with_only(options.cloned(), height);
        }
        let lowered = |closures: &Vec<Closure>| {
            let within = closures.iter().filter(|closure| closure.high > span.from && closure.low < span.to);
            within
                .map(|closure| Closure { low: (closure.low - span.from).max(0), high: closure.high - span.from })
                .collect()
        };
        let band = Self {
            closures: Arc::new(Closures::new(self.closures.by_link.iter().map(lowered).collect())),
            band: span.to.min(self.band) - span.from,
            ..self.with_only(std::iter::empty(), height)
        };
        let lowered = |option: &RouteOption| {
            let window = Span::new(option.window.from - span.from, option.window.to - span.from, band.band);
            band.option(option.links.clone(), option.width, window, 0)
        };
        band.with_only(options.map(lowered), span.to.min(height) - span.from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::{instance, model_of};
    use serde_json::json;

    fn model(windows: &[[u64; 2]]) -> Model {
        let demand =
            |[start, slots]: &[u64; 2]| json!({"slots": 1, "links": ["x"], "within": {"start": start, "slots": slots}});
        model_of(&instance(json!({"band": 20, "demands": Vec::from_iter(windows.iter().map(demand))})))
    }

    #[test]
    fn windows_that_overlap_make_one_band_and_one_more_span() {
        let model = model(&[[8, 2], [0, 4], [3, 4]]);
        let span = |from, to| Span { from, to };
        assert_eq!(model.spans(), [span(0, 4), span(3, 7), span(8, 10), span(0, 7)]);
        let options = Vec::from_iter(model.demands.iter().map(|demand| demand.options[0].clone()));
        assert_eq!(bands_of(&options), [(span(0, 7), vec![1, 2]), (span(8, 10), vec![0])]);
        let upper = model.band_with_only(span(8, 10), options[..1].iter(), 15);
        assert_eq!((upper.ceiling, upper.has_closed_starts()), (2, false));
    }
}
