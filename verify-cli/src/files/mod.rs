//! Output files. Each is written whole or not at all, and none takes the place of something else unasked.

mod destination;
mod replacing;

pub use destination::Destination;
pub use replacing::{Kind, check_distinct, check_free, check_replaceable, remove_stale_proof};

use anyhow::{Context, Result};
use destination::folder_of;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use tempfile::NamedTempFile;

pub fn write_file(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| file.write_all(content.as_ref()).with_context(|| cannot_write(path)))
}

/// Lets `fill` write beside `path`, and puts that in its place only if all went well.
pub fn write_with<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let failed = || cannot_write(path);
    let fill = |file: &File| {
        let mut buffered = BufWriter::new(file);
        let filled = fill(&mut buffered)?;
        buffered.flush().with_context(failed).map(|()| filled)
    };
    let target = match Destination::of(path).with_context(failed)? {
        Destination::File(target) => target,
        stream => return fill(&stream.append().with_context(failed)?),
    };
    let staged = stage(&target).with_context(failed)?;
    let filled = fill(staged.as_file())?;
    // A network file system may report a full disk only now.
    staged.as_file().sync_all().with_context(failed)?;
    staged.persist(target).map_err(|error| error.error).with_context(failed)?;
    Ok(filled)
}

pub fn cannot_write(path: &Path) -> String {
    format!("{}: cannot write", path.display())
}

/// An empty file beside `target`, with the permissions that `target` has or would get.
fn stage(target: &Path) -> std::io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // The error of `tempfile` would name its own file.
    let staged = builder.tempfile_in(folder_of(target)).map_err(|error| std::io::Error::from(error.kind()))?;
    if let Ok(old) = target.metadata() {
        File::options().append(true).open(target)?;
        staged.as_file().set_permissions(old.permissions())?;
    }
    Ok(staged)
}
