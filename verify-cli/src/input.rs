//! From a path to text, a document or an instance. Each error names the file.

use crate::args::RoutingChoices;
use crate::output::note;
use anyhow::{Context, Result, bail, ensure};
use solver_core::network::{Document, Format, Network, Role, Traffic, route};
use solver_core::{Claim, Instance, Text};
use std::fs::File;
use std::path::Path;

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn label(path: &Path) -> String {
    if is_stdin(path) { "standard input".into() } else { path.display().to_string() }
}

pub fn open(path: &Path) -> Result<File> {
    File::open(path).with_context(|| format!("{}: cannot read", path.display()))
}

pub fn read_text(path: &Path) -> Result<Text> {
    if is_stdin(path) {
        return Text::read(std::io::stdin().lock()).with_context(|| label(path));
    }
    let file = open(path)?;
    Text::check_size(file.metadata().map_or(0, |file| file.len()))
        .and_then(|()| Text::read(file))
        .with_context(|| label(path))
}

pub fn read_claim(path: &Path) -> Result<Claim> {
    Claim::from_json(&read_text(path)?.content).with_context(|| label(path))
}

/// A file that has been read.
pub struct Source {
    pub label: String,
    pub stem: Option<String>,
    pub text: Text,
    pub document: Document,
}

impl Source {
    pub fn read(path: &Path, role: Role, format: Option<Format>) -> Result<Self> {
        let text = read_text(path)?;
        let document = Document::parse(&text.content, role, format).with_context(|| label(path))?;
        let stem = path.file_stem().filter(|_| !is_stdin(path)).map(|stem| stem.to_string_lossy().into_owned());
        Ok(Self { label: label(path), stem, text, document })
    }

    /// Says on standard error how the file was read.
    pub fn describe(&self) {
        let Document { format, network, traffic, instance, notes, .. } = &self.document;
        let demands =
            traffic.as_ref().map(Traffic::demand_count).or(instance.as_ref().map(|instance| instance.demands().len()));
        let size = network.as_ref().map_or(String::new(), |network| {
            format!("{} nodes, {} links, ", network.node_count(), network.link_count())
        });
        note!(
            "{}: format {} in {}: {size}{} demands",
            self.label,
            format.name(),
            self.text.encoding,
            demands.unwrap_or(0)
        );
        describe_notes(notes);
    }

    pub fn network(&self) -> Result<&Network> {
        let format = self.document.format.name();
        self.document.network.as_ref().with_context(|| {
            format!("{}: read as {format}, it holds no network; give demands with `route NETWORK --demands FILE`, or choose another --format", self.label)
        })
    }

    /// Routes `traffic`, which comes from the file `traffic_label`, over this file's network.
    pub fn route(&self, traffic: &Traffic, traffic_label: &str, choices: &RoutingChoices) -> Result<Instance> {
        let routed = route(self.network()?, traffic, &choices.options()?).map_err(|error| {
            let at_fault = if matches!(error, solver_core::Error::Input { .. }) { &self.label } else { traffic_label };
            anyhow::Error::new(error).context(at_fault.to_owned())
        })?;
        describe_notes(&routed.notes);
        Ok(self.named(routed.instance))
    }

    fn named(&self, instance: Instance) -> Instance {
        match &self.stem {
            Some(stem) => instance.with_name(stem),
            None => instance,
        }
    }

    /// The file's own demands: as they are if they are routed, else routed over its network.
    pub fn into_instance(mut self, choices: &RoutingChoices) -> Result<Instance> {
        let Some(instance) = self.document.instance.take() else {
            self.network()?;
            let Some(traffic) = &self.document.traffic else {
                bail!(
                    "{}: the network has no demands; add some with `slotproof route --demands FILE` or `--traffic MIX`",
                    self.label
                );
            };
            return self.route(traffic, &self.label, choices);
        };
        ensure!(
            !choices.asks_for_routing(),
            "{}: its demands are routed already, so routing flags do not apply",
            self.label
        );
        let instance = match choices.guard_slots {
            Some(slots) => instance.with_guard_slots(slots).with_context(|| self.label.clone())?,
            None => instance,
        };
        Ok(if self.document.format == Format::Instance { instance } else { self.named(instance) })
    }
}

pub fn describe_notes(notes: &[String]) {
    notes.iter().for_each(|line| note!("  {line}"));
}

/// An instance file, or any file that holds its own demands.
pub fn load_instance(path: &Path, format: Option<Format>, choices: &RoutingChoices) -> Result<Instance> {
    let source = Source::read(path, Role::Network, format)?;
    if source.document.format != Format::Instance {
        source.describe();
    } else if !source.text.encoding.starts_with("UTF") {
        note!("{}: it is not Unicode, and is read as {}", source.label, source.text.encoding);
    }
    source.into_instance(choices)
}
