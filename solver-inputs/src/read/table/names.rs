//! Names, and lists of names, in the cells of a table. Whatever is written here reads back the same.

use serde_json::Value;
use unicode_normalization::is_nfc;

/// What a spreadsheet takes for the start of a formula.
const FORMULA_MARKS: [char; 4] = ['=', '+', '-', '@'];

/// The cell for a name. An apostrophe keeps a spreadsheet from running it. A name that a table would not keep as it is,
/// such as one that ends in a space, follows the apostrophe as a string of JSON.
pub fn cell_of(name: &str) -> String {
    let is_taken_for_something_else = name.starts_with(['#', '\'', '"']) || is_word_for_totals(name);
    if name.is_empty() || name != name.trim() || is_taken_for_something_else || needs_escapes(name) {
        format!("'{}", in_ascii(&name.into()))
    } else if name.starts_with(FORMULA_MARKS) {
        format!("'{name}")
    } else {
        name.into()
    }
}

/// The name in a cell.
pub(crate) fn name_in(cell: &str) -> String {
    match cell.strip_prefix('\'') {
        Some(rest) if rest.starts_with(FORMULA_MARKS) => rest.into(),
        Some(rest) => serde_json::from_str(rest).unwrap_or_else(|_| cell.into()),
        None => cell.into(),
    }
}

/// The cell for a list of names: with spaces between them, or as JSON if a name could be taken apart.
pub fn cell_of_list(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    let joined = cell_of(&names.join(" "));
    let is_plain = !joined.starts_with("'\"") && names_in(&joined) == names;
    if is_plain { joined } else { in_ascii(&names.into()) }
}

/// Splits `a b`, `a|b`, `a;b`, `a -> b`, `a > b`, `['a', 'b']` or a list of JSON.
pub(crate) fn names_in(cell: &str) -> Vec<String> {
    let cell = name_in(cell);
    if let Ok(items) = serde_json::from_str::<Vec<Value>>(&cell) {
        return items.iter().map(|item| item.as_str().map_or_else(|| item.to_string(), String::from)).collect();
    }
    let inside = |(open, close)| cell.strip_prefix(open)?.strip_suffix(close);
    let list = [('[', ']'), ('(', ')')].into_iter().find_map(inside).unwrap_or(&cell);
    let separator = ["|", ";", ",", "->", "→", " > ", " - ", " ", "\u{a0}"]
        .into_iter()
        .find(|mark| list.contains(mark))
        .unwrap_or(" ");
    let names = list.split(separator).map(|name| without_numpy(name.trim()).trim_matches(['\'', '"']));
    names.filter(|name| !name.is_empty()).map(Into::into).collect()
}

/// NumPy prints a list's number as `np.int64(7)`.
fn without_numpy(name: &str) -> &str {
    let inside = || name.strip_prefix("np.")?.split_once('(')?.1.strip_suffix(')');
    inside().unwrap_or(name)
}

/// Like [`names_in`]. A path has two nodes or more, so one word is split at its hyphens or arrows.
pub(crate) fn nodes_in(cell: &str) -> Vec<String> {
    match &names_in(cell)[..] {
        [joined] => joined.split(if joined.contains('>') { '>' } else { '-' }).map(Into::into).collect(),
        nodes => nodes.to_vec(),
    }
}

pub(super) fn is_word_for_totals(cell: &str) -> bool {
    ["total", "totals", "sum"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Reading a file joins accents to their letters, and changes line ends.
fn needs_escapes(name: &str) -> bool {
    !is_nfc(name) || name.contains(|c: char| c.is_control() || c == '\u{feff}')
}

/// JSON, in which all but plain ASCII is escaped if some of it would not survive.
fn in_ascii(value: &Value) -> String {
    let json = value.to_string();
    if !needs_escapes(&json) {
        return json;
    }
    let escaped = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ ..0x7f) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escaped).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_names_are_written_plainly_and_formulas_are_not() {
        assert_eq!(["Zürich", "New York", "=1+1", " a"].map(cell_of), ["Zürich", "New York", "'=1+1", "'\" a\""]);
        assert_eq!(cell_of_list(&["Bern-Zurich", "Basel-Zurich"]), "Bern-Zurich Basel-Zurich");
        assert_eq!(cell_of_list(&["@a", "b"]), "'@a b");
        assert_eq!(cell_of_list(&["New York", "b"]), r#"["New York","b"]"#);
    }

    #[test]
    fn a_path_may_be_written_in_each_usual_way() {
        for cell in [
            "a b",
            "a-b",
            "a>b",
            "a -> b",
            "a|b",
            "['a', 'b']",
            r#"["a","b"]"#,
            "(a, b)",
            "a → b",
            "a - b",
            "[np.str_('a'), np.str_('b')]",
        ] {
            assert_eq!(nodes_in(cell), ["a", "b"], "{cell}");
        }
    }
}
