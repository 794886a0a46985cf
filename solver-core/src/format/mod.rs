//! Text decoding, and the instance and result files.

mod claim;
mod instance;
pub(crate) mod json;
mod result;
mod text;
pub(crate) mod workbook;

pub use claim::Claim;
pub use instance::INSTANCE_VERSION;
pub use json::Meta;
pub use result::ResultFile;
pub use text::{MAX_FILE_BYTES, Text};
