//! Cuts delimited text into rows and cells, as spreadsheets and people write it.

use super::row::{Row, looks_numeric};
use solver_check::Error;
use solver_check::internal::Result;
use std::borrow::Cow;

/// Lines that are looked at to find the delimiter or a header.
pub(super) const HEAD_LINES: usize = 30;

/// The rows with the comments among them, and the mark between the cells, which is `None` for white space.
pub(super) type Cut = (Vec<Row>, Option<u8>);

/// The text cut at each separator that it may have: at white space, and at the mark that most lines have.
pub(super) fn each_cut(text: &str) -> Result<Vec<Cut>> {
    let text = &*without_row_ends(text);
    let declared =
        text.trim_start_matches('"').strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
    let is_data = |line: &&str| !line.is_empty() && !line.starts_with("# ");
    let head: Vec<&str> = text.lines().map(str::trim).filter(is_data).take(HEAD_LINES).collect();
    let mark = declared.or_else(|| common_mark(&head));
    let mut cuts = Vec::new();
    if mark.is_none() || (declared.is_none() && are_spaced_numbers(&head)) {
        let rows = (1..).zip(text.lines()).map(|(line, content)| Row::new(line, split_words(content)));
        cuts.push((rows.filter(|row| !row.cells.is_empty()).collect(), None));
    }
    // A tab is white space too.
    if let Some(mark) = mark.filter(|&mark| cuts.is_empty() || mark != b'\t') {
        cuts.push(cut_at(text, mark, declared.is_some())?);
    }
    Ok(cuts)
}

fn cut_at(text: &str, delimiter: u8, is_declared: bool) -> Result<Cut> {
    let mut rows = split_delimited(text, delimiter)?;
    rows.retain(|row| !is_declared || row.line > 1);
    if delimiter == b'\t' {
        split_typed_numbers(&mut rows);
    }
    Ok((rows, Some(delimiter)))
}

/// Among rows of tabs, some numbers may be typed with spaces between them: in a whole row, or in a few rows of a table that
/// has only numbers. Anywhere else, such a cell may be a path.
fn split_typed_numbers(rows: &mut [Row]) {
    let has_only_numbers = |row: &Row| row.cells.iter().flat_map(|cell| cell.split_whitespace()).all(looks_numeric);
    let is_mixed = |row: &&Row| row.cells.len() > 1 && row.cells.iter().any(|cell| cell.contains(' '));
    let are_slips = rows.iter().all(has_only_numbers) && 3 * rows.iter().filter(is_mixed).count() < rows.len();
    for row in rows.iter_mut().filter(|row| are_slips || (row.cells.len() == 1 && has_only_numbers(row))) {
        if row.cells.iter().any(|cell| cell.contains(' ')) && !row.cells.iter().any(String::is_empty) {
            row.cells = split_words(&row.cells.join(" "));
        }
    }
}

/// MATLAB ends each row with a semicolon, which then separates no cells.
fn without_row_ends(text: &str) -> Cow<'_, str> {
    let rows = || text.lines().map(str::trim_end).filter(|line| line.contains(';') && !line.starts_with('#'));
    let only_ends = |line: &str| line.find(';') == Some(line.len() - 1) && line.trim().contains([' ', '\t', ',']);
    if rows().next().is_some() && rows().all(only_ends) { text.replace(';', "").into() } else { text.into() }
}

fn are_spaced_numbers(lines: &[&str]) -> bool {
    let is_spaced = |line: &&&str| {
        line.contains(' ')
            && !line.contains("\t\t")
            && line.split_whitespace().all(|word| looks_numeric(word) && !word.ends_with(','))
    };
    2 * lines.iter().filter(is_spaced).count() > lines.len()
}

/// A mark that most lines have. Commas come last: they may be decimal.
fn common_mark(lines: &[&str]) -> Option<u8> {
    let unquoted: Vec<String> = lines.iter().map(|line| line.split('"').step_by(2).collect()).collect();
    let count = |mark: u8| unquoted.iter().filter(|line| line.contains(char::from(mark))).count();
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|&mark| count(mark) > 0 && 2 * count(mark) >= lines.len().saturating_sub(2))
        .max_by_key(|&mark| count(mark))
}

fn split_words(line: &str) -> Vec<String> {
    let words = line.split_whitespace().enumerate();
    words.take_while(|(index, word)| *index == 0 || !word.starts_with('#')).map(|(_, word)| word.into()).collect()
}

fn split_delimited(text: &str, delimiter: u8) -> Result<Vec<Row>> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| Error::input("table", error.to_string()))?;
        // The reader's position is where it began to look, before any blank lines.
        let (line, byte) =
            record.position().map_or((1, 0), |position| (position.line() as usize, position.byte() as usize));
        let line = line + text.as_bytes().iter().skip(byte).take_while(|&&byte| byte == b'\n').count();
        let unquote =
            |cell: &str| cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell).to_owned();
        let mut cells: Vec<String> = record.iter().map(str::trim).map(unquote).collect();
        if cells.iter().any(|cell| cell.contains('\n')) && text.matches('"').count() % 2 == 1 {
            return Err(Error::at_line(line, "a quote is never closed"));
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        rows.push(Row::new(line, cells));
    }
    Ok(rows)
}
