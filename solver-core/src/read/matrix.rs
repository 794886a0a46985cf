//! Matrices, with or without labels: of traffic, where a cell is a demand, and of links, where it is a length.

use super::blank_diagonal::Shape;
use super::columns::{SOURCE, TARGET, names_one_of};
use super::headerless::without_titles;
use super::row::{Row, is_blank, looks_numeric};
use super::table::Table;
use super::{Document, Role};
use crate::Error;
use crate::error::Result;
use crate::network::topology::{Link, Node, whole_id};
use crate::network::traffic::{ASSUMED_GBPS, Matrix, Request, Size};
use crate::network::{Network, Traffic, some_of, warning};
use std::collections::{BTreeSet, HashMap};

/// The column labels of a square matrix, and whether each row starts with a label too.
fn square_labels(rows: &[Row]) -> Option<(&[String], bool)> {
    let (header, body) = rows.split_first()?;
    let columns = header
        .cells
        .get(header.cells.len().checked_sub(body.len())?..)
        .filter(|_| header.cells.len() <= body.len() + 1)?;
    let distinct: BTreeSet<&str> = columns.iter().map(String::as_str).collect();
    if distinct.len() < body.len().max(2) || distinct.contains("") {
        return None;
    }
    let cornered = header.cells.len() > body.len();
    let has_row_labels = body.iter().map(|row| row.cell(0)).collect::<BTreeSet<_>>() == distinct;
    if has_row_labels && (cornered || body.iter().any(|row| row.cells.len() > body.len())) {
        // With a number in the corner, it is the first cell of a matrix without labels.
        return (!cornered || !looks_numeric(header.cell(0))).then_some((columns, true));
    }
    // Labels above and none beside: each diagonal cell must be empty, or these are rows of a list.
    (!cornered && has_empty_diagonal(body)).then_some((columns, false))
}

/// The column labels of a pivot table, whose rows and columns need not name the same nodes.
fn pivot_labels<'a>(table: &Table, rows: &'a [Row]) -> Option<(&'a [String], bool)> {
    let (header, body) = rows.split_first()?;
    // Among spaces, a blank corner leaves no cell. Two numbers above rows of three may be a list's counts.
    let is_no_list = header.cells.len() > 2 || body.iter().flat_map(|row| &row.cells).any(|cell| is_blank(cell));
    let lacks_corner =
        !table.is_delimited && is_no_list && body.iter().all(|row| row.cells.len() == header.cells.len() + 1);
    let (corner, columns) =
        if lacks_corner { ("", &header.cells[..]) } else { (header.cell(0), header.cells.get(1..)?) };
    let all_differ = |names: Vec<&str>| {
        !names.is_empty() && !names.contains(&"") && BTreeSet::from_iter(&names).len() == names.len()
    };
    let of_numbers = |row: &Row| {
        row.cells.len() <= 1 + columns.len()
            && row.cells.iter().skip(1).all(|cell| is_blank(cell) || looks_numeric(cell))
    };
    // Three columns under any other corner are a list with a header of unknown words.
    let is_corner =
        corner.is_empty() || names_one_of(corner, &[SOURCE, TARGET]) || (columns.len() > 2 && !looks_numeric(corner));
    let labelled = all_differ(columns.iter().map(String::as_str).collect())
        && all_differ(body.iter().map(|row| row.cell(0)).collect());
    (is_corner && labelled && body.iter().all(of_numbers)).then_some((columns, true))
}

fn labels<'a>(table: &Table, rows: &'a [Row]) -> Option<(&'a [String], bool)> {
    square_labels(rows).or_else(|| pivot_labels(table, rows)).filter(|_| !table.is_bare_matrix())
}

fn has_empty_diagonal(rows: &[Row]) -> bool {
    rows.iter()
        .enumerate()
        .all(|(index, row)| is_blank(row.cell(index)) || row.cell(index).replace(',', ".").parse() == Ok(0.0))
}

/// The rows, without titles and without a count of them above. Also whether there was such a count.
fn body<'a>(table: &'a Table, notes: &mut Vec<String>) -> (&'a [Row], bool) {
    match without_titles(table, notes) {
        [count, rest @ ..]
            if count.cells == [rest.len().to_string()] && rest.iter().all(|row| row.cells.len() == rest.len()) =>
        {
            (rest, true)
        }
        rows => (rows, false),
    }
}

