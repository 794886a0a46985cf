//! Names of demands, links and nodes.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;
use std::hash::{Hash, Hasher};

/// The id of a demand or the name of a link or node: a string or an integer.
///
/// `7` and `"7"` are the same name. Each is written back as it was first given.
#[derive(Clone, Debug)]
pub struct Name {
    text: Box<str>,
    integer: bool,
}

impl Name {
    /// The name as text.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub(crate) fn spell_like(&mut self, other: &Self) {
        self.integer = other.integer;
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self { text: text.into(), integer: false }
    }
}

impl From<String> for Name {
    fn from(text: String) -> Self {
        Self { text: text.into(), integer: false }
    }
}

/// Control characters are escaped, so that a name cannot drive a terminal.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.text.contains(char::is_control) {
            f.pad(&self.text.escape_debug().to_string())
        } else {
            f.pad(&self.text)
        }
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // A flattened field, such as a weight's resource, cannot be written with an `i128` in it.
        match (self.text.parse::<u64>(), self.text.parse::<i64>()) {
            (Ok(number), _) if self.integer => serializer.serialize_u64(number),
            (_, Ok(number)) if self.integer => serializer.serialize_i64(number),
            _ => serializer.serialize_str(&self.text),
        }
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct StringOrInteger;
        impl de::Visitor<'_> for StringOrInteger {
            type Value = Name;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a string or an integer")
            }
            fn visit_str<E>(self, text: &str) -> Result<Name, E> {
                Ok(text.into())
            }
            fn visit_u64<E>(self, number: u64) -> Result<Name, E> {
                Ok(Name { text: number.to_string().into(), integer: true })
            }
            // Data frames write whole numbers as floats.
            fn visit_f64<E: de::Error>(self, number: f64) -> Result<Name, E> {
                let whole = crate::numbers::whole_float(number);
                self.visit_u64(whole.ok_or_else(|| E::invalid_type(de::Unexpected::Float(number), &Self))?)
            }
            fn visit_i64<E>(self, number: i64) -> Result<Name, E> {
                Ok(Name { text: number.to_string().into(), integer: true })
            }
        }
        deserializer.deserialize_any(StringOrInteger)
    }
}
