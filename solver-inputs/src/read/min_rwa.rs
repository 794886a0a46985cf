//! The min-RWA benchmark: the counts of nodes, arcs and demands, then the arcs, then the demands.

use super::Document;
use super::table::Table;
use super::table::row::Row;
use crate::network::topology::{Link, Node};
use crate::network::traffic::{Request, Size};
use crate::network::{MAX_NODES, Network, NodeKey, Traffic};
use solver_check::internal::{Result, setting};
use solver_check::message;

pub(super) fn recognises(table: &Table) -> bool {
    let of_integers =
        |row: &Row, count: usize| row.cells.len() == count && row.cells.iter().all(|cell| cell.parse::<u64>().is_ok());
    matches!(&table.rows[..], [counts, first, second, ..] if of_integers(counts, 3) && of_integers(first, 2) && of_integers(second, 2))
}

pub(super) fn read(table: &Table, document: &mut Document) -> Result<()> {
    let counts = &table.rows[0];
    let rows = &table.rows[1..];
    let count = |column: usize, what: &str| table.whole(counts, column, what).map(|count| count as usize);
    let nodes = count(0, "the count of nodes")?;
    let arcs = count(1, "the count of arcs")?;
    let demands = count(2, "the count of demands")?;
    if arcs + demands != rows.len() || nodes > MAX_NODES {
        let found = format!("{} lines follow, and the limit is {MAX_NODES} nodes", rows.len());
        return Err(counts.error(format!(
            "as a min-RWA file it counts {nodes} nodes, {arcs} arcs and {demands} demands, but {found}"
        )));
    }
    if let Some(row) = rows.iter().find(|row| row.cells.len() != 2) {
        return Err(row.error("an arc or a demand is two nodes"));
    }
    let links = rows[..arcs].iter().map(|row| Link::new(row.cell(0), row.cell(1), row.place())).collect();
    let mut network = Network::new((0..nodes).map(Node::new).collect(), links, Some(true))?;
    network.own_spectra = true;
    let requests =
        rows[arcs..].iter().map(|row| Request::new(row.cell(0), row.cell(1), Size::Slots(1)).at(row.place()));
    document.traffic =
        Some(Traffic::new(requests.collect(), Some(NodeKey::Id), "one slot, or wavelength, for each demand"));
    document.network = Some(network);
    document.account.push(message!(
        "the benchmark's published optima are over all paths, which is {}",
        setting("routing").word("any")
    ));
    Ok(())
}
