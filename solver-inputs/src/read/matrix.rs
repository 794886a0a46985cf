//! What a matrix means: of traffic, where a cell is a demand, and of links, where it is a length.

use super::table::attempt::{Attempt, Parsed};
use super::table::grid::{Cell, Grid};
use super::table::row::{is_blank, is_infinite, words_of};
use super::units::{Sizing, km_factor};
use crate::network::topology::{Link, Node, whole_id};
use crate::network::traffic::{Matrix, Request};
use crate::network::{Network, Traffic};
use crate::notes::{Stake, name_them, some_of};
use solver_check::internal::{Result, setting};
use solver_check::message;
use std::collections::{BTreeSet, HashMap};

/// Each cell that is neither blank nor 0, with its value.
fn filled<'a>(grid: &'a Grid, attempt: &Attempt) -> Result<Vec<(Cell<'a>, f64)>> {
    let mut filled = Vec::new();
    for cell in grid.cells().filter(|cell| !is_blank(cell.text())) {
        let value = attempt.frame.table.number(cell.row, cell.column, &cell.name())?;
        if value != 0.0 {
            filled.push((cell, value));
        }
    }
    Ok(filled)
}

fn is_diagonal(cell: &Cell) -> bool {
    cell.ends[0].to_lowercase() == cell.ends[1].to_lowercase()
}

fn words_above(attempt: &Attempt) -> Vec<String> {
    attempt.frame.line_above().map_or(Vec::new(), |remark| words_of(&remark.text))
}

pub(super) fn read_traffic(grid: &Grid, attempt: &mut Attempt) -> Parsed<()> {
    if let Some(cell) = grid.cells().find(|cell| is_infinite(cell.text()) && !is_diagonal(cell)) {
        let cause = format!("{} is {:?}, but traffic is not infinite: write 0 for none", cell.name(), cell.text());
        return Err(cell.row.error(cause).into());
    }
    let (diagonal, filled): (Vec<_>, Vec<_>) =
        filled(grid, attempt)?.into_iter().partition(|(cell, _)| is_diagonal(cell));
    if !diagonal.is_empty() {
        attempt.is_odd("its diagonal is not empty");
    }
    let notes = &mut attempt.document.account;
    let left_out = "left out: the diagonal, since traffic from a node to itself uses no link";
    name_them(notes, Stake::MayMatter, left_out, diagonal.iter().map(|(cell, _)| cell.row.place()));
    let sizing = Sizing::settle(&attempt.expected.hints, None, &grid.remarks, notes)?;
    let mut requests = Vec::with_capacity(filled.len());
    for (Cell { ends: [source, target], row, .. }, value) in filled {
        requests
            .push(Request::new(source, target, sizing.size(value).map_err(|cause| row.error(cause))?).at(row.place()));
    }
    let matrix = if grid.is_labelled {
        Matrix::Labelled
    } else {
        Matrix::Bare { order: grid.columns.len(), words: words_above(attempt) }
    };
    attempt.document.traffic = Some(Traffic { matrix: Some(matrix), ..sizing.traffic(requests, None)? });
    Ok(())
}

