//! The instance file and the result file.

mod claim;
mod entry;
mod instance;
pub(crate) mod json;
mod result;
mod version;

pub use claim::{Claim, Stated, StatedRow};
pub use version::INSTANCE_VERSION;

pub use result::ResultFile;
