//! Hands a text to the reader of its format.

use super::detect::structured_format;
use super::table::Table;
use super::table::columns::{Columns, LENGTH, LINK_ROUTE, NODE_ROUTE, RATE, SLOTS, SOURCE, START, TARGET, WAVELENGTHS};
use super::{
    Document, Expected, Format, Layout, Role, demand_list, edge_list, gml, gnpy_demands, gnpy_network, gnpy_sheets,
    graph, min_rwa, minimalloc, networkx, node_link, readings, sndlib, sndlib_native, tree, xml,
};
use crate::network::Network;
use crate::notes::{Stake, name_them};
use crate::text::{Sheet, Text};
use solver_check::internal::Result;
use solver_check::{Error, Instance, Name, message};
use std::collections::HashSet;
use unicode_normalization::{UnicodeNormalization, is_nfc};

impl Document {
    /// Reads decoded text, in the format that is `expected`, or else in the one that its content shows.
    pub fn parse_as(text: &str, expected: &Expected) -> Result<Self> {
        Self::parse_with_sheets(text, &[], expected)
    }

    /// Like [`parse_as`](Self::parse_as). Of GNPy's workbook it also reads the sheets that go with its links.
    pub fn of_text(text: &Text, expected: &Expected) -> Result<Self> {
        Self::parse_with_sheets(&text.content, &text.other_sheets, expected)
    }

    fn parse_with_sheets(text: &str, sheets: &[Sheet], expected: &Expected) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}');
        if text.trim().is_empty() {
            return Err(Error::at_line(1, "the file is empty"));
        }
        let format = if expected.format.is_some() { expected.format } else { structured_format(text)? };
        // "ü" as one character and as two must name the same node. An instance's names stay as they are.
        let composed = (format != Some(Format::Instance) && !is_nfc(text)).then(|| text.nfc().collect::<String>());
        let text = composed.as_deref().unwrap_or(text);
        let mut document = match format.filter(|format| !format.is_table(text)) {
            Some(format) => read_structured(text, format, expected)?,
            None => read_table(&readings::cuts(text, expected.hints.columns.len())?, sheets, expected)?,
        };
        document.account.extend(document.network.as_ref().and_then(Network::likely_slips));
        document.warn_of_strangers();
        document.notes = document.account.lines();
        Ok(document)
    }

    /// A slip in a name would make a link that no free demand competes for, or a demand that is always blocked.
    fn warn_of_strangers(&mut self) {
        let Some((instance, topology)) =
            self.instance.as_ref().and_then(|instance| Some((instance, instance.topology()?)))
        else {
            return;
        };
        let quoted = |name: &Name| format!("\"{name}\"");
        let links: HashSet<&Name> = topology.links.iter().map(|[id, ..]| id).collect();
        let others = instance.links().iter().filter(|link| !links.contains(link)).map(quoted);
        name_them(&mut self.account, Stake::MayMatter, "some routes have links that the network does not", others);
        let mut nodes: HashSet<&Name> = topology.links.iter().flat_map(|[_, ends @ ..]| ends).collect();
        let free = instance.demands().iter().filter(|demand| demand.is_free());
        let others =
            free.flat_map(|demand| demand.source.iter().chain(&demand.target)).filter(|&node| nodes.insert(node));
        name_them(&mut self.account, Stake::MayMatter, "no link ends at these nodes of demands", others.map(quoted));
    }
}

