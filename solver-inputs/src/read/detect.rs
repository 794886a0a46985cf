//! Finds a file's format from its content.

use super::tree::GNPY_MODULE;
use super::{Format, networkx, xml};
use crate::notes::some_of;
use serde_json::value::RawValue;
use solver_check::internal::{Result, parse_json, setting};
use solver_check::{Error, message};
use std::collections::BTreeMap;

/// The format of a file that is not a table.
pub(super) fn structured_format(text: &str) -> Result<Option<Format>> {
    // JSON under a comment is broken JSON, and is better refused as that than as a table.
    let is_content = |line: &&str| !line.is_empty() && !["#", "//", "```"].iter().any(|mark| line.starts_with(mark));
    let first = text.lines().map(str::trim).find(is_content).unwrap_or_default();
    let start = text.trim_start();
    if start.starts_with('[') {
        Ok(None)
    } else if first.starts_with(['{', '[']) {
        json_format(text).map(Some)
    } else if start.starts_with('<') && (start.starts_with("<?") || start.starts_with("<!") || start.contains("</")) {
        xml_format(text).map(Some)
    } else if let Some(format) = text_format(text) {
        Ok(Some(format))
    } else if let Some((line, kind)) = unread_kind(text) {
        Err(Error::at_line(line, format!("this is {kind}, which is not read: save it as CSV, GML or GraphML")))
    } else {
        Ok(None)
    }
}

/// How a line begins, in lower case, in formats that are not read.
const UNREAD_KINDS: [(&str, &str); 20] = [
    ("*vertices", "a Pajek file"),
    ("digraph ", "a Graphviz DOT file"),
    ("strict graph", "a Graphviz DOT file"),
    ("strict digraph", "a Graphviz DOT file"),
    ("%%matrixmarket", "a Matrix Market file"),
    ("p edge ", "a DIMACS file"),
    ("p sp ", "a DIMACS file"),
    ("p max ", "a DIMACS file"),
    ("%yaml", "YAML"),
    ("node_coord_section", "a TSPLIB file"),
    ("edge_weight_section", "a TSPLIB file"),
    ("leda.graph", "a LEDA file"),
    ("(tlp ", "a Tulip file"),
    ("nodedef>", "a GDF file"),
    ("topology: (", "a BRITE file"),
    ("version https://git-lfs", "a pointer to a file in Git LFS"),
    ("%pdf", "a PDF file"),
    ("\\begin{tabular}", "a LaTeX table"),
    ("import ", "Python source"),
    ("#include", "C source"),
];

fn unread_kind(text: &str) -> Option<(usize, &'static str)> {
    const LINES: usize = 40;
    let kind = |line: &str| {
        let line = line.trim().to_lowercase();
        if let Some(&(_, kind)) = UNREAD_KINDS.iter().find(|(start, _)| line.starts_with(start)) {
            Some(kind)
        } else if line.starts_with('#') {
            None
        } else if line.starts_with("graph") && line.ends_with('{') {
            Some("a Graphviz DOT file")
        } else if (line.starts_with("param") || line.starts_with("set ")) && line.contains(":=") {
            Some("AMPL or MathProg data")
        } else if ["nodes:", "links:", "edges:"].contains(&line.as_str()) && text.contains("- ") {
            Some("YAML")
        } else {
            let assigns =
                |bracket| line.split_once('=').is_some_and(|(_, value)| value.trim_start().starts_with(bracket));
            (assigns('[') || assigns('{')).then_some("a script, such as MATLAB's or OPL's")
        }
    };
    (1..).zip(text.lines().take(LINES)).find_map(|(number, line)| Some((number, kind(line)?)))
}

fn text_format(text: &str) -> Option<Format> {
    let opens = |line: &str, word: &str, bracket: char| {
        line.strip_prefix(word).map(str::trim_start).is_some_and(|rest| rest.is_empty() || rest.starts_with(bracket))
    };
    // GML has no lines, so other keys may come before its graph on the same one.
    let opens_graph = |line: &str| {
        opens(line, "graph", '[')
            || (!line.starts_with('#') && [" graph [", " graph["].iter().any(|mark| line.contains(mark)))
    };
    let marked = text.lines().map(str::trim).find_map(|line| {
        let sndlib = line.starts_with("?SNDlib") || opens(line, "NODES", '(');
        sndlib.then_some(Format::Sndlib).or_else(|| opens_graph(line).then_some(Format::Gml))
    });
    marked.or_else(|| networkx::recognises(text).then_some(Format::Networkx))
}

fn xml_format(text: &str) -> Result<Format> {
    if text.contains("<graphml") {
        return Ok(Format::Graphml);
    } else if text.contains("networkStructure") {
        return Ok(Format::SndlibXml);
    }
    let root = xml::parse(text)?;
    let kind = match root.name.as_str() {
        "network" if root.get("layer").is_some() => "this is a Net2Plan design, which is not read".into(),
        "gexf" => "this is a GEXF file, which is not read".into(),
        name => format!("this is XML of an unknown kind, whose root is <{name}>"),
    };
    Err(root.error(format!("{kind}; the XML formats are SNDlib and GraphML")))
}

fn json_format(text: &str) -> Result<Format> {
    let unknown = |what: String| {
        let known = "an instance has \"demands\", node-link JSON \"nodes\", and GNPy \"elements\", \"path-request\" or \"response\"; give a table as CSV";
        Err(Error::input("top level", format!("this is JSON of an unknown kind, {what}; {known}")))
    };
    let mut keys: BTreeMap<String, Box<RawValue>> = parse_json(text)?;
    // GNPy 3 wraps its files in the name of a YANG module, and its API wraps several of those once more.
    for _ in 0..2 {
        for (key, inner) in std::mem::take(&mut keys) {
            if key.starts_with(GNPY_MODULE) && inner.get().starts_with('{') {
                keys.append(&mut parse_json(inner.get())?);
            } else {
                keys.insert(key, inner);
            }
        }
    }
    let has = |key: &str| keys.contains_key(key);
    let marks = [
        ("nodes", Format::NodeLink),
        ("elements", Format::Gnpy),
        ("path-request", Format::GnpyServices),
        ("response", Format::GnpyResponse),
    ];
    match marks.into_iter().find(|mark| has(mark.0)) {
        Some((_, Format::NodeLink)) if has("demands") && !has("links") && !has("edges") => Ok(Format::Instance),
        Some((_, Format::Gnpy)) if keys["elements"].get().starts_with('{') => unknown("perhaps Cytoscape's".into()),
        Some((_, format)) => Ok(format),
        None if has("demands") => Ok(Format::Instance),
        None if has("routes") => Err(Error::input(
            "top level",
            message!(
                "this is a file of candidate routes: give it with {}, beside a network and its traffic",
                setting("candidates")
            ),
        )),
        None if has("allocation") => Err(Error::input("top level", "this is a result, and not an instance")),
        None => unknown(format!(
            "with the keys {{{}}}",
            some_of(&keys.keys().map(|key| format!("{key:?}")).collect::<Vec<_>>())
        )),
    }
}
