//! MiniMalloc's buffers: each lives over `[lower, upper)`, or `[start, end]`, and needs `size` adjacent bytes.

use super::Document;
use super::table::Table;
use super::table::columns::{Columns, ID, Kind, SOURCE, plain};
use solver_check::internal::Result;
use solver_check::{Conditions, Demand, Error, Instance};
use std::collections::BTreeSet;

const LOWER: Kind = plain(&["lower", "start", "begin"]);
const UPPER: Kind = plain(&["upper"]);
const END: Kind = plain(&["end"]);
const SIZE: Kind = plain(&["size"]);
const MAX_HOPS_IN_ALL: usize = 20_000_000;

fn header(table: &Table) -> Option<Columns<'_>> {
    Columns::find(table, &[LOWER, UPPER])
        .or_else(|| Columns::find(table, &[LOWER, END, SIZE]).filter(|columns| !columns.has(&SOURCE)))
}

pub(super) fn recognises(table: &Table) -> bool {
    header(table).is_some()
}

pub(super) fn read(table: &Table, document: &mut Document) -> Result<()> {
    let mut columns =
        header(table).ok_or_else(|| Error::at_line(1, "a header with id, lower, upper and size is needed"))?;
    let inclusive = !columns.has(&UPPER);
    let upper = columns.need(if inclusive { &END } else { &UPPER })?;
    let id = columns.index(&ID)?;
    let lower = columns.need(&LOWER)?;
    let size = columns.need(&SIZE)?;
    if inclusive {
        document.account.push("a buffer is still alive at its \"end\", as in MiniMalloc");
    }
    let constraints = [(plain(&["alignment"]), "1"), (plain(&["gaps"]), ""), (plain(&["offset"]), "")];
    let constraints = constraints
        .iter()
        .map(|(kind, neutral)| Ok((columns.index(kind)?, kind.names[0], *neutral)))
        .collect::<Result<Vec<_>>>()?;
    let mut buffers = Vec::new();
    for row in columns.body(&mut document.account)?.0 {
        if let Some((_, name, _)) = constraints
            .iter()
            .find(|(column, _, neutral)| column.is_some_and(|column| !["", neutral].contains(&row.cell(column))))
        {
            return Err(row.error(format!("the buffer has {name:?}, a constraint that this problem does not have")));
        }
        let life = table.whole(row, lower, "lower")?..table.whole(row, upper, "upper")? + u64::from(inclusive);
        let size = table.whole(row, size, "size")?;
        if life.is_empty() || size == 0 {
            return Err(row.error("upper must be above lower, and size above 0"));
        }
        buffers.push((
            row.optional_name(id, "the id")?.map_or_else(|| buffers.len().to_string(), String::from),
            life,
            size,
        ));
    }
    // Two buffers overlap exactly when one is alive as the other begins, so those times are the links.
    let times: Vec<u64> = buffers.iter().map(|buffer| buffer.1.start).collect::<BTreeSet<_>>().into_iter().collect();
    let during = |life: &std::ops::Range<u64>| {
        &times[times.partition_point(|&time| time < life.start)..times.partition_point(|&time| time < life.end)]
    };
    if buffers.iter().map(|buffer| during(&buffer.1).len()).sum::<usize>() > MAX_HOPS_IN_ALL {
        return Err(Error::input(
            "buffers",
            format!("as routes they exceed the limit of {MAX_HOPS_IN_ALL} links in all"),
        ));
    }
    let demands = buffers
        .into_iter()
        .map(|(id, life, size)| Demand::new(id, size, during(&life).iter().map(|time| format!("t{time}"))));
    document.instance = Some(Instance::under(demands.collect(), Conditions::default())?);
    document
        .account
        .push("direction: none, since the demands are routed already; a link is a time at which a buffer begins");
    document.account.push("units: one slot for each unit of size");
    Ok(())
}
