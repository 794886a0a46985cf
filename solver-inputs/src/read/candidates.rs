//! A user's candidate routes for pairs of nodes: Flex Net Sim's routes file, or a table with a route on each row.

use super::readings::likeliest_cut;
use super::route_columns::RouteColumns;
use super::table::names::nodes_in;
use super::table::row::Row;

use super::table::columns::{Columns, LINK_ROUTE, NODE_ROUTE, SLOTS, SOURCE, TARGET, names_one_of};
use super::tree::{self, Element};
use crate::network::Candidates;
use crate::network::given_route::GivenRoute;
use crate::network::traffic::{Request, Size};
use crate::notes::{Notes, Stake, not_used, quoted};
use serde::Deserialize;
use solver_check::Error;
use solver_check::internal::Result;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

impl Candidates {
    /// Reads Flex Net Sim's routes file; CSV with a `path` of nodes, or with `source`, `target` and `links`; or the
    /// nodes of one path on each line.
    /// Also returns what was assumed or passed over, as lines for the user.
    pub fn parse_with_notes(text: &str) -> Result<(Self, Vec<String>)> {
        let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
        let mut notes = Notes::default();
        let pairs = if text.trim_start().starts_with('{') {
            flex_net_sim(&text, &mut notes)?
        } else {
            rows(&text, &mut notes)?
        };
        if pairs.is_empty() {
            Err(Error::at_line(1, "the file lists no routes"))
        } else {
            Ok((Self(pairs), notes.lines()))
        }
    }
}

fn flex_net_sim(text: &str, notes: &mut Notes) -> Result<Vec<Request>> {
    // The tree has no lists of lists, so the paths are read apart.
    #[derive(Deserialize)]
    struct File {
        routes: Vec<Pair>,
    }
    #[derive(Deserialize)]
    struct Pair {
        paths: Vec<Vec<solver_check::Name>>,
    }
    let root = tree::from_json(text)?;
    let pairs = Vec::from_iter(root.all("routes").zip(solver_check::internal::parse_json::<File>(text)?.routes));
    // Some forks of the simulator list the ids of links. A damaged list of nodes still has one of its ends.
    let lacks_ends = |(element, Pair { paths }): &(&Element, Pair)| {
        let is =
            |node: Option<&solver_check::Name>, end| node.map(solver_check::Name::as_str) == element.text_of(&[end]);
        paths.iter().any(|path| !path.is_empty() && !is(path.first(), "src") && !is(path.last(), "dst"))
    };
    let lists_links = pairs.iter().any(lacks_ends);
    if lists_links {
        notes.warn(
            "some paths neither begin at their source nor end at their target, so all are taken as the ids of links",
        );
    }
    let route = if lists_links { GivenRoute::Links } else { GivenRoute::Nodes };
    let pair = |(element, Pair { paths }): (&Element, Pair)| {
        let routes = paths.iter().map(|path| (route(path.iter().map(|name| name.as_str().into()).collect()), None));
        let request =
            Request::new(element.need_text("src")?, element.need_text("dst")?, Size::Slots(1)).at(&element.place);
        if paths.is_empty() {
            Err(element.error("paths is empty"))
        } else {
            Ok(Request { routes: routes.collect(), ..request })
        }
    };
    tree::note_unused("keys", [&root].into_iter(), &["routes"], Stake::Harmless, notes);
    tree::note_unused("keys of routes", root.all("routes"), &["src", "dst", "paths"], Stake::MayMatter, notes);
    pairs.into_iter().map(pair).collect()
}

#[derive(Default)]
struct Pairs {
    pairs: Vec<Request>,
    index_of: HashMap<[String; 2], usize>,
}

impl Pairs {
    fn add(&mut self, ends: [String; 2], route: GivenRoute, row: &Row) {
        let index = *self.index_of.entry(ends).or_insert_with_key(|[source, target]| {
            self.pairs.push(Request::new(source, target, Size::Slots(1)).at(row.place()));
            self.pairs.len() - 1
        });
        self.pairs[index].routes.push((route, None));
    }
}

fn rows(text: &str, notes: &mut Notes) -> Result<Vec<Request>> {
    let table = likeliest_cut(text)?;
    let mut pairs = Pairs::default();
    let is_only_path = matches!(&table.rows[0].cells[..], [name] if names_one_of(name, &[NODE_ROUTE]));
    let header = Columns::find(&table, &[NODE_ROUTE]).or_else(|| Columns::find(&table, &[SOURCE, TARGET]));
    let Some(mut columns) = header.filter(|_| !is_only_path) else {
        not_used(
            notes,
            Stake::Harmless,
            "comments",
            table.comments.iter().map(|comment| format!("line {}", comment.line)),
        );
        notes.push("each line is taken as the nodes of one path");
        for row in &table.rows[usize::from(is_only_path)..] {
            let nodes = nodes_in(&row.cells.join(if table.is_delimited() { "," } else { " " }).replace(",->,", ","));
            let [source, .., target] = &nodes[..] else {
                return Err(row.error(format!("a path has two nodes or more, but this is {}", quoted(row.cell(0)))));
            };
            pairs.add([source.clone(), target.clone()], GivenRoute::Nodes(nodes), row);
        }
        return Ok(pairs.pairs);
    };
    if !columns.has(&NODE_ROUTE) && !columns.has(&LINK_ROUTE) {
        return Err(columns.error("a column path, or links, is needed"));
    }
    if let Some(name) = columns.all(&SLOTS).first().map(|&column| columns.name_of(column)) {
        let advice = "for routes with their own widths, give the demand list several rows with one id";
        return Err(columns
            .error(format!("there is a column {name}, but candidates for a pair of nodes have no width; {advice}")));
    }
    let layout = RouteColumns::take(&mut columns)?;
    columns.refuse_decisive()?;
    for row in columns.body(notes)?.0 {
        let (ends, route) = layout.read(row)?;
        pairs.add(ends, route.ok_or_else(|| row.error("the route is missing"))?, row);
    }
    Ok(pairs.pairs)
}