pub(super) fn recognises(table: &Table, role: Role) -> bool {
    let (rows, counted) = body(table, &mut Vec::new());
    let widest = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let words = rows.iter().flat_map(|row| &row.cells).filter(|cell| !is_blank(cell) && !looks_numeric(cell)).count();
    // A list's names would fill a row or a column; fewer are bad cells, which the reader then names.
    let numeric = words == 0 || (widest == rows.len() && words < widest);
    // Three rows of three numbers are three links too, unless a link would be a loop or they mirror each other.
    let is_no_list = || {
        let mirrored = (0..widest).all(|a| (0..widest).all(|b| rows[a].cell(b) == rows[b].cell(a)));
        role == Role::Demands || (widest == 3 && (mirrored || rows.iter().any(|row| row.cell(0) == row.cell(1))))
    };
    match labels(table, rows) {
        _ if counted || table.shape != Shape::Other => true,
        Some((_, true)) if rows[0].cell(0).is_empty() => {
            role == Role::Demands
                || square_labels(rows).is_some()
                || !rows[1].cells.iter().all(|cell| looks_numeric(cell))
        }
        Some((_, beside)) => {
            role == Role::Demands || (widest > 2 + usize::from(beside) && square_labels(rows).is_some())
        }
        // A list has up to three columns, so only a wider table speaks for itself.
        None if widest > 3 => {
            (numeric || rows[0].cell(0).is_empty()) && (role == Role::Demands || widest.abs_diff(rows.len()) <= 1)
        }
        None => numeric && widest == rows.len() && has_empty_diagonal(rows) && is_no_list(),
    }
}

struct Cells<'a> {
    /// Each cell that is not blank and not 0: the names of its row and column, its value and its row.
    filled: Vec<([String; 2], f64, &'a Row)>,
    /// The labels, or else the positions: the columns' first.
    names: Vec<String>,
    labelled: bool,
}

fn cells<'a>(table: &'a Table, notes: &mut Vec<String>) -> Result<Cells<'a>> {
    let (rows, _) = body(table, notes);
    let labels = labels(table, rows);
    let (body, skip) = labels.map_or((rows, 0), |(_, has_row_labels)| (&rows[1..], usize::from(has_row_labels)));
    let widest =
        body.iter().max_by_key(|row| row.cells.len()).ok_or_else(|| Error::at_line(1, "the matrix has no rows"))?;
    let mut names =
        labels.map_or_else(|| (0..body.len()).map(|index| index.to_string()).collect(), |labels| labels.0.to_vec());
    if widest.cells.len() > skip + names.len()
        || (labels.is_none() && !table.is_bare_matrix() && widest.cells.len() < body.len())
    {
        let shape = format!("{} rows and {} columns", body.len(), widest.cells.len() - skip);
        let advice = "a matrix is square, or has labels above and beside; a list needs a header to name the columns";
        return Err(widest.error(format!("the matrix has {shape}; {advice}")));
    }
    let (mut filled, width) = (Vec::new(), skip + names.len());
    for (index, row) in body.iter().enumerate() {
        let source = if skip == 1 { row.cell(0).to_owned() } else { names[index].clone() };
        for column in (skip..row.cells.len()).filter(|&column| !is_blank(row.cell(column))) {
            let value = table.number(row, column, &format!("cell {}", column + 1))?;
            filled.extend((value != 0.0).then(|| ([source.clone(), names[column - skip].clone()], value, row)));
        }
        if skip == 1 && row.cells.len() > 1 && !names.contains(&source) {
            names.push(source);
        }
    }
    // Without a mark between the cells, nothing shows which of a short row's are missing.
    if let Some(row) = body.iter().find(|row| row.cells.len() < width && !table.is_delimited) {
        notes.push(warning(format!(
            "some rows end early, first that on line {}; their last cells are taken as 0",
            row.line
        )));
    }
    Ok(Cells { filled, names, labelled: labels.is_some() })
}