fn read_structured(text: &str, format: Format, expected: &Expected) -> Result<Document> {
    let mut document = Document::empty(format);
    let hints = &expected.hints;
    let this = &mut document;
    if hints.layout.is_some() || !hints.columns.is_empty() {
        return Err(Error::at_line(
            1,
            message!(
                "{} and {} are for a table, but this is {}",
                expected.layout_setting(),
                expected.columns_setting(),
                format.name()
            ),
        ));
    }
    match format {
        Format::Sndlib => sndlib::read(&sndlib_native::parse(text)?, hints, this)?,
        Format::SndlibXml => sndlib::read(&xml::parse(text)?, hints, this)?,
        Format::Gml => graph::read_gml(&gml::parse(text)?, hints, this)?,
        Format::Graphml => graph::read_graphml(xml::parse(text)?, hints, this)?,
        Format::Networkx => networkx::read(text, hints, this)?,
        Format::NodeLink => node_link::read(&tree::from_json(text)?, hints, this)?,
        Format::Gnpy => {
            let root = tree::from_gnpy_json(text)?;
            gnpy_network::read_network(&root, this)?;
            if root.get("path-request").is_some() {
                gnpy_demands::read_services(&root, this)?;
            }
        }
        Format::GnpyServices => gnpy_demands::read_services(&tree::from_gnpy_json(text)?, this)?,
        Format::GnpyResponse => gnpy_demands::read_response(&tree::from_gnpy_json(text)?, this)?,
        _ => this.instance = Some(Instance::from_json_up_to(text, expected.newest)?),
    }
    Ok(document)
}

/// A header that names its columns settles what a table is. Without one, each possible reading is tried.
fn read_table(cuts: &[Table], sheets: &[Sheet], expected: &Expected) -> Result<Document> {
    let table = &cuts[0];
    let hints = &expected.hints;
    let is_unhinted = hints.layout.is_none() && hints.columns.is_empty();
    let is = |format: Format, recognises: fn(&Table) -> bool| {
        expected.format.map_or_else(|| is_unhinted && recognises(table), |stated| stated == format)
    };
    let read = |format: Format, read: &dyn Fn(&mut Document) -> Result<()>| {
        let mut document = Document::empty(format);
        read(&mut document).map(|()| document)
    };
    if is(Format::Minimalloc, minimalloc::recognises) {
        read(Format::Minimalloc, &|document| minimalloc::read(table, document))
    } else if is(Format::Gnpy, if sheets.is_empty() { gnpy_sheets::recognises_links } else { |_| true }) {
        read(Format::Gnpy, &|document| gnpy_sheets::read_workbook(table, sheets, document))
    } else if is(Format::GnpyServices, gnpy_sheets::recognises_services) {
        read(Format::GnpyServices, &|document| gnpy_sheets::read_services(table, document))
    } else if let Some(columns) = header(table, expected)? {
        let is_of_demands = [RATE, SLOTS, WAVELENGTHS, NODE_ROUTE, LINK_ROUTE].iter().any(|kind| columns.has(kind));
        let mut document = Document::empty(match (expected.format, expected.role) {
            (Some(stated), _) => stated,
            (None, Role::Demands) => Format::DemandList,
            (None, Role::Network) if is_of_demands && (!columns.has(&LENGTH) || columns.has(&START)) => {
                Format::DemandList
            }
            (None, _) => Format::EdgeList,
        });
        let read =
            if document.format == Format::DemandList { demand_list::read_headed } else { edge_list::read_headed };
        read(columns, hints, &mut document).map(|()| document)
    } else if is(Format::MinRwa, min_rwa::recognises) {
        read(Format::MinRwa, &|document| min_rwa::read(table, document))
    } else {
        readings::read(cuts, expected)
    }
}

/// The columns of a list, if the user or its header names them.
fn header<'a>(table: &'a Table, expected: &Expected) -> Result<Option<Columns<'a>>> {
    if expected.format.is_some_and(|stated| !matches!(stated, Format::EdgeList | Format::DemandList)) {
        return Ok(None);
    } else if !expected.hints.columns.is_empty() {
        return readings::stated_columns(table, expected).map(Some);
    }
    let found = || Columns::find(table, &[SOURCE, TARGET]).or_else(|| Columns::find(table, &[NODE_ROUTE]));
    match expected.hints.layout {
        None => Ok(found()),
        Some(Layout::HeadedList) => found().map(Some).ok_or_else(|| {
            table.rows[0].error(message!(
                "no header names a source and a target: name the columns with {}",
                expected.columns_setting()
            ))
        }),
        Some(_) => Ok(None),
    }
}
