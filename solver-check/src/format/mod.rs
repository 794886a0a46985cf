//! The instance file and the result file.

mod claim;
mod instance;
pub(crate) mod json;
mod result;

pub use claim::Claim;
pub use instance::INSTANCE_VERSION;

pub use result::ResultFile;
