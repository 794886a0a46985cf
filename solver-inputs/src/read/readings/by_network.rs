//! The choices among readings of traffic that must wait for the network, since only its nodes tell them apart.

use crate::network::traffic::Traffic;
use crate::notes::Notes;
use solver_check::internal::Result;
use solver_check::{Error, Message, message};
use std::collections::HashSet;

/// Of the readings of the traffic's table, the one that `fits` the network.
pub(crate) fn fitting_reading<'a>(
    traffic: &'a Traffic,
    fits: impl Fn(&Traffic) -> bool,
    notes: &mut Notes,
) -> Result<&'a Traffic> {
    match traffic.readings.iter().filter(|reading| fits(&reading.traffic)).collect::<Vec<_>>()[..] {
        [] => Ok(traffic),
        [only] => {
            notes.extend(only.notes.0.iter().cloned());
            Ok(&only.traffic)
        }
        [first, second, ..] => Err(Error::Settings(message!(
            "the table has two readings that fit the network: say which with {} or {}",
            first.setting.clone(),
            second.setting.clone()
        ))),
    }
}

/// An error about the nodes of `traffic`, with any other way to read its table.
pub(crate) fn with_hint(error: Error, traffic: &Traffic) -> Error {
    match (error, traffic.hint.clone()) {
        (Error::Route { demand, worded, .. }, Some(hint)) => Error::in_route(demand, message!("{}; {}", worded, hint)),
        (error @ (Error::Options(_) | Error::Settings(_)), Some(hint)) => {
            Error::Settings(message!("{}; {}", error.message(), hint))
        }
        (error, _) => error,
    }
}

/// The nodes that the `words` above a matrix of this order name, if most of them do. Otherwise they are only a remark.
pub(crate) fn labels_above(
    words: &[String],
    order: usize,
    find: &dyn Fn(&str) -> std::result::Result<usize, Message>,
) -> Result<Option<Vec<usize>>> {
    let named: Vec<_> = words.iter().map(|word| find(word)).collect();
    let known: HashSet<usize> = named.iter().flatten().copied().collect();
    if 2 * known.len() <= order {
        return Ok(None);
    }
    let unfit =
        |cause: Message| Error::Settings(message!("the line above the matrix looks like its labels, but {}", cause));
    let rows: Vec<usize> = named.into_iter().collect::<std::result::Result<_, _>>().map_err(unfit)?;
    if known.len() != order || rows.len() != order {
        return Err(unfit(message!("it does not name {order} different nodes")));
    }
    Ok(Some(rows))
}
