//! Which separator a table has, where both a mark and white space could be it.

use crate::read::table::Table;
use crate::read::table::row::looks_numeric;
use solver_check::internal::Result;

/// The text cut at each separator that it may have, the likeliest first. `columns` is how many the user has named.
///
/// White space between numbers is a separator, since a comma in a number may be decimal. But a mark goes first if it cuts
/// a row of words, or the user's names, into as many cells as the rows have: the spaces are then within a path.
pub(crate) fn cuts(text: &str, columns: usize) -> Result<Vec<Table>> {
    let mut cuts = Table::each_cut(text)?;
    if let [spaced, marked] = &cuts[..] {
        let width = |table: &Table| table.rows.last().map_or(0, |row| row.cells.len());
        let spans = |cells: &Vec<String>| cells.len() >= width(marked) && !cells.iter().any(|cell| looks_numeric(cell));
        let is_typed_apart = |cells: &Vec<String>| cells.len() == width(spaced) && cells.len() > width(marked);
        let has_header =
            marked.head().any(|row| row.cells.len() > 1 && spans(&row.cells) && !is_typed_apart(&row.cells));
        let has_false_numbers = spaced.head().flat_map(|row| &row.cells).any(|cell| is_false_number(cell));
        if has_header || has_false_numbers || (columns == width(marked) && columns != width(spaced)) {
            cuts.reverse();
        }
    }
    Ok(cuts)
}

/// For a table that has only one layout.
pub(crate) fn likeliest_cut(text: &str) -> Result<Table> {
    Ok(cuts(text, 0)?.swap_remove(0))
}

/// Digits with commas that can neither be decimal nor group thousands.
fn is_false_number(cell: &str) -> bool {
    looks_numeric(cell) && cell.matches(',').count() > 1 && cell.split(',').skip(1).any(|group| group.len() < 3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spaces_between_numbers_separate_unless_a_header_or_the_commas_show_otherwise() {
        let last_row = |text, columns| cuts(text, columns).unwrap()[0].rows.last().unwrap().cells.join("/");
        assert_eq!(last_row("0 1 2,5\n1 2 3,5\n", 0), "1/2/3,5");
        assert_eq!(last_row("from,to,km\n0 1 2,5\n1 2 3,5\n", 0), "1/2/3,5");
        assert_eq!(last_row("slots,path\n3,0 1\n2,1 2\n", 0), "2/1 2");
        assert_eq!(last_row("0,2,3,0 1 2\n1,3,2,1 2 3\n", 0), "1/3/2/1 2 3");
        assert_eq!(last_row("3,0 1 2\n2,1 2 3\n", 2), "2/1 2 3");
        assert_eq!(last_row("0\t1\n1\t2\n2\t3\n4\t3 9\n", 0), "4/3/9");
    }
}
