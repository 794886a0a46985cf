//! Text decoding, and the instance and result files.

mod instance;
pub(crate) mod json;
mod result;
mod text;
mod workbook;

pub use json::Meta;
pub use result::{Claim, ResultFile};
pub use text::{MAX_FILE_BYTES, Text};
