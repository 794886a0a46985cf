//! One tree for XML, GML, JSON and SNDlib's text, so that formats of one meaning share a reader.

use crate::notes::{Notes, Stake, not_used, quoted};
use serde::de::{self, DeserializeSeed};
use solver_check::internal::Result;
use solver_check::{Error, Message};
use std::fmt;

/// The deepest nesting that is read.
pub(super) const MAX_DEPTH: usize = 64;

/// An XML attribute is a child like any other; a JSON array is its items under one name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub place: String,
    pub text: String,
    pub children: Vec<Element>,
    /// A JSON null. A look-up by name does not see it.
    pub null: bool,
}

impl Element {
    pub fn new(name: &str, line: usize, text: &str) -> Self {
        Self { name: name.into(), place: format!("line {line}"), text: text.into(), ..Self::default() }
    }

    pub fn error(&self, cause: impl Into<Message>) -> Error {
        Error::input(&self.place, cause)
    }

    pub fn all<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.children.iter().filter(move |child| !child.null && child.name.eq_ignore_ascii_case(name))
    }

    pub fn get(&self, name: &str) -> Option<&Element> {
        self.all(name).next()
    }

    pub fn need(&self, name: &str) -> Result<&Element> {
        self.get(name).ok_or_else(|| self.error(format!("{:?} has no {name:?}", self.name)))
    }

    /// The text of the first of `names` that has one.
    pub fn text_of(&self, names: &[&str]) -> Option<&str> {
        names.iter().filter_map(|name| self.get(name)).map(|child| child.text.trim()).find(|text| !text.is_empty())
    }

    pub fn need_text(&self, name: &str) -> Result<&str> {
        self.text_of(&[name]).ok_or_else(|| self.error(format!("{:?} has no {name:?}", self.name)))
    }

    pub fn number(&self) -> Result<f64> {
        let text = self.text.trim();
        text.parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
            .ok_or_else(|| self.error(format!("{:?} is {text:?}, which is not a number", self.name)))
    }

    /// The number in the first of `names` that is there, and neither empty nor NaN, which stands for a missing one.
    pub fn number_of(&self, names: &[&str]) -> Result<Option<f64>> {
        names
            .iter()
            .filter_map(|name| self.get(name))
            .find(|child| !["", "nan", "none"].contains(&child.text.trim().to_lowercase().as_str()))
            .map(Self::number)
            .transpose()
    }
}

/// Notes the names of the children of `parents` that are not among `used`. Those that hold a number have `stake`, and
/// the others are harmless.
pub(super) fn note_unused<'a>(
    kind: &str,
    parents: impl Iterator<Item = &'a Element>,
    used: &[&str],
    stake: Stake,
    notes: &mut Notes,
) {
    let mut holds_number = std::collections::BTreeMap::<&str, bool>::new();
    for child in parents.flat_map(|parent| &parent.children).filter(|child| !child.null) {
        let is_empty = child.text.trim().is_empty() && child.children.is_empty();
        if !is_empty && !used.iter().any(|name| child.name.eq_ignore_ascii_case(name)) {
            *holds_number.entry(&child.name).or_default() |= stake == Stake::MayMatter && child.number().is_ok();
        }
    }
    for (stake, is_number) in [(stake, true), (Stake::Harmless, false)] {
        let names = holds_number.iter().filter(|&(_, &holds)| holds == is_number).map(|(name, _)| quoted(name));
        not_used(notes, stake, kind, names);
    }
}

/// The open elements of a parser, root first.
pub(super) struct Stack {
    parents: Vec<Element>,
    pub top: Element,
}

impl Stack {
    pub fn new() -> Self {
        Self { parents: Vec::new(), top: Element::new("the file", 1, "") }
    }

    pub fn open(&mut self, element: Element) -> Result<()> {
        if self.parents.len() == MAX_DEPTH {
            return Err(element.error(format!("nesting exceeds the limit of {MAX_DEPTH} levels")));
        }
        self.parents.push(std::mem::replace(&mut self.top, element));
        Ok(())
    }

