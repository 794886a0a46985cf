//! Strict JSON reading, with errors that name the path and the line.

use crate::Error;
use crate::error::Result;
use crate::numbers::whole_float;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeOwned};
use serde::{Deserialize, Deserializer};
use std::fmt;
use std::marker::PhantomData;

/// Reads one JSON object.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    serde_json::from_str::<Object<T>>(text).map(|object| object.0).map_err(|error| {
        // Tracking the path is slow, so only a file that fails pays for it.
        let tracked = serde_path_to_error::deserialize::<_, Object<T>>(&mut serde_json::Deserializer::from_str(text));
        let path = tracked.err().map(|error| error.path().to_string()).filter(|path| path != "." && path != "?");
        let position = format!("line {} column {}", error.line(), error.column());
        let message = error.to_string();
        let cause = message.strip_suffix(&format!(" at {position}")).unwrap_or(&message);
        let cause = if error.is_data() { cause.replace(" field `", " key `") } else { format!("broken JSON: {cause}") };
        Error::input(path.map_or(position.clone(), |path| format!("{path} ({position})")), cause)
    })
}

/// A struct that must be written as an object: serde would also fill it from an array.
pub(crate) struct Object<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        struct MapOnly<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> de::Visitor<'de> for MapOnly<T> {
            type Value = T;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a JSON object")
            }
            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> std::result::Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_map(MapOnly(PhantomData)).map(Object)
    }
}

/// A whole number from 0. `2.0` counts, since data frames write whole numbers so.
#[derive(Clone, Copy, Default)]
pub(crate) struct Whole(pub u64);

pub(crate) fn whole(number: &serde_json::Number) -> Option<u64> {
    number.as_u64().or_else(|| whole_float(number.as_f64()?))
}

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let number = serde_json::Number::deserialize(deserializer)?;
        whole(&number).map(Whole).ok_or_else(|| {
            de::Error::custom(match number.as_f64() {
                Some(value) if value < 0.0 => format!("{number} is negative, but a whole number from 0 is needed"),
                Some(value) if value.fract() != 0.0 => format!("{number} is fractional, but a whole number is needed"),
                _ => format!("{number} is too large: it overflows the limit of {}", crate::MAX_SLOTS),
            })
        })
    }
}
