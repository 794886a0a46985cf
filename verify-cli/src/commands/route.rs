use crate::args::{RoutingArgs, TrafficArgs, formats};
use crate::exit::Exit;
use crate::input::Source;
use crate::output::{instance_text, note, print};
use anyhow::{Context, Result};
use solver_core::Instance;
use solver_core::network::{Format, Role, Sizes, random_traffic};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  slotproof route germany50.txt | slotproof solve -
  slotproof route network.gml --demands traffic.csv --metric km --guard-slots 1
  slotproof route network.graphml --traffic high --seed 7 --routing balanced")]
pub struct Route {
    /// A network file; - is standard input
    network: PathBuf,
    /// A demand list, a traffic matrix or service requests [default: the network's own, else random]
    #[arg(long, value_name = "FILE", conflicts_with = "TrafficArgs")]
    demands: Option<PathBuf>,
    /// The demand file's format [default: found from its content]
    #[arg(long, value_name = "F", requires = "demands", value_parser = formats())]
    demands_format: Option<Format>,
    /// Seeds random traffic
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    traffic: TrafficArgs,
    #[command(flatten)]
    routing: RoutingArgs,
}

impl Route {
    pub fn run(self) -> Result<Exit> {
        let instance = self.instance()?;
        note!(
            "routed {} demands on {} links; load bound {}",
            instance.demands().len(),
            instance.links().len(),
            instance.load_bound()
        );
        print(&instance_text(&instance)?).map(|()| Exit::Done)
    }

    fn instance(&self) -> Result<Instance> {
        let choices = &self.routing.choices;
        let source = Source::read(&self.network, Role::Network, self.routing.format)?;
        source.describe();
        let sizes = self.traffic.sizes()?;
        let has_own = source.document.traffic.is_some() || source.document.instance.is_some();
        if has_own && self.demands.is_none() && sizes.is_none() {
            return source.into_instance(choices);
        }
        let network = source.network()?;
        if has_own {
            note!("  the file's own demands are not used");
        }
        if let Some(path) = &self.demands {
            let demands = Source::read(path, Role::Demands, self.demands_format)?;
            demands.describe();
            let traffic = demands
                .document
                .traffic
                .as_ref()
                .with_context(|| format!("{}: it holds no demands that need routes", demands.label))?;
            return source.route(traffic, &demands.label, choices);
        }
        let mix = if sizes.is_none() {
            ", with the paper's uniform mix, since no --demands or --traffic is given"
        } else {
            ""
        };
        note!("  traffic: one random demand for each pair of nodes, seed {}{mix}", self.seed);
        let traffic = random_traffic(
            network,
            &sizes.unwrap_or_else(Sizes::uniform),
            None,
            choices.options()?.directed,
            self.seed,
        )?;
        source.route(&traffic, &source.label, choices)
    }
}
