//! Why no reading fits a table: the fault of the reading that comes nearest.

use crate::read::table::Table;
use crate::read::table::attempt::Misfit;
use crate::read::table::frame::Frame;
use crate::read::table::row::{Row, is_value};
use crate::read::{Expected, Layout};
use solver_check::{Error, message};

/// A reading that does not fit.
pub(super) struct Failure<'a> {
    pub frame: &'a Frame<'a>,
    pub layout: Layout,
    pub misfit: Misfit,
}

/// The failures come in the order of their frames, so that those which take counts for counts are first.
pub(super) fn nearest_reason(failures: Vec<Failure>, table: &Table, expected: &Expected) -> Error {
    let mut of_shape = Vec::new();
    for Failure { frame, layout, misfit } in failures {
        match misfit {
            Misfit::Content(error) => return error,
            Misfit::Shape(error) => of_shape.push((layout != nearest_layout(frame.body), error)),
        }
    }
    let advice = message!(
        "name the columns in a header or with {}, or say what the table is with {}",
        expected.columns_setting(),
        expected.layout_setting()
    );
    match of_shape.into_iter().min_by_key(|&(is_far, _)| is_far) {
        Some((_, Error::Input { place, worded, .. })) => Error::input(place, message!("{}; {}", worded, advice)),
        _ => table.rows[0].error(message!("no reading of the table fits its rows; {}", advice)),
    }
}

/// A matrix is about square, and is numbers but for its edges. Its diagonal is 0 or blank. All else is a list.
fn nearest_layout(rows: &[Row]) -> Layout {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let inner = || rows.iter().skip(1).flat_map(|row| row.cells.iter().skip(1));
    let is_numbers = 10 * inner().filter(|cell| is_value(cell)).count() >= 9 * inner().count();
    let has_words_above = rows[0].cells.iter().any(|cell| !is_value(cell));
    let has_words_beside = rows[1..].iter().any(|row| !is_value(row.cell(0)));
    let gaps = rows.iter().filter(|row| row.has_gap()).count();
    if rows.len().abs_diff(width) > 1 + width / 4 || !is_numbers || 2 * gaps < rows.len() {
        Layout::List
    } else if has_words_beside || rows[0].cell(0).is_empty() {
        Layout::LabelledMatrix
    } else if has_words_above {
        Layout::TopLabelledMatrix
    } else {
        Layout::Matrix
    }
}

#[cfg(test)]
mod tests {
    use crate::{Document, Expected, Role};

    fn refusal(text: &str) -> String {
        Document::parse_as(text, &Expected::new(Role::Links)).unwrap_err().to_string()
    }

    #[test]
    fn only_a_table_that_looks_like_a_matrix_is_told_about_one() {
        for list in
            ["4 3\n1 1 2 30\n2 2 3 40\n3 3 4 50\n", "name,here,there,far\nx,a,b,1\ny,b,c,2\n", "a b 1 2 3\nb c 4 5 6\n"]
        {
            let refusal = refusal(list);
            assert!(refusal.contains("--columns") && !refusal.contains("matrix"), "{refusal}");
        }
        assert!(refusal("0 5 0 7 0\n5 0 6 0 0\n0 6 0 8 0\n7 0 8 0 0\n").contains("4 rows and 5 columns"));
        assert!(refusal(",a,b,c,c\na,0,5,0,7\nb,5,0,6,0\nc,0,6,0,8\nd,7,0,8,0\n").contains("all different"));
    }
}
