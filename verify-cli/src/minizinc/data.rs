//! Writes MiniZinc's assignments.

use std::fmt::{Display, Write};

/// A line of an array ends once it is this long.
const LINE_LENGTH: usize = 100;

#[derive(Default)]
pub(super) struct Data(pub String);

impl Data {
    pub fn value(&mut self, name: &str, value: impl Display) {
        self.0 += &format!("{name} = {value};\n");
    }

    /// An index set of `count` members, which begins a paragraph.
    pub fn indices(&mut self, name: &str, count: usize) {
        self.0.push('\n');
        self.value(name, format!("1..{count}"));
    }

    pub fn array(&mut self, name: &str, values: impl IntoIterator<Item: Display>) {
        let mut text = String::from("[");
        let mut line_start = 0;
        for (index, value) in values.into_iter().enumerate() {
            if text.len() - line_start > LINE_LENGTH {
                text += ",\n    ";
                line_start = text.len();
            } else if index > 0 {
                text += ", ";
            }
            text += &value.to_string();
        }
        self.value(name, text + "]");
    }
}

/// A set of indices that count from 0 here, and from 1 in MiniZinc.
pub(super) fn set(indices: &[usize]) -> String {
    format!("{{{}}}", Vec::from_iter(indices.iter().map(|index| (index + 1).to_string())).join(", "))
}

/// A string that prints as this piece of JSON. It is in ASCII, and MiniZinc finds nothing in it to evaluate.
pub(super) fn json_string(json: &str) -> String {
    let mut text = String::from('"');
    for unit in json.encode_utf16() {
        match u8::try_from(unit).map(char::from) {
            Ok(letter @ ('"' | '\\')) => text.extend(['\\', letter]),
            Ok(letter @ ' '..='~') => text.push(letter),
            _ => write!(text, "\\\\u{unit:04x}").expect("a string takes any text"),
        }
    }
    text + "\""
}
