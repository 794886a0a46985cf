//! Writes a program in CPLEX LP or free MPS format.

use crate::frame::Frame;
use crate::model::ModelKind;
use crate::program::{Column, Program, Relation};
use solver_core::{Instance, Objective};

/// Terms on one line: some readers stop at 255 characters.
const TERMS_PER_LINE: usize = 6;
const ID_CHARACTERS_PER_LINE: usize = 48;

/// A file format for integer programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// CPLEX LP.
    Lp,
    /// Free MPS.
    Mps,
}

/// Comment lines that map columns to demands. A user's text appears nowhere else in the file.
pub(crate) fn legend(instance: &Instance, frame: &Frame, model: ModelKind) -> Vec<String> {
    let start = match model {
        ModelKind::Slot => "x_d_s is 1 when demand d starts at slot s",
        ModelKind::Ordering => "demand d starts at slot s_d",
    };
    let names_links = instance.topology().is_some() || !instance.conditions().occupied.is_empty();
    let mut lines = vec![format!("Slotproof {} model: {start} times {}.", model.formulation().name(), frame.unit)];
    if frame.ways.iter().any(|ways| ways.len() > 1) || instance.has_choices() {
        lines.push(match model {
            ModelKind::Slot => {
                "x_d_k_s is 1 when it does so on its route k, and f_d_s_l_n when on link l, from node n.".into()
            }
            ModelKind::Ordering => {
                "r_d_k is 1 when it takes its route k, and f_d_l_n when it takes link l from node n.".into()
            }
        });
    }
    if !instance.is_basic() {
        lines.push("A demand's routes or modes count from 0, and after them comes being blocked, if it may be.".into());
        if instance.objective() == Objective::Moves {
            lines
                .push("The last of them stands for staying where it is now, if it has a now within its window.".into());
        }
        lines.push(format!("The objective is {}.", instance.objective().name()));
    }
    let demands = instance.demands().iter().enumerate().map(|(d, demand)| ("demand", d, &demand.id));
    let links = instance.links().iter().enumerate().filter(|_| names_links);
    for (kind, index, name) in demands.chain(links.map(|(index, link)| ("link", index, link))) {
        let id = name.as_str().escape_debug().collect::<Vec<char>>();
        lines.extend(
            id.chunks(ID_CHARACTERS_PER_LINE).map(|part| format!("{kind} {index}: \"{}\"", String::from_iter(part))),
        );
    }
    lines
}

pub(crate) fn write(program: &Program, objective: usize, legend: &[String], format: FileFormat) -> String {
    let (comment, body) = match format {
        FileFormat::Lp => ('\\', lp(program, objective)),
        FileFormat::Mps => ('*', mps(program, objective)),
    };
    legend.iter().map(|line| format!("{comment} {line}")).chain(body).map(|line| line + "\n").collect()
}

fn lp(program: &Program, objective: usize) -> Vec<String> {
    let name = |column: usize| &program.columns[column].name;
    let mut lines = vec!["Minimize".into(), format!(" objective: {}", name(objective)), "Subject To".into()];
    for row in &program.rows {
        let term = |&(column, factor): &(usize, i64)| {
            format!(" {} {} {}", if factor < 0 { '-' } else { '+' }, factor.abs(), name(column))
        };
        // The format has no empty sum.
        let terms = if row.terms.is_empty() { &[(objective, 0)][..] } else { &row.terms };
        let sum: Vec<String> = terms.chunks(TERMS_PER_LINE).map(|terms| terms.iter().map(term).collect()).collect();
        let relation = match row.relation {
            Relation::AtMost => "<=",
            Relation::Equal => "=",
            Relation::AtLeast => ">=",
        };
        lines.push(format!(" {}:{} {relation} {}", row.name, sum.join("\n  "), row.constant));
    }
    lines.push("Bounds".into());
    lines.extend(
        program.columns.iter().map(|Column { name, lower, upper, .. }| format!(" {lower} <= {name} <= {upper}")),
    );
    lines.push("Generals".into());
    lines.extend(program.columns.iter().filter(|column| column.integer).map(|column| format!(" {}", column.name)));
    lines.push("End".into());
    lines
}

fn mps(program: &Program, objective: usize) -> Vec<String> {
    let mut lines: Vec<String> = ["NAME slotproof FREE", "ROWS", " N objective"].map(String::from).into();
    let mut entries = vec![Vec::new(); program.columns.len()];
    entries[objective].push(("objective", 1));
    for row in &program.rows {
        let relation = match row.relation {
            Relation::AtMost => 'L',
            Relation::Equal => 'E',
            Relation::AtLeast => 'G',
        };
        lines.push(format!(" {relation} {}", row.name));
        for &(column, factor) in row.terms.iter() {
            entries[column].push((&row.name, factor));
        }
    }
    lines.push("COLUMNS".into());
    for integer in [true, false] {
        if integer {
            lines.push(" begin 'MARKER' 'INTORG'".into());
        }
        for (column, entries) in program.columns.iter().zip(&entries).filter(|(column, _)| column.integer == integer) {
            // A column exists only if it has an entry.
            let entries = if entries.is_empty() { &[("objective", 0)][..] } else { entries };
            lines.extend(entries.iter().map(|(row, factor)| format!(" {} {row} {factor}", column.name)));
        }
        if integer {
            lines.push(" end 'MARKER' 'INTEND'".into());
        }
    }
    lines.push("RHS".into());
    lines.extend(
        program.rows.iter().filter(|row| row.constant != 0).map(|row| format!(" rhs {} {}", row.name, row.constant)),
    );
    lines.push("BOUNDS".into());
    for Column { name, lower, upper, .. } in &program.columns {
        lines.extend([format!(" LO bound {name} {lower}"), format!(" UP bound {name} {upper}")]);
    }
    lines.push("ENDATA".into());
    lines
}
