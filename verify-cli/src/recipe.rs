//! Everything but the seed that decides a generated instance.

use crate::args::{RoutingArgs, TrafficArgs};
use crate::input::Source;
use anyhow::{Context, Result};
use clap::Args;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use solver_core::network::{Format, Network, Role, RouteOptions, Routed, Sizes, random_traffic, route};
use std::path::Path;

#[derive(Args, Debug)]
pub struct RecipeArgs {
    /// nsfnet, ring:N, line:N, or a network file
    #[arg(long, visible_alias = "topology", value_name = "NETWORK", default_value = "nsfnet")]
    network: String,
    /// Draw this many demands between random pairs [default: one for each pair]
    #[arg(long, value_name = "N")]
    demands: Option<usize>,
    #[command(flatten)]
    traffic: TrafficArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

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
}

pub struct Generator {
    pub recipe: Recipe,
    network: Network,
}

fn built_in(name: &str) -> Option<Result<Network>> {
    let nodes = |text: &str| {
        text.parse().with_context(|| format!("--network {name}: a number of nodes is needed, as in ring:12"))
    };
    Some(match name.split_once(':').unwrap_or((name, "")) {
        ("nsfnet", "") => Ok(Network::nsfnet()),
        ("ring", count) => nodes(count).and_then(|count| Ok(Network::ring(count)?)),
        ("line", count) => nodes(count).and_then(|count| Ok(Network::line(count)?)),
        _ => return None,
    })
}

impl Generator {
    pub fn from_args(args: &RecipeArgs) -> Result<Self> {
        let sizes = args.traffic.sizes()?.unwrap_or_else(Sizes::uniform);
        let mut recipe = Recipe {
            network: args.network.clone(),
            demands: args.demands,
            routing: args.routing.choices.options()?,
            ..Self::paper(sizes).recipe
        };
        if let Some(network) = built_in(&args.network) {
            return Ok(Self { recipe, network: network? });
        }
        let path = Path::new(&args.network);
        let source = Source::read(path, Role::Network, args.routing.format)?;
        source.describe();
        if source.document.traffic.is_some() {
            crate::output::note!("  the file's own demands are not used");
        }
        recipe.network = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        recipe.network_sha256 = Some(format!("{:x}", Sha256::digest(&source.text.content)));
        recipe.network_format = Some(source.document.format);
        Ok(Self { recipe, network: source.network()?.clone() })
    }

    /// The paper's experiment: NSFNet, each pair once, fewest hops.
    pub fn paper(sizes: Sizes) -> Self {
        let recipe = Recipe {
            network: "nsfnet".into(),
            network_sha256: None,
            network_format: None,
            demands: None,
            sizes,
            routing: RouteOptions::default(),
        };
        Self { recipe, network: Network::nsfnet() }
    }

    /// `None` if the recipe's network is a file, of which it holds only the digest.
    pub fn from_recipe(recipe: &Recipe) -> Option<Self> {
        let network = built_in(&recipe.network).filter(|_| recipe.network_sha256.is_none())?.ok()?;
        Some(Self { recipe: recipe.clone(), network })
    }

    pub fn make(&self, seed: u64) -> Result<Routed> {
        let Recipe { network: name, demands, sizes, routing, .. } = &self.recipe;
        let traffic = random_traffic(&self.network, sizes, *demands, routing.directed, seed)?;
        let mut routed = route(&self.network, &traffic, routing).with_context(|| name.clone())?;
        routed.instance = routed.instance.with_name(format!("{name}-{seed}"));
        Ok(routed)
    }
}
