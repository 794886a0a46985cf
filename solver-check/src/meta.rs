//! A user's own data, which is kept and never read.

use crate::Error;
use crate::error::Result;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::value::RawValue;

/// Free-form JSON, kept digit for digit.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Meta(Box<RawValue>);

impl PartialEq for Meta {
    fn eq(&self, other: &Self) -> bool {
        self.as_json() == other.as_json()
    }
}

impl Meta {
    /// Takes any JSON value.
    pub fn from_json(text: &str) -> Result<Self> {
        serde_json::from_str(text).map_err(|error| Error::input("meta", error.to_string()))
    }

    /// The value as JSON on one line.
    pub fn as_json(&self) -> &str {
        self.0.get()
    }
}

impl<'de> Deserialize<'de> for Meta {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        // A JSON string holds no raw line break, so joining lines changes only the layout.
        let one_line: String = raw.get().split(['\n', '\r']).map(str::trim_ascii).collect();
        RawValue::from_string(one_line).map(Meta).map_err(de::Error::custom)
    }
}
