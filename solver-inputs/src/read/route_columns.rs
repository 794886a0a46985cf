//! The columns that say where a demand or a lightpath goes.

use super::table::columns::{Columns, LINK_ROUTE, NODE_ROUTE, SOURCE, TARGET};
use super::table::names::{name_in, names_in, nodes_in};
use super::table::row::Row;
use crate::network::given_route::GivenRoute;
use solver_check::internal::Result;

#[derive(Default)]
pub(super) struct RouteColumns {
    ends: [Option<usize>; 2],
    nodes: Option<usize>,
    links: Option<usize>,
}

impl RouteColumns {
    pub fn take(columns: &mut Columns) -> Result<Self> {
        let ends = [columns.index(&SOURCE)?, columns.index(&TARGET)?];
        Ok(Self { ends, nodes: columns.index(&NODE_ROUTE)?, links: columns.index(&LINK_ROUTE)? })
    }

    /// Those of a list without a header.
    pub fn first_two() -> Self {
        Self { ends: [Some(0), Some(1)], ..Self::default() }
    }

    pub fn route(&self, row: &Row) -> Result<Option<GivenRoute>> {
        let list = |column, split: fn(&str) -> Vec<String>| {
            row.optional_name(column, "the route").map(|cell| cell.map(split).filter(|names| !names.is_empty()))
        };
        Ok(match (list(self.nodes, nodes_in)?, list(self.links, names_in)?) {
            (Some(nodes), Some(links)) if nodes.len() != links.len() + 1 => {
                return Err(row.error(format!("the route has {} nodes, but {} links", nodes.len(), links.len())));
            }
            (Some(nodes), Some(links)) => Some(GivenRoute::Both { nodes, links }),
            (nodes, links) => nodes.map(GivenRoute::Nodes).or(links.map(GivenRoute::Links)),
        })
    }

    /// The source and the target, each from its column or else from the route's nodes.
    pub fn ends(&self, row: &Row, route: Option<&GivenRoute>) -> Result<[Option<String>; 2]> {
        let nodes = route.and_then(GivenRoute::nodes).unwrap_or_default();
        let source = row.optional_name(self.ends[0], "the source")?.map(name_in);
        let target = row.optional_name(self.ends[1], "the target")?.map(name_in);
        Ok([source.or(nodes.first().cloned()), target.or(nodes.last().cloned())])
    }

    /// The source and the target, and the route if the row gives one.
    pub fn read(&self, row: &Row) -> Result<([String; 2], Option<GivenRoute>)> {
        let route = self.route(row)?;
        match self.ends(row, route.as_ref())? {
            [Some(source), Some(target)] => Ok(([source, target], route)),
            [None, _] => Err(row.error("the source is missing")),
            [_, None] => Err(row.error("the target is missing")),
        }
    }
}