pub(super) fn read_network<'a>(grid: &'a Grid, attempt: &mut Attempt) -> Parsed<()> {
    let (diagonal, mut filled): (Vec<_>, Vec<_>) =
        filled(grid, attempt)?.into_iter().partition(|(cell, _)| cell.ends[0] == cell.ends[1]);
    // Some files mark a missing link with -1.
    filled.retain(|&(_, value)| value != -1.0);
    let values: HashMap<[&String; 2], f64> = filled.iter().map(|(cell, value)| (cell.ends, *value)).collect();
    let back = |cell: &Cell<'a>| values.get(&[cell.ends[1], cell.ends[0]]);
    let unmirrored: Vec<&Cell> =
        filled.iter().filter(|(cell, value)| back(cell) != Some(value)).map(|(cell, _)| cell).collect();
    // A triangle lists each link once, so it is not directed either.
    let directed = !unmirrored.is_empty() && filled.iter().any(|(cell, _)| back(cell).is_some());
    if directed {
        attempt.is_odd("it is not symmetric");
    } else if !diagonal.is_empty() {
        attempt.is_odd("its diagonal is not empty");
    }

    let nodes = nodes(grid, attempt);
    let notes = &mut attempt.document.account;
    let has_lengths = filled.iter().any(|&(_, value)| value != 1.0);
    let factor = if has_lengths { km_factor(&attempt.expected.hints, None, &grid.remarks, notes)? } else { 1.0 };
    let cell_is = if has_lengths { "a link, and its value the length" } else { "a link without a length" };
    notes.push(format!(
        "each cell that is not 0 is {cell_is}{}",
        if has_lengths && factor == 1.0 { " in km" } else { "" }
    ));
    name_them(notes, Stake::Harmless, "left out: the diagonal", diagonal.iter().map(|(cell, _)| cell.row.place()));
    if let Some(mark) = mark_of_no_link(filled.iter().map(|&(_, value)| value)) {
        notes.warn(format!("the length {mark} is taken as a link; if it stands for none, write 0 in its place"));
    } else if nodes.len() > 3 && 10 * filled.len() > 9 * nodes.len() * (nodes.len() - 1) {
        notes.warn(message!(
            "the matrix joins all or nearly all pairs of nodes by a link; if it holds traffic, give it with {}",
            setting("demands")
        ));
    }
    if directed {
        let what =
            "the matrix is not symmetric, so each cell is a link in one direction; these differ from their reverse";
        name_them(
            notes,
            Stake::MayMatter,
            what,
            unmirrored.iter().map(|Cell { ends: [a, b], .. }| format!("{a:?} to {b:?}")),
        );
    }
    let mut links = Vec::new();
    let mut seen = BTreeSet::new();
    for &(Cell { ends: [a, b], row, .. }, value) in &filled {
        if !unmirrored.is_empty() || seen.insert((a.min(b), a.max(b))) {
            links.push(Link { km: has_lengths.then_some(value * factor), ..Link::new(id(a), id(b), row.place()) });
        }
    }
    attempt.document.network = Some(Network::new(nodes, links, Some(directed))?);
    Ok(())
}

fn id(label: &str) -> String {
    whole_id(label).unwrap_or_else(|| label.into())
}

/// Those of the columns, and then those that only a row with values names.
fn nodes(grid: &Grid, attempt: &mut Attempt) -> Vec<Node> {
    let above = BTreeSet::from_iter(&grid.columns);
    let only_beside = grid.rows.iter().filter(|(label, row)| row.cells.len() > 1 && !above.contains(label));
    let labels = grid.columns.iter().chain(only_beside.map(|(label, _)| label));
    let mut nodes: Vec<Node> = labels.map(|label| Node::new(id(label))).collect();
    let words = words_above(attempt);
    if !grid.is_labelled && words.len() == nodes.len() && BTreeSet::from_iter(&words).len() == nodes.len() {
        attempt.document.account.push(format!("the line above the matrix is taken as its labels: {}", some_of(&words)));
        for (node, label) in nodes.iter_mut().zip(words) {
            node.aliases.push(label);
        }
    }
    nodes
}

/// The greatest length, if it is repeated and is all nines or far above the others.
fn mark_of_no_link(lengths: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let greatest = lengths.clone().reduce(f64::max)?;
    let next = lengths.clone().filter(|&length| length < greatest).reduce(f64::max)?;
    let is_nines = greatest >= 999.0 && greatest.to_string().chars().all(|digit| digit == '9');
    let is_repeated = lengths.filter(|&length| length == greatest).count() > 2;
    ((is_repeated && greatest >= 5.0 * next) || is_nines).then_some(greatest)
}
