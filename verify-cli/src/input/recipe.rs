//! Everything but the seed that decides a generated instance.

use super::reading::built_in;
use super::source::{Source, pass_on, sha256};
use super::{Input, Reading, TrafficChoices};
use crate::Observer;
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use solver_core::Instance;
use solver_core::network::{Candidates, Format, Network, Role, RouteOptions, Routing, Sizes, random_traffic, route};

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
    candidates: Option<Candidates>,
}

impl Generator {
    /// Reads the files that `generating` names.
    pub fn new(generating: &Generating, observer: &dyn Observer) -> Result<Self> {
        let mut this = Self::paper(generating.sizes.sizes()?.unwrap_or_else(Sizes::uniform));
        let (recipe, Reading { format, routes, .. }) = (&mut this.recipe, &generating.reading);
        (recipe.demands, recipe.routing) = (generating.demands, routes.options(observer)?);
        (this.candidates, recipe.candidates_sha256) =
            routes.read_candidates(observer)?.map(|(candidates, text)| (candidates, sha256(&text))).unzip();
        let Some(input) = &generating.network else { return Ok(this) };
        if let Some(network) = built_in(&input.label()) {
            (recipe.network, this.network) = (input.label(), network?);
            return Ok(this);
        }
        let source = Source::read(input, Role::Network, *format, generating.reading.newest())?;
        source.describe(observer);
        if source.document.traffic.is_some() {
            observer.note("  the file's own demands are not used");
        }
        (recipe.network, recipe.network_format) = (input.file_name(), Some(source.document.format));
        (recipe.network_sha256, this.network) = (Some(sha256(&source.text.content)), source.network()?.clone());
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
        };
        Self { recipe, network: Network::nsfnet(), candidates: None }
    }

    /// `None` if the recipe names a file, of which it holds only the digest.
    pub(crate) fn from_recipe(recipe: &Recipe) -> Option<Self> {
        let whole = recipe.network_sha256.is_none() && recipe.candidates_sha256.is_none();
        let network = built_in(&recipe.network).filter(|_| whole)?.ok()?;
        Some(Self { recipe: recipe.clone(), network, candidates: None })
    }

    /// The same seed gives the same instance on each platform and in each release.
    pub fn make(&self, seed: u64, observer: &dyn Observer) -> Result<Instance> {
        let Recipe { network: name, demands, sizes, routing, .. } = &self.recipe;
        let traffic = random_traffic(&self.network, sizes, *demands, routing.directed, seed)?;
        let traffic =
            self.candidates.iter().cloned().fold(traffic, |traffic, candidates| traffic.with_candidates(candidates));
        let routed = route(&self.network, &traffic, routing).with_context(|| name.clone())?;
        pass_on(&routed.notes, name, observer);
        Ok(routed.instance.with_name(format!("{name}-{seed}")))
    }
}
