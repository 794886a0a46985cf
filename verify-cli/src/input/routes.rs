//! The user's choices for routes, widths and the band, and the files that those name.

use super::Input;
use super::source::pass_on;
use crate::Observer;
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use solver_check::internal::setting;
use solver_check::message;
use solver_core::{Error, Objective};
use solver_inputs::{
    Candidates, Hints, Lightpaths, Listing, Metric, Network, NodeKey, Occupancy, RouteOptions, Routed, Routing,
    SlotTable, Traffic, Valuation,
};

/// How demands get their routes and widths, and in what band. What is not set has the default of [`RouteOptions`].
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`RouteOptions` documents the fields that it shares")]
pub struct Routes {
    pub metric: Option<Metric>,
    pub routing: Option<Routing>,
    pub paths: Option<usize>,
    pub directed: bool,
    pub listing: Option<Listing>,
    pub node_key: Option<NodeKey>,
    pub slot_table: Option<Input>,
    /// The user's own routes for pairs of nodes.
    pub candidates: Option<Input>,
    pub scale: Option<f64>,
    pub guard_slots: Option<u64>,
    pub keep_reachable: bool,
    pub symmetric: bool,
    pub band: Option<u64>,
    pub objective: Option<Objective>,
    pub value: Option<Valuation>,
    /// The slots that are taken already: a table of ranges, or a matrix of links by slots.
    pub occupied: Option<Input>,
    /// A table of lightpaths that may move. With it, the objective is `moves` unless another is set.
    pub live: Option<Input>,
}

/// Something that was read from a file, and the file's text.
pub(super) type WithText<T> = Option<(T, String)>;

/// [`Routes`] with its files read.
#[derive(Default)]
pub(super) struct LoadedRoutes {
    pub options: RouteOptions,
    pub candidates: WithText<Candidates>,
    pub occupancy: WithText<Occupancy>,
    pub live: WithText<Lightpaths>,
    pub live_label: String,
    /// Whether a live lightpath gets its widths from its rate.
    has_slot_table: bool,
    occupancy_label: String,
    candidates_label: String,
}

impl Routes {
    /// `newest` is the latest version of an instance that the caller understands.
    pub(super) fn read(&self, newest: u64, hints: &Hints, observer: &dyn Observer) -> Result<LoadedRoutes> {
        let has_paths = matches!(self.routing, Some(Routing::Balanced | Routing::Choose));
        ensure!(
            self.paths.is_none() || has_paths,
            message!("{} goes with {} or choose", setting("paths"), setting("routing").word("balanced"))
        );
        let mut loaded = LoadedRoutes::default();
        let options = &mut loaded.options;
        options.metric = self.metric.unwrap_or_default();
        options.routing = self.routing.unwrap_or_default();
        options.paths = self.paths.unwrap_or(options.paths);
        options.directed = self.directed;
        options.listing = self.listing.unwrap_or_default();
        options.node_key = self.node_key.unwrap_or_default();
        options.scale = self.scale.unwrap_or(options.scale);
        options.guard_slots = self.guard_slots.unwrap_or_default();
        options.keep_reachable = self.keep_reachable;
        options.symmetric = self.symmetric;
        options.band = self.band;
        options.objective = self.objective.or(self.live.as_ref().map(|_| Objective::Moves));
        options.value = self.value;
        options.modes = newest >= 3 || self.band.is_some() || options.objective.is_some();
        let objective = options.objective.unwrap_or_default();
        let knows_windows =
            newest >= 4 || self.live.is_some() || matches!(objective, Objective::Cost | Objective::Moves);
        if let Some(input) = &self.slot_table {
            (options.slot_table, _) = if knows_windows {
                input.parse(observer, |text| SlotTable::parse_for(text, objective, hints))?
            } else {
                input.parse(observer, SlotTable::parse_with_notes)?
            };
            loaded.has_slot_table = true;
        }
        if let Some(input) = &self.candidates {
            let (candidates, text) = input.parse(observer, Candidates::parse_with_notes)?;
            observer.note(&format!("{}: {} candidate routes", input.label(), candidates.route_count()));
            loaded.candidates = Some((candidates, text));
            loaded.candidates_label = input.label();
        }
        if let Some(input) = &self.occupied {
            loaded.occupancy = Some(input.parse(observer, |text| Occupancy::parse_with_hints(text, self.band, hints))?);
            loaded.occupancy_label = input.label();
        }
        if let Some(input) = &self.live {
            loaded.live = Some(input.parse(observer, |text| Lightpaths::parse(text, hints))?);
            loaded.live_label = input.label();
        }
        Ok(loaded)
    }

    /// The files that it names.
    pub(crate) fn files(&self) -> impl Iterator<Item = &std::path::Path> {
        let inputs = [&self.slot_table, &self.candidates, &self.occupied, &self.live].into_iter().flatten();
        inputs.filter_map(|input| if let Input::Path(path) = input { Some(path.as_path()) } else { None })
    }

    /// Whether it says anything that demands which are routed already cannot take.
    pub(super) fn speaks_of_routing(&self) -> bool {
        let rest = Self {
            guard_slots: None,
            band: None,
            objective: None,
            value: None,
            occupied: None,
            live: None,
            ..self.clone()
        };
        rest != Self::default()
    }
}

impl LoadedRoutes {
    /// The labels are those of the network's file and of the traffic's.
    pub fn route(
        &self,
        network: &Network,
        mut traffic: Traffic,
        labels: [&str; 2],
        observer: &dyn Observer,
    ) -> Result<Routed> {
        if let Some((candidates, _)) = &self.candidates {
            traffic = traffic.with_candidates(candidates.clone());
        }
        if let Some((occupancy, _)) = &self.occupancy {
            traffic = traffic.with_occupancy(occupancy.clone());
        }
        if let Some((table, _)) = &self.live {
            let (live, notes) = table.live(self.has_slot_table).with_context(|| self.live_label.clone())?;
            pass_on(notes, &self.live_label, observer);
            traffic = traffic.with_live(live);
        }
        solver_inputs::route_watched(network, &traffic, &self.options, &|done, total| observer.routing(done, total))
            .map_err(|error| self.blame(error, labels))
    }

    /// Puts the name of the file that is at fault before `error`.
    pub fn blame(&self, error: Error, [network, traffic]: [&str; 2]) -> anyhow::Error {
        let at_fault = match error {
            Error::Input { .. } => network,
            Error::Occupied { .. } => &self.occupancy_label,
            Error::Live { .. } if self.live.is_some() => &self.live_label,
            Error::Candidates { .. } => &self.candidates_label,
            _ => traffic,
        };
        anyhow::Error::new(error).context(at_fault.to_owned())
    }
}
