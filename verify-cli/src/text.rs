//! Text for people and for files, in which a user's words stay words.

/// Escapes control characters, which could drive a terminal and are not allowed in XML.
pub fn printable(text: &str) -> String {
    let unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if unfit(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

/// Text for HTML or SVG, in an element or an attribute.
pub fn markup(text: &str) -> String {
    html_escape::encode_quoted_attribute(&printable(text)).into_owned()
}

/// Text for a CSV cell. A leading apostrophe keeps a spreadsheet from running it as a formula.
pub fn csv_text(text: &str) -> String {
    let formula = text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula { format!("'{text}") } else { text.into() }
}

/// A number, or nothing.
pub fn optional(value: Option<impl ToString>) -> String {
    value.map_or(String::new(), |value| value.to_string())
}

/// Three significant digits and a unit, as in "14.2 µs".
pub fn duration(seconds: f64) -> String {
    let (value, unit) = match seconds {
        0.0 | 0.999_5.. => (seconds, "s"),
        0.000_999_5.. => (seconds * 1e3, "ms"),
        _ => (seconds * 1e6, "µs"),
    };
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$} {unit}")
}

/// The first few of `items`, and how many more there are.
pub fn listed(items: impl ExactSizeIterator<Item = String>, between: &str) -> String {
    const SHOWN: usize = 12;
    let more = items.len().checked_sub(SHOWN).filter(|&more| more > 0).map(|more| format!("({more} more)"));
    items.take(SHOWN).chain(more).collect::<Vec<_>>().join(between)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_have_units() {
        let shown = [0.000_013_8, 0.000_999_6, 0.25, 9.996, 1234.5].map(duration);
        assert_eq!(shown, ["13.8 µs", "1.00 ms", "250 ms", "10.0 s", "1234 s"]);
    }
}
