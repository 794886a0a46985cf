//! Settles the unit of traffic or of lengths, from the user's word, a column's name, and what titles and comments say.

use super::hints::{Hints, Unit};
use super::table::columns::{SLOTS, WAVELENGTHS, names_one_of};
use super::table::row::Remark;
use crate::network::traffic::{Request, Size, gbps_in};
use crate::network::{NodeKey, Traffic};
use crate::notes::{Notes, quoted};
use solver_check::internal::{Result, setting, whole_float};
use solver_check::{Error, MAX_DEMANDS, Message, message};

/// A word of a remark that names a unit.
struct Mention<'a, U> {
    remark: &'a Remark,
    word: String,
    unit: U,
    /// As in "320 slots on each fibre", which need not speak of the values.
    follows_a_number: bool,
}

fn mentions<U>(remarks: &[Remark], unit_of: impl Fn(&str, &str) -> Option<U>) -> Vec<Mention<'_, U>> {
    let mut found = Vec::new();
    for remark in remarks {
        let mut before = "";
        for word in remark.text.split(|c: char| c.is_whitespace() || "#,;:|()[]=_\"'".contains(c)) {
            let word = word.trim_end_matches('.');
            if let Some(unit) = unit_of(before, word) {
                let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
                let is_year = before.len() == 4 && (before.starts_with("19") || before.starts_with("20"));
                let follows_a_number = is_number(word) || (is_number(before) && !is_year) || before == "GHz";
                found.push(Mention { remark, word: word.into(), unit, follows_a_number });
            }
            if !word.is_empty() {
                before = word;
            }
        }
    }
    found
}

/// What a value of traffic stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    /// So many Gb/s.
    Rate(f64),
    Slots,
    Wavelengths,
}

impl From<Unit> for Measure {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Slots => Self::Slots,
            Unit::Wavelengths => Self::Wavelengths,
            rate => Self::Rate(gbps_in(rate.name()).expect("the other units are bit rates")),
        }
    }
}

/// The measure of a file's traffic, and how that was settled, in words.
pub(super) struct Sizing {
    measure: Measure,
    words: Message,
}

impl Sizing {
    /// `stated` is what the file's own structure says, with the words for that. A remark is weaker: it settles a bit
    /// rate, but it takes the user to say that values count slots or wavelengths.
    pub fn settle(
        hints: &Hints,
        stated: Option<(Measure, Message)>,
        remarks: &[Remark],
        notes: &mut Notes,
    ) -> Result<Self> {
        if let Some(unit) = hints.unit {
            return Ok(Self { measure: unit.into(), words: message!("{}, as {} says", unit.name(), setting("unit")) });
        }
        let mentions = mentions(remarks, |_, word| measure_named(word));
        let speaking: Vec<_> = mentions.iter().filter(|mention| !mention.follows_a_number).collect();
        let first_rate = speaking.iter().find(|mention| matches!(mention.unit, Some(Measure::Rate(_))));
        let (measure, words) = match (stated, first_rate, speaking.first()) {
            (Some(stated), ..) => stated,
            (None, None, None) => (
                Measure::Rate(1.0),
                message!(
                    "the file names no unit, so values are taken as Gb/s (see {} and {})",
                    setting("unit"),
                    setting("scale")
                ),
            ),
            (None, Some(&&Mention { remark, ref word, unit: Some(rate), .. }), _) => {
                let is_other_rate =
                    |other: &&&Mention<_>| matches!(other.unit, Some(own @ Measure::Rate(_)) if own != rate);
                if let Some(other) = speaking.iter().find(is_other_rate) {
                    let cause = message!(
                        "the file speaks of {word} and of {}: say which the values are with {}",
                        other.word.as_str(),
                        setting("unit")
                    );
                    return Err(Error::at_line(other.remark.line, cause));
                }
                let words = format!("{word}, as line {} says", remark.line);
                if rate != Measure::Rate(1.0) {
                    notes.warn(message!("the values are taken as {words} (see {})", setting("unit")));
                }
                (rate, words.into())
            }
            (None, _, other) => {
                let Mention { remark, word, .. } = other.expect("some remark speaks of a unit");
                let advice = message!(
                    "say what the values count with {}, {} or {}",
                    setting("unit").word("slots"),
                    setting("unit").word("wavelengths"),
                    setting("unit").word("gbps")
                );
                return Err(Error::at_line(
                    remark.line,
                    message!("this line speaks of {word:?}, but no column does: {}", advice),
                ));
            }
        };
        if let Some(other) = mentions.iter().find(|mention| mention.unit != Some(measure) || mention.follows_a_number) {
            let line = other.remark.line;
            let text = quoted(other.remark.text.trim());
            let word = &other.word;
            notes.warn(message!("line {line} speaks of {word:?}, which is not used (see {}): {text}", setting("unit")));
        }
        Ok(Self { measure, words })
    }

