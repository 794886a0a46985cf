//! Everything but the seed that decides a generated instance.

use super::reading::built_in;
use super::routes::LoadedRoutes;
use super::source::{Source, pass_on, sha256};
use super::{Input, Mapped, Reading, TrafficChoices};
use crate::Observer;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::{Instance, Objective};
use solver_inputs::{
    Format, Hints, Network, Role, RouteOptions, Routing, Sizes, fragmented_band, live_lightpaths, random_traffic,
};

/// What to generate. With nothing set, it is the paper's experiment.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Generating {
    /// A network file, or the path `nsfnet`, `ring:N` or `line:N`.
    pub network: Option<Input>,
    /// This many demands between random pairs, in place of one for each pair.
    pub demands: Option<usize>,
    /// Their sizes.
    pub sizes: TrafficChoices,
    /// Simulates seeded arrivals and departures first, which leave about this share of the band taken. Under the
    /// objective `moves`, the lightpaths that remain are live demands. Under any other objective, their slots are
    /// occupied.
    pub fragment: Option<f64>,
    /// How the network is read, and the demands are routed.
    pub reading: Reading,
}

/// As a dataset stores it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// A built-in name, or a file's name without its folder.
    network: String,
    /// Of a file's decoded text.
    network_sha256: Option<String>,
    network_format: Option<Format>,
    demands: Option<usize>,
    sizes: Sizes,
    routing: RouteOptions,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    candidates_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    network_hints: Option<Hints>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    occupied_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    live_sha256: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    fragment: Option<f64>,
}

impl Recipe {
    /// Whether the first release could make and read it.
    pub fn is_of_version_1(&self) -> bool {
        let newer_format =
            matches!(self.network_format, Some(Format::AdjacencyMatrix | Format::Networkx | Format::MinRwa));
        matches!(self.routing.routing, Routing::Shortest | Routing::Balanced)
            && self.candidates_sha256.is_none()
            && !newer_format
    }
}

/// Makes seeded instances.
pub struct Generator {
    pub(crate) recipe: Recipe,
    network: Network,
    loaded: LoadedRoutes,
}

impl Generator {
    /// Reads the files that `generating` names.
    pub fn new(generating: &Generating, observer: &dyn Observer) -> Result<Self> {
        let mut this = Self::paper(generating.sizes.sizes()?.unwrap_or_else(Sizes::uniform));
        let recipe = &mut this.recipe;
        let reading = &generating.reading;
        for (name, input) in [("occupied", &reading.routes.occupied), ("live", &reading.routes.live)] {
            ensure!(
                generating.fragment.is_none() || input.is_none(),
                message!("give {} or {}, not both", setting("fragment"), setting(name))
            );
        }
        this.loaded = reading.routes.read(reading.newest(), &reading.hints, observer)?;
        recipe.demands = generating.demands;
        recipe.fragment = generating.fragment;
        recipe.routing = this.loaded.options.clone();
        recipe.routing.slot_table = recipe.routing.slot_table.without_names();
        recipe.network_hints = Some(reading.hints.clone()).filter(|hints| *hints != Hints::default());
        recipe.candidates_sha256 = this.loaded.candidates.as_ref().map(|(_, text)| sha256(text));
        recipe.occupied_sha256 = this.loaded.occupancy.as_ref().map(|(_, text)| sha256(text));
        recipe.live_sha256 = this.loaded.live.as_ref().map(|(_, text)| sha256(text));
        let Some(input) = &generating.network else { return Ok(this) };
        if let Some(network) = built_in(&input.label()) {
            recipe.network = input.label();
            this.network = network?;
            return Ok(this);
        }
        let source = Source::read(input, &reading.expected(Role::Links))?;
        source.describe(observer);
        if source.document.traffic.is_some() {
            observer.note("  the file's own demands are not used");
        }
        recipe.network = input.file_name();
        recipe.network_format = Some(source.document.format);
        recipe.network_sha256 = Some(sha256(&source.text.content));
        this.network = source.network()?.clone();
        Ok(this)
    }

    /// The paper's experiment: NSFNet, each pair once, fewest hops.
    pub(crate) fn paper(sizes: Sizes) -> Self {
        let recipe = Recipe {
            network: "nsfnet".into(),
            network_sha256: None,
            network_format: None,
            demands: None,
            sizes,
            routing: RouteOptions::default(),
            candidates_sha256: None,
            network_hints: None,
            occupied_sha256: None,
            live_sha256: None,
            fragment: None,
        };
        Self { recipe, network: Network::nsfnet(), loaded: LoadedRoutes::default() }
    }

    /// `None` if the recipe names a file, of which it holds only the digest.
    pub(crate) fn from_recipe(recipe: &Recipe) -> Option<Self> {
        let digests = [&recipe.network_sha256, &recipe.candidates_sha256, &recipe.occupied_sha256, &recipe.live_sha256];
        let network = built_in(&recipe.network).filter(|_| digests.iter().all(|digest| digest.is_none()))?.ok()?;
        let mut loaded = LoadedRoutes::default();
        loaded.options = recipe.routing.clone();
        loaded.options.modes = true;
        Some(Self { recipe: recipe.clone(), network, loaded })
    }

    /// The same seed gives the same instance on each platform and in each release.
    pub fn make(&self, seed: u64, observer: &dyn Observer) -> Result<Instance> {
        Ok(self.make_mapped(seed, observer)?.instance)
    }

    /// Like [`make`](Self::make), with the network.
    pub fn make_mapped(&self, seed: u64, observer: &dyn Observer) -> Result<Mapped> {
        let Recipe { network: name, demands, sizes, fragment, .. } = &self.recipe;
        let options = &self.loaded.options;
        let mut traffic = random_traffic(&self.network, sizes, *demands, options.directed, seed)?;
        if let Some(share) = *fragment {
            let fragmented = if options.objective == Some(Objective::Moves) {
                live_lightpaths(&self.network, sizes, options, share, seed).map(|live| traffic.with_live(live))
            } else {
                fragmented_band(&self.network, sizes, options, share, seed).map(|taken| traffic.with_occupancy(taken))
            };
            traffic = fragmented.with_context(|| name.clone())?;
        }
        let routed = self.loaded.route(&self.network, traffic, [name, name], observer)?;
        pass_on(routed.messages().to_vec(), name, observer);
        Ok(Mapped { instance: routed.instance.with_name(format!("{name}-{seed}")), map: routed.map })
    }
}
