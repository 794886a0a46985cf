//! Output files, each written whole or not at all.

use anyhow::{Context, Result, bail};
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
    // A device or a pipe cannot be replaced.
    if is_special(path) {
        return fill(&File::create(path).with_context(failed)?);
    }
    let (staged, target) = (stage(path)?, path.canonicalize().unwrap_or_else(|_| path.into()));
    let filled = fill(staged.as_file())?;
    // A network file system may report a full disk only now.
    staged.as_file().sync_all().with_context(failed)?;
    staged.persist(target).map_err(|error| error.error).with_context(failed)?;
    Ok(filled)
}

pub fn cannot_write(path: &Path) -> String {
    format!("{}: cannot write", path.display())
}

fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| !file.is_file()) || path.starts_with("/dev/stdout") || path.starts_with("/dev/fd")
}

/// An empty file in the folder in which `path` really is, with the permissions that it has or would get.
fn stage(path: &Path) -> Result<NamedTempFile> {
    let (target, mut builder) = (path.canonicalize().unwrap_or_else(|_| path.into()), tempfile::Builder::new());
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    // The error of `tempfile` would name its own file.
    let staged = builder.tempfile_in(folder_of(&target)).map_err(|error| std::io::Error::from(error.kind()));
    let staged = staged.with_context(|| cannot_write(path))?;
    if let Ok(old) = target.metadata() {
        File::options().append(true).open(&target).with_context(|| cannot_write(path))?;
        staged.as_file().set_permissions(old.permissions()).with_context(|| cannot_write(path))?;
    }
    Ok(staged)
}

/// Fails if writing to `path` would destroy something, or cannot work.
pub fn check_free(path: &Path, force: bool) -> Result<()> {
    if !force && path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0) {
        bail!("{}: it exists already; --force overwrites it", path.display());
    }
    if !folder_of(path).is_dir() {
        bail!("{}: its folder does not exist", cannot_write(path));
    }
    if path.is_dir() {
        bail!("{}: it is a folder", cannot_write(path));
    }
    if is_special(path) { Ok(()) } else { stage(path).map(drop) }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails if `output` names one of `others`, even with --force.
pub fn check_distinct<'a>(output: &Path, others: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    let resolved = |path: &Path| {
        path.canonicalize().ok().or_else(|| Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?)))
    };
    if others.into_iter().any(|other| resolved(other).is_some() && resolved(other) == resolved(output)) {
        bail!("{}: this command also uses that file for something else", output.display());
    }
    Ok(())
}

/// An earlier run's proof must not pass for this one's. Any other file is left alone.
pub fn remove_stale_proof(path: &Path) -> Result<()> {
    let mut start = [0; 9];
    let read = |file| std::io::Read::read_exact(&mut flate2::read::GzDecoder::new(file), &mut start);
    if !is_special(path) && File::open(path).and_then(read).is_ok() && start == *b"{\"proof\":" {
        std::fs::remove_file(path).with_context(|| format!("{}: cannot remove the earlier proof", path.display()))?;
    }
    Ok(())
}