    pub fn size(&self, value: f64) -> std::result::Result<Size, Message> {
        match self.measure {
            Measure::Rate(gbps) => Ok(Size::Gbps(value * gbps)),
            _ => whole_float(value).map(Size::Slots).ok_or_else(|| {
                message!(
                    "the value is {value}, but it counts {}, so a whole number from 0 is needed",
                    self.words.clone()
                )
            }),
        }
    }

    /// The traffic of `requests`, whose sizes came from [`size`](Self::size).
    pub fn traffic(self, mut requests: Vec<Request>, node_key: Option<NodeKey>) -> Result<Traffic> {
        if self.measure != Measure::Wavelengths {
            return Ok(Traffic::new(requests, node_key, self.words));
        }
        for request in std::mem::take(&mut requests) {
            let Size::Slots(count) = request.size else { unreachable!("wavelengths are whole") };
            if count > (MAX_DEMANDS - requests.len()) as u64 {
                let place = request.place.unwrap_or_default();
                return Err(Error::input(place, format!("the wavelengths exceed the limit of {MAX_DEMANDS} demands")));
            }
            for number in 1..=count {
                let id = request.id.as_ref().map(|id| format!("{id}.{number}"));
                let routes = request.routes.iter().map(|(route, _)| (route.clone(), None)).collect();
                requests.push(Request { id, size: Size::Slots(1), routes, ..request.clone() });
            }
        }
        Ok(Traffic::new(requests, node_key, message!("{}; each is a demand of one slot", self.words)))
    }
}

/// The inner `None` is a unit of traffic that is not read.
fn measure_named(word: &str) -> Option<Option<Measure>> {
    let lower = word.to_lowercase();
    if let Some(gbps) = gbps_in(word).filter(|_| !["bits", "bs"].contains(&lower.as_str())) {
        Some(Some(Measure::Rate(gbps)))
    } else if names_one_of(word, &[SLOTS]) {
        Some(Some(Measure::Slots))
    } else if names_one_of(word, &[WAVELENGTHS]) || lower == "wavelength" {
        Some(Some(Measure::Wavelengths))
    } else {
        ["erlang", "erlangs", "ghz", "channels", "odu", "packets"].contains(&lower.as_str()).then_some(None)
    }
}

/// The km in one unit of a file's lengths. `stated` is what the name of their column or attribute says.
pub(super) fn km_factor(hints: &Hints, stated: Option<f64>, remarks: &[Remark], notes: &mut Notes) -> Result<f64> {
    if let Some(unit) = hints.length_unit {
        return Ok(unit.km());
    }
    let mentions = mentions(remarks, |before, word| match word.to_lowercase().as_str() {
        "km" | "kilometres" | "kilometers" => Some(1.0),
        "miles" | "mile" => Some(1.609_344),
        "metres" | "meters" => Some(0.001),
        "m" if ["in", "length", "distance"].iter().any(|known| before.to_lowercase().starts_with(known)) => Some(0.001),
        _ => None,
    });
    let factor = stated.unwrap_or(1.0);
    let Some(Mention { remark, word, follows_a_number, .. }) = mentions.iter().find(|mention| mention.unit != factor)
    else {
        return Ok(factor);
    };
    if stated.is_none() && !follows_a_number && mentions.iter().all(|mention| mention.unit != factor) {
        let cause = message!(
            "this line speaks of {word:?}, but no column does: say what the lengths are with {}",
            setting("length-unit")
        );
        return Err(Error::at_line(remark.line, cause));
    }
    notes.warn(message!(
        "line {} speaks of {word:?}, which is not used (see {})",
        remark.line.to_string(),
        setting("length-unit")
    ));
    Ok(factor)
}
