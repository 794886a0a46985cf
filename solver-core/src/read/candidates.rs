//! A user's candidate routes for pairs of nodes: Flex Net Sim's routes file, or a table with a route on each row.

use super::columns::{Columns, LINK_ROUTE, NODE_ROUTE, SLOTS, SOURCE, TARGET};
use super::demand_list::RouteColumns;
use super::table::Table;
use super::tree::{self, Element};
use crate::Error;
use crate::error::Result;
use crate::network::Candidates;
use crate::network::traffic::{GivenRoute, Request, Size};
use serde::Deserialize;
use std::collections::HashMap;
use unicode_normalization::UnicodeNormalization;

impl Candidates {
    /// Reads Flex Net Sim's routes file, or CSV with a `path` of nodes, or with `source`, `target` and `links`.
    pub fn parse(text: &str) -> Result<Self> {
        let text: String = text.trim_start_matches('\u{feff}').nfc().collect();
        let pairs =
            if text.trim_start().starts_with('{') { flex_net_sim(&text)? } else { rows(&Table::parse(&text)?)? };
        if pairs.is_empty() { Err(Error::at_line(1, "the file lists no routes")) } else { Ok(Self(pairs)) }
    }
}

fn flex_net_sim(text: &str) -> Result<Vec<Request>> {
    // The tree has no lists of lists, so the paths are read apart.
    #[derive(Deserialize)]
    struct File {
        routes: Vec<Pair>,
    }
    #[derive(Deserialize)]
    struct Pair {
        paths: Vec<Vec<crate::Name>>,
    }
    let pair = |(element, Pair { paths }): (&Element, Pair)| {
        let routes =
            paths.iter().map(|path| (GivenRoute::Nodes(path.iter().map(|node| node.as_str().into()).collect()), None));
        let request =
            Request::new(element.need_text("src")?, element.need_text("dst")?, Size::Slots(1)).at(&element.place);
        if paths.is_empty() {
            Err(element.error("paths is empty"))
        } else {
            Ok(Request { routes: routes.collect(), ..request })
        }
    };
    tree::from_json(text)?.all("routes").zip(crate::format::json::parse::<File>(text)?.routes).map(pair).collect()
}

fn rows(table: &Table) -> Result<Vec<Request>> {
    let header = Columns::find(table, &[NODE_ROUTE]).or_else(|| Columns::find(table, &[SOURCE, TARGET, LINK_ROUTE]));
    let mut columns =
        header.ok_or_else(|| Error::at_line(1, "a header with path, or with source, target and links, is needed"))?;
    if columns.has(&SLOTS) {
        let advice = "for routes with their own widths, give the demand list several rows with one id";
        return Err(columns.error(format!("candidates for a pair of nodes have no width; {advice}")));
    }
    let layout = RouteColumns::take(&mut columns)?;
    let (mut pairs, mut index_of) = (Vec::<Request>::new(), HashMap::new());
    for row in columns.body(&mut Vec::new())? {
        let ([source, target], route) = layout.read(row)?;
        let index = *index_of.entry((source.clone(), target.clone())).or_insert_with(|| {
            pairs.push(Request::new(source, target, Size::Slots(1)).at(row.place()));
            pairs.len() - 1
        });
        pairs[index].routes.push((route.ok_or_else(|| row.error("the route is missing"))?, None));
    }
    Ok(pairs)
}
