//! What the user says outright about a file, so that nothing about it needs to be inferred.

use super::Format;
use serde::{Deserialize, Serialize};
use solver_check::Setting;
use solver_check::internal::setting;

/// How the cells of a table are laid out. In each layout, titles and counts may stand above the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Layout {
    /// A link or a demand on each row, with no header.
    List,
    /// The same under a row that names the columns.
    HeadedList,
    /// A row and a column for each node, with no labels.
    Matrix,
    /// A matrix with labels above it and beside it.
    LabelledMatrix,
    /// A matrix with labels above it only.
    TopLabelledMatrix,
}

impl Layout {
    /// Each layout.
    pub const ALL: &[Self] =
        &[Self::List, Self::HeadedList, Self::Matrix, Self::LabelledMatrix, Self::TopLabelledMatrix];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::List => "list",
            Self::HeadedList => "headed-list",
            Self::Matrix => "matrix",
            Self::LabelledMatrix => "labelled-matrix",
            Self::TopLabelledMatrix => "top-labelled-matrix",
        }
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::List => "a list without a header",
            Self::HeadedList => "a list with a header",
            Self::Matrix => "a matrix without labels",
            Self::LabelledMatrix => "a matrix with labels above and beside",
            Self::TopLabelledMatrix => "a matrix with labels above",
        }
    }
}

/// What the values of traffic count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "the bit rates are as they are named")]
pub enum Unit {
    Bps,
    Kbps,
    Mbps,
    Gbps,
    Tbps,
    /// Adjacent slots of one demand.
    Slots,
    /// So many demands of one slot each, which need not be adjacent.
    Wavelengths,
}

impl Unit {
    /// Each unit.
    pub const ALL: &[Self] =
        &[Self::Bps, Self::Kbps, Self::Mbps, Self::Gbps, Self::Tbps, Self::Slots, Self::Wavelengths];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bps => "bps",
            Self::Kbps => "kbps",
            Self::Mbps => "mbps",
            Self::Gbps => "gbps",
            Self::Tbps => "tbps",
            Self::Slots => "slots",
            Self::Wavelengths => "wavelengths",
        }
    }
}

/// What the lengths of links count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LengthUnit {
    /// Kilometres.
    Km,
    /// Metres.
    M,
    /// Statute miles.
    Mi,
}

impl LengthUnit {
    pub(super) fn km(self) -> f64 {
        match self {
            Self::Km => 1.0,
            Self::M => 0.001,
            Self::Mi => 1.609_344,
        }
    }
}

/// What the user says about a file. The reader works out from the file's content whatever is not set here.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Hints {
    /// The layout of a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layout: Option<Layout>,
    /// The names of a list's columns, in place of its header or where it has none. `-` is a column to pass over.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub columns: Vec<String>,
    /// The unit of the traffic, whatever the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<Unit>,
    /// The column or attribute that holds the lengths of links, or `coordinates`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<String>,
    /// The unit of those lengths, whatever the file says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length_unit: Option<LengthUnit>,
    /// The number that tables give the lowest slot, if that is not 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count_from: Option<u64>,
    /// The frequency in THz at which the lowest slot begins, if that is not 191.3.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid_start: Option<f64>,
}

/// Everything that decides how a text is read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expected {
    /// What the text should hold.
    pub role: Role,
    /// The format of the text. With `None`, the reader detects the format from the content.
    pub format: Option<Format>,
    /// What the user says about the text's layout, columns and units.
    pub hints: Hints,
    /// The latest version of an instance file that the caller understands; 1 at first.
    pub newest: u64,
}

impl Expected {
    /// A text of which only the role is known.
    pub fn new(role: Role) -> Self {
        Self { role, format: None, hints: Hints::default(), newest: 1 }
    }

    /// The setting that states this file's layout.
    pub(super) fn layout_setting(&self) -> Setting {
        if self.role == Role::Demands { setting("demands-layout") } else { setting("layout") }
    }

    /// The setting that names this file's columns.
    pub(super) fn columns_setting(&self) -> Setting {
        if self.role == Role::Demands { setting("demands-columns") } else { setting("columns") }
    }
}

/// What a file is expected to hold. It settles what a table without a header means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A network or an instance.
    Network,
    /// Demands.
    Demands,
    /// A network whose demands come from elsewhere. A list is then one of links, whatever its columns.
    Links,
}
