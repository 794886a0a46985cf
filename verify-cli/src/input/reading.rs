//! From documents to an instance.

use super::source::{Source, pass_on};
use super::{Input, Traffic};
use crate::Observer;
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use solver_core::network::{
    self, Candidates, Format, Listing, Metric, Network, NodeKey, Role, RouteOptions, Routing, Sizes, SlotTable,
    WARNING, random_traffic,
};
use solver_core::{INSTANCE_VERSION, Instance};

/// How demands get their routes and widths. What is not set has the default of [`RouteOptions`].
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
}

impl Routes {
    pub(crate) fn options(&self, observer: &dyn Observer) -> Result<RouteOptions> {
        let has_paths = matches!(self.routing, Some(Routing::Balanced | Routing::Choose));
        ensure!(self.paths.is_none() || has_paths, "--paths goes with --routing balanced or choose");
        let mut options = RouteOptions::default();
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
        if let Some(input) = &self.slot_table {
            let notes;
            (options.slot_table, notes) =
                SlotTable::parse_with_notes(&input.text()?.content).with_context(|| input.label())?;
            pass_on(&notes, &input.label(), observer);
        }
        Ok(options)
    }

    /// The candidates, and the text that they were read from.
    pub(crate) fn read_candidates(&self, observer: &dyn Observer) -> Result<Option<(Candidates, String)>> {
        let Some(input) = &self.candidates else { return Ok(None) };
        let text = input.text()?.content;
        let candidates = Candidates::parse(&text).with_context(|| input.label())?;
        observer.note(&format!("{}: {} candidate routes", input.label(), candidates.route_count()));
        Ok(Some((candidates, text)))
    }
}

/// How a file becomes an instance.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reading {
    /// The file's format, if its content is not to decide.
    pub format: Option<Format>,
    /// For demands that have no routes yet.
    pub routes: Routes,
    /// Whether the caller understands instances of version 3, with their bands, costs and modes. If not, it gets one
    /// only by setting a band, an objective or occupied slots itself.
    pub bands: bool,
}

/// The network that `name` stands for, if it is that of a built-in one.
pub fn built_in(name: &str) -> Option<Result<Network>> {
    let nodes = |text: &str| {
        text.parse().with_context(|| format!("network {name}: a number of nodes is needed, as in ring:12"))
    };
    Some(match name.split_once(':').unwrap_or((name, "")) {
        ("nsfnet", "") => Ok(Network::nsfnet()),
        ("ring", count) => nodes(count).and_then(|count| Ok(Network::ring(count)?)),
        ("line", count) => nodes(count).and_then(|count| Ok(Network::line(count)?)),
        _ => return None,
    })
}

impl Reading {
    /// The newest version of an instance file that it takes.
    pub(crate) fn newest(&self) -> u64 {
        if self.bands { INSTANCE_VERSION } else { 2 }
    }

    /// An instance file, or any file that holds its own demands.
    pub fn instance(&self, input: &Input, observer: &dyn Observer) -> Result<Instance> {
        self.of_source(Source::read(input, Role::Network, self.format, self.newest())?, observer)
    }

    pub(super) fn of_source(&self, source: Source, observer: &dyn Observer) -> Result<Instance> {
        if source.document.format != Format::Instance {
            source.describe(observer);
        } else {
            let odd = (!source.text.encoding.starts_with("UTF"))
                .then(|| format!("{WARNING}it is not Unicode, and is read as {}", source.text.encoding));
            pass_on(&[&source.document.notes[..], odd.as_slice()].concat(), &source.label, observer);
        }
        self.own_demands(source, observer)
    }

    /// Routes `traffic` over a network: a file, `nsfnet`, `ring:N` or `line:N`.
    pub fn route(&self, network: &Input, traffic: &Traffic, observer: &dyn Observer) -> Result<Instance> {
        let (label, sizes) = (network.label(), traffic.sizes.sizes()?);
        ensure!(
            sizes.is_none() || traffic.demands.is_none(),
            "give demands, or the sizes of random ones, and not both"
        );
        let (network, stem) = match built_in(&label).filter(|_| matches!(network, Input::Path(path) if !path.exists()))
        {
            Some(network) => (network?, Some(label.clone())),
            None => {
                let source = Source::read(network, Role::Network, self.format, self.newest())?;
                source.describe(observer);
                let has_own = source.document.traffic.is_some() || source.document.instance.is_some();
                if has_own && traffic.demands.is_none() && sizes.is_none() {
                    return self.own_demands(source, observer);
                }
                let network = source.network()?.clone();
                has_own.then(|| observer.note("  the file's own demands are not used"));
                (network, source.stem)
            }
        };
        let Some(input) = &traffic.demands else {
            let mix = if sizes.is_none() {
                ", with the paper's uniform mix, since no --demands or --traffic is given"
            } else {
                ""
            };
            observer.note(&format!("  traffic: one random demand for each pair of nodes, seed {}{mix}", traffic.seed));
            let random = random_traffic(
                &network,
                &sizes.unwrap_or_else(Sizes::uniform),
                None,
                self.routes.directed,
                traffic.seed,
            )?;
            return self.routed(&network, random, [&label, &label], stem, observer);
        };
        let demands = Source::read(input, Role::Demands, traffic.demands_format, self.newest())?;
        demands.describe(observer);
        let listed = demands
            .document
            .traffic
            .with_context(|| format!("{}: it holds no demands that need routes", demands.label))?;
        self.routed(&network, listed, [&label, &demands.label], stem, observer)
    }

    /// The labels are those of the network's file and of the traffic's.
    fn routed(
        &self,
        network: &Network,
        mut traffic: network::Traffic,
        labels: [&str; 2],
        name: Option<String>,
        observer: &dyn Observer,
    ) -> Result<Instance> {
        if let Some((candidates, _)) = self.routes.read_candidates(observer)? {
            traffic = traffic.with_candidates(candidates);
        }
        let routed = network::route(network, &traffic, &self.routes.options(observer)?).map_err(|error| {
            let at_fault = labels[usize::from(!matches!(error, solver_core::Error::Input { .. }))];
            anyhow::Error::new(error).context(at_fault.to_owned())
        })?;
        pass_on(
            &routed.notes,
            &if labels[0] == labels[1] { labels[0].into() } else { labels.join(" with ") },
            observer,
        );
        Ok(name.into_iter().fold(routed.instance, Instance::with_name))
    }

    /// The file's own demands: as they are if they are routed, else routed over its network.
    fn own_demands(&self, mut source: Source, observer: &dyn Observer) -> Result<Instance> {
        let (label, stem) = (source.label.clone(), source.stem.take());
        let Some(instance) = source.document.instance.take() else {
            let traffic = source.document.traffic.take();
            let network = source.network()?;
            let Some(traffic) = traffic else {
                bail!(
                    "{label}: the network has no demands; add some with `slotproof route --demands FILE` or `--traffic MIX`"
                );
            };
            return self.routed(network, traffic, [&label, &label], stem, observer);
        };
        let only_guards = Routes { guard_slots: self.routes.guard_slots, ..Routes::default() };
        ensure!(self.routes == only_guards, "{label}: its demands are routed already, so routing flags do not apply");
        let instance = match self.routes.guard_slots {
            Some(slots) => instance.with_guard_slots(slots).context(label)?,
            None => instance,
        };
        Ok(stem.filter(|_| source.document.format != Format::Instance).into_iter().fold(instance, Instance::with_name))
    }
}
