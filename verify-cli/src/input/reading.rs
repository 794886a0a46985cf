//! From documents to an instance.

use super::source::{Source, pass_on};
use super::{Input, Routes, Submitted, Traffic};
use crate::Observer;
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use solver_check::internal::setting;
use solver_check::{Message, message};
use solver_core::Instance;
use solver_inputs::{Expected, Format, Hints, Map, Network, Role, Sizes, WARNING, impose, random_traffic};

/// An instance together with its whole network. The instance alone may show only a part of that network.
#[non_exhaustive]
pub struct Mapped {
    /// The instance.
    pub instance: Instance,
    /// The network. It is `None` if the instance was read from an instance file, and not routed over a network.
    pub map: Option<Map>,
}

/// How a file becomes an instance.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Reading {
    /// The file's format. With `None`, the reader detects the format from the content.
    pub format: Option<Format>,
    /// What the user says of the file's layout, columns and units.
    pub hints: Hints,
    /// How to route the demands that have no routes yet.
    pub routes: Routes,
    /// Whether the caller understands instances of version 3, with their bands, costs and modes. A caller that does not
    /// gets such an instance only if it sets a band, an objective or occupied slots itself.
    pub bands: bool,
    /// Whether the caller also understands instances of version 4, with their windows, prices and moves. A caller that
    /// does not gets such an instance only if it sets live lightpaths, or the objective `cost` or `moves`, itself.
    pub windows: bool,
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

/// The same for a path at which there is no file.
fn built_in_at(input: &Input) -> Option<Result<Network>> {
    built_in(&input.label()).filter(|_| matches!(input, Input::Path(path) if !path.exists()))
}

fn no_traffic(network: &Network) -> Result<solver_inputs::Traffic> {
    Ok(random_traffic(network, &Sizes::uniform(), Some(0), false, 0)?)
}

impl Reading {
    /// The newest version of an instance file that it takes.
    pub(crate) fn newest(&self) -> u64 {
        if self.windows {
            4
        } else if self.bands {
            3
        } else {
            2
        }
    }

    pub(super) fn expected(&self, role: Role) -> Expected {
        let mut expected = Expected::new(role);
        expected.format = self.format;
        expected.hints = self.hints.clone();
        expected.newest = self.newest();
        expected
    }

    /// An instance file, or any file that holds its own demands.
    pub fn instance(&self, input: &Input, observer: &dyn Observer) -> Result<Instance> {
        Ok(self.mapped(input, observer)?.instance)
    }

    /// Like [`instance`](Self::instance), with the network.
    pub fn mapped(&self, input: &Input, observer: &dyn Observer) -> Result<Mapped> {
        self.of_source(Source::read(input, &self.expected(Role::Network))?, observer)
    }

    /// Reads the instance that `result` belongs to. If `result` is a lightpath table and `input` is only a network, the
    /// table's rows become the demands.
    pub fn mapped_for(&self, input: &Input, result: &Submitted, observer: &dyn Observer) -> Result<Mapped> {
        let Some((table_label, table)) = result.table() else { return self.mapped(input, observer) };
        let (network, stem) = match built_in_at(input) {
            Some(network) => (network?, Some(input.label())),
            None => {
                let source = Source::read(input, &self.expected(Role::Network))?;
                if source.document.traffic.is_some() || source.document.instance.is_some() {
                    return self.of_source(source, observer);
                }
                source.describe(observer);
                (source.network()?.clone(), source.stem)
            }
        };
        let traffic = table.traffic(self.routes.slot_table.is_some()).with_context(|| table_label.to_owned())?;
        self.routed(&network, traffic, [&input.label(), table_label], stem, observer)
    }

    pub(super) fn of_source(&self, source: Source, observer: &dyn Observer) -> Result<Mapped> {
        if source.document.format != Format::Instance {
            source.describe(observer);
        } else {
            let odd = (!source.text.encoding.starts_with("UTF"))
                .then(|| format!("{WARNING}it is not Unicode, and is read as {}", source.text.encoding));
            pass_on(source.notes().chain(odd.map(Message::from)), &source.label, observer);
        }
        self.own_demands(source, observer)
    }

    /// Routes `traffic` over a network: a file, `nsfnet`, `ring:N` or `line:N`.
    pub fn route(&self, network: &Input, traffic: &Traffic, observer: &dyn Observer) -> Result<Instance> {
        Ok(self.route_mapped(network, traffic, observer)?.instance)
    }

