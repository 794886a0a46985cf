//! The limit on the size of a file.

use solver_check::Error;
use solver_check::internal::Result;
use std::io::Read;

/// The largest file that is read whole.
pub const MAX_FILE_BYTES: u64 = 512 << 20;

pub(super) fn check(bytes: u64) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::input("size", format!("the file exceeds the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

pub(super) fn read_capped(source: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    check(bytes.len() as u64).map(|()| bytes)
}
