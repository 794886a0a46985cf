//! One part of a dataset or a comparison.

use serde::{Deserialize, Serialize};

/// One of N parts of a dataset or a comparison. It parses from `I/N`, and holds the items whose index equals I modulo
/// N. So I may count from 0 or from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) remainder: u64,
    pub(crate) count: u64,
}

/// The whole.
impl Default for Shard {
    fn default() -> Self {
        Self { remainder: 0, count: 1 }
    }
}

impl std::str::FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse::<u64>(), count.parse::<u64>())) {
            Some((Ok(index), Ok(count))) if count > 0 && index <= count => Ok(Self { remainder: index % count, count }),
            _ => Err("I/N is needed, with I from 0 to N-1 or from 1 to N".into()),
        }
    }
}

impl TryFrom<String> for Shard {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(Shard { remainder, count }: Shard) -> Self {
        format!("{remainder}/{count}")
    }
}

impl Shard {
    pub(crate) fn holds(self, index: u64) -> bool {
        index % self.count == self.remainder
    }

    /// How many of so many items it holds.
    pub(crate) fn len(self, items: u64) -> u64 {
        items.saturating_sub(self.remainder).div_ceil(self.count)
    }

    pub(crate) fn index(self, position: u64) -> u64 {
        position.saturating_mul(self.count).saturating_add(self.remainder)
    }
}