    /// Like [`route`](Self::route), with the network.
    pub fn route_mapped(&self, network: &Input, traffic: &Traffic, observer: &dyn Observer) -> Result<Mapped> {
        let label = network.label();
        let sizes = traffic.sizes.sizes()?;
        let has_other_demands = traffic.demands.is_some() || sizes.is_some();
        ensure!(
            sizes.is_none() || traffic.demands.is_none(),
            "give demands, or the sizes of random ones, and not both"
        );
        let (network, stem) = match built_in_at(network) {
            Some(network) => (network?, Some(label.clone())),
            None => {
                let source =
                    Source::read(network, &self.expected(if has_other_demands { Role::Links } else { Role::Network }))?;
                source.describe(observer);
                let has_own = source.document.traffic.is_some() || source.document.instance.is_some();
                if has_own && !has_other_demands {
                    return self.own_demands(source, observer);
                }
                let network = source.network()?.clone();
                if has_own {
                    observer.note("  the file's own demands are not used");
                }
                (network, source.stem)
            }
        };
        let Some(input) = &traffic.demands else {
            if sizes.is_none() && self.routes.live.is_some() {
                return self.routed(&network, no_traffic(&network)?, [&label, &label], stem, observer);
            }
            let mix = if sizes.is_none() {
                message!(", with the paper's uniform mix, since no demands are given (see {})", setting("demands"))
            } else {
                Message::default()
            };
            observer.tell(&message!(
                "  traffic: one random demand for each pair of nodes, seed {}{}",
                traffic.seed.to_string(),
                mix
            ));
            let random = random_traffic(
                &network,
                &sizes.unwrap_or_else(Sizes::uniform),
                None,
                self.routes.directed,
                traffic.seed,
            )?;
            return self.routed(&network, random, [&label, &label], stem, observer);
        };
        let mut expected = self.expected(Role::Demands);
        expected.format = traffic.demands_format;
        expected.hints = traffic.demands_hints.clone();
        expected.hints.unit = expected.hints.unit.or(self.hints.unit);
        let demands = Source::read(input, &expected)?;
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
        traffic: solver_inputs::Traffic,
        labels: [&str; 2],
        name: Option<String>,
        observer: &dyn Observer,
    ) -> Result<Mapped> {
        let routed =
            self.routes.read(self.newest(), &self.hints, observer)?.route(network, traffic, labels, observer)?;
        pass_on(
            routed.messages().to_vec(),
            &if labels[0] == labels[1] { labels[0].into() } else { labels.join(" with ") },
            observer,
        );
        let instance = routed.provenance.into_iter().fold(routed.instance, Instance::with_meta);
        Ok(Mapped { instance: name.into_iter().fold(instance, Instance::with_name), map: routed.map })
    }

    /// The file's own demands: as they are if they are routed, else routed over its network.
    fn own_demands(&self, mut source: Source, observer: &dyn Observer) -> Result<Mapped> {
        let label = source.label.clone();
        let stem = source.stem.take();
        let Some(mut instance) = source.document.instance.take() else {
            let own = source.document.traffic.take();
            let network = source.network()?;
            let traffic = if own.is_none() && self.routes.live.is_some() { Some(no_traffic(network)?) } else { own };
            let Some(traffic) = traffic else {
                bail!(message!(
                    "{label}: the network has no demands; `route` gives it some with {}, or draws some with {}",
                    setting("demands"),
                    setting("traffic").word("uniform")
                ));
            };
            return self.routed(network, traffic, [&label, &label], stem, observer);
        };
        ensure!(
            !self.routes.speaks_of_routing(),
            "{label}: its demands are routed already, so routing flags do not apply"
        );
        if let Some(slots) = self.routes.guard_slots {
            instance = instance.with_guard_slots(slots).with_context(|| label.clone())?;
        }
        if self.routes != (Routes { guard_slots: self.routes.guard_slots, ..Routes::default() }) {
            let routes = Routes { band: self.routes.band.or(instance.conditions().band), ..self.routes.clone() };
            let loaded = routes.read(self.newest(), &self.hints, observer)?;
            if let Some((table, _)) = &loaded.live {
                let (with_live, notes) = table.live_in(instance).with_context(|| loaded.live_label.clone())?;
                pass_on(notes, &loaded.live_label, observer);
                instance = with_live;
            }
            let occupancy = loaded.occupancy.as_ref().map(|(occupancy, _)| occupancy);
            let imposed =
                impose(instance, &loaded.options, occupancy).map_err(|error| loaded.blame(error, [&label, &label]))?;
            pass_on(imposed.messages().to_vec(), &label, observer);
            instance = imposed.instance;
        }
        let name = stem.filter(|_| source.document.format != Format::Instance);
        Ok(Mapped { instance: name.into_iter().fold(instance, Instance::with_name), map: None })
    }

    /// A network alone, under the names that an instance routed over it has.
    pub fn map(&self, network: &Input, observer: &dyn Observer) -> Result<Map> {
        let label = network.label();
        let network = match built_in_at(network) {
            Some(network) => network?,
            None => Source::read(network, &self.expected(Role::Links))?.network()?.clone(),
        };
        let none = no_traffic(&network)?;
        let routes = Routes { directed: self.routes.directed, listing: self.routes.listing, ..Routes::default() };
        routes
            .read(self.newest(), &self.hints, observer)?
            .route(&network, none, [&label, &label], observer)?
            .map
            .context("routing gives a map")
    }
}