pub(super) fn read_traffic(table: &Table, document: &mut Document) -> Result<()> {
    let Cells { filled, names, labelled } = cells(table, &mut document.notes)?;
    let (diagonal, filled): (Vec<_>, Vec<_>) =
        filled.into_iter().partition(|([source, target], ..)| source.to_lowercase() == target.to_lowercase());
    let lines: Vec<String> = diagonal.iter().map(|cell| cell.2.place()).collect();
    document.notes.extend((!lines.is_empty()).then(|| {
        warning(format!(
            "left out: the diagonal, since traffic from a node to itself uses no link: {}",
            some_of(&lines)
        ))
    }));
    let requests = filled
        .into_iter()
        .map(|([source, target], rate, row)| Request::new(source, target, Size::Gbps(rate)).at(row.place()));
    let words = table.line_above().map_or(Vec::new(), Row::words);
    let matrix = Some(if labelled { Matrix::Labelled } else { Matrix::Bare { order: names.len(), words } });
    document.traffic = Some(Traffic { matrix, ..Traffic::new(requests.collect(), None, ASSUMED_GBPS) });
    Ok(())
}

pub(super) fn read_network(table: &Table, document: &mut Document) -> Result<()> {
    // Wrong labels of traffic are unknown nodes, but nothing would show those of a network.
    if table.shape == Shape::Doubtful {
        let advice = "write a word in the corner if they are ids, or 0 on the diagonal if they are lengths";
        return Err(table.rows[0].error(format!("the first row and column may be node ids or lengths: {advice}")));
    }
    let Cells { filled, names, labelled } = cells(table, &mut document.notes)?;
    let id = |name: &String| whole_id(name).unwrap_or_else(|| name.clone());
    let mut nodes: Vec<Node> = names.iter().map(|name| Node::new(id(name))).collect();
    let words = table
        .line_above()
        .map(Row::words)
        .filter(|words| !labelled && BTreeSet::from_iter(words).len() == nodes.len() && words.len() == nodes.len());
    if let Some(words) = words {
        document.notes.push(format!("the line above the matrix is taken as its labels: {}", some_of(&words)));
        nodes.iter_mut().zip(words).for_each(|(node, label)| node.aliases.push(label));
    }
    // Some files mark a missing link with -1.
    let filled: Vec<_> = filled.into_iter().filter(|([a, b], value, _)| a != b && *value != -1.0).collect();
    let values: HashMap<&[String; 2], f64> = filled.iter().map(|cell| (&cell.0, cell.1)).collect();
    let back = |[a, b]: &[String; 2]| values.get(&[b.clone(), a.clone()]);
    let unmirrored: Vec<_> = filled.iter().filter(|cell| back(&cell.0) != Some(&cell.1)).collect();
    let mirrored = unmirrored.is_empty();
    // A triangle lists each link once, so it is not directed either.
    let directed = !mirrored && filled.iter().any(|cell| back(&cell.0).is_some());
    let has_lengths = filled.iter().any(|cell| cell.1 != 1.0);
    let cell_is = if has_lengths { "a link, and its value the length in km" } else { "a link without a length" };
    document.notes.push(format!("each cell that is not 0 is {cell_is}"));
    if nodes.len() > 3 && 10 * filled.len() > 9 * nodes.len() * (nodes.len() - 1) {
        document.notes.push(warning(
            "the matrix joins all or nearly all pairs of nodes by a link; if it holds traffic, give it with --demands",
        ));
    }
    if directed {
        let odd: Vec<String> = unmirrored.iter().map(|([a, b], ..)| format!("{a:?} to {b:?}")).collect();
        let cause =
            "the matrix is not symmetric, so each cell is a link in one direction; these differ from their reverse";
        document.notes.push(warning(format!("{cause}: {}", some_of(&odd))));
    }
    let mut seen = BTreeSet::new();
    let once = filled.iter().filter(|([a, b], ..)| !mirrored || seen.insert((a.min(b), a.max(b))));
    let links =
        once.map(|([a, b], km, row)| Link { km: has_lengths.then_some(*km), ..Link::new(id(a), id(b), row.place()) });
    document.network = Some(Network::new(nodes, links.collect(), Some(directed))?);
    Ok(())
}