    pub fn close(&mut self, line: usize) -> Result<()> {
        let parent =
            self.parents.pop().ok_or_else(|| Error::at_line(line, "this closes something that is not open"))?;
        let child = std::mem::replace(&mut self.top, parent);
        self.top.children.push(child);
        Ok(())
    }

    pub fn finish(self) -> Result<Element> {
        if self.parents.is_empty() {
            Ok(self.top)
        } else {
            Err(self.top.error(format!("{:?} is never closed: the file may be cut short", self.top.name)))
        }
    }
}

pub(super) fn from_json(text: &str) -> Result<Element> {
    let mut holder = Vec::new();
    let mut reader = serde_json::Deserializer::from_str(text);
    let seed = JsonValue { name: "the file", place: String::new(), depth: 0, siblings: &mut holder };
    seed.deserialize(&mut reader)
        .and_then(|()| reader.end())
        .map_err(|error| Error::at_line(error.line(), format!("broken JSON: {error}")))?;
    match <[Element; 1]>::try_from(holder) {
        Ok([root]) => Ok(Element { place: "top level".into(), ..root }),
        Err(_) => Err(Error::at_line(1, "a JSON object is needed")),
    }
}

/// Appends one JSON value to `siblings`. Reading it as a stream keeps repeated keys.
struct JsonValue<'a> {
    name: &'a str,
    place: String,
    depth: usize,
    siblings: &'a mut Vec<Element>,
}

impl JsonValue<'_> {
    fn push<E>(self, text: impl ToString, children: Vec<Element>) -> std::result::Result<(), E> {
        let name = self.name.into();
        let text = text.to_string();
        self.siblings.push(Element { name, place: self.place, text, children, null: false });
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for JsonValue<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> std::result::Result<(), D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(de::Error::custom(format!("nesting exceeds the limit of {MAX_DEPTH} levels")));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for JsonValue<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }
    fn visit_unit<E>(self) -> std::result::Result<(), E> {
        self.siblings.push(Element { place: self.place, null: true, ..Element::new(self.name, 0, "null") });
        Ok(())
    }
    fn visit_bool<E>(self, value: bool) -> std::result::Result<(), E> {
        self.push(value, Vec::new())
    }
    fn visit_i64<E>(self, value: i64) -> std::result::Result<(), E> {
        self.push(value, Vec::new())
    }
    fn visit_u64<E>(self, value: u64) -> std::result::Result<(), E> {
        self.push(value, Vec::new())
    }
    fn visit_f64<E>(self, value: f64) -> std::result::Result<(), E> {
        self.push(value, Vec::new())
    }
    fn visit_str<E>(self, value: &str) -> std::result::Result<(), E> {
        self.push(value, Vec::new())
    }

    fn visit_seq<A: de::SeqAccess<'de>>(self, mut items: A) -> std::result::Result<(), A::Error> {
        for index in 0.. {
            let item = JsonValue {
                name: self.name,
                place: format!("{}[{index}]", self.place),
                depth: self.depth + 1,
                siblings: self.siblings,
            };
            if items.next_element_seed(item)?.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: de::MapAccess<'de>>(self, mut entries: A) -> std::result::Result<(), A::Error> {
        let mut children = Vec::new();
        while let Some(key) = entries.next_key::<String>()? {
            // A long key would be copied into the place of everything under it.
            let short: String = key.chars().take(40).collect();
            let place = if self.depth == 0 { short } else { format!("{}.{short}", self.place) };
            entries.next_value_seed(JsonValue { name: &key, place, depth: self.depth + 1, siblings: &mut children })?;
        }
        self.push("", children)
    }
}

/// How the name starts in which GNPy 3 wraps a file.
pub(super) const GNPY_MODULE: &str = "gnpy-";

/// A file of GNPy, without the modules that are wrapped around its parts.
pub(super) fn from_gnpy_json(text: &str) -> Result<Element> {
    fn unwrapped(element: Element) -> Vec<Element> {
        if element.name.starts_with(GNPY_MODULE) {
            element.children.into_iter().flat_map(unwrapped).collect()
        } else {
            vec![element]
        }
    }
    let root = from_json(text)?;
    Ok(Element { children: root.children.into_iter().flat_map(unwrapped).collect(), ..root })
}
