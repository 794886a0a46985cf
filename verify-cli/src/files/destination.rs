//! Where the path of an output really leads.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_SYMBOLIC_LINKS: usize = 40;

#[derive(Debug, PartialEq, Eq)]
pub enum Destination {
    /// A plain file, which need not exist yet. No symbolic link is left in its path.
    File(PathBuf),
    /// Whatever the shell has put behind these. It is added to, and never cut or replaced.
    StandardOutput,
    StandardError,
    /// A device, a pipe, or another open descriptor, which is likewise added to.
    Stream(PathBuf),
}

impl Destination {
    pub fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MAX_SYMBOLIC_LINKS {
            let (Ok(folder), Some(name)) = (folder_of(&path).canonicalize(), path.file_name()) else {
                return Ok(Self::File(path));
            };
            let resolved = folder.join(name);
            let holds_descriptors =
                folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"));
            if holds_descriptors {
                return Ok(match name.to_str() {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Stream(resolved),
                });
            }
            match resolved.read_link() {
                Ok(target) => path = folder.join(target),
                Err(_) if resolved.metadata().is_ok_and(|file| !file.is_file() && !file.is_dir()) => {
                    return Ok(Self::Stream(resolved));
                }
                Err(_) => return Ok(Self::File(resolved)),
            }
        }
        Err(io::Error::other("its symbolic links lead in a circle"))
    }

    pub fn is_file(&self) -> bool {
        matches!(self, Self::File(_))
    }

    /// Opens it so that writing adds to what is there.
    pub fn append(&self) -> io::Result<File> {
        match self {
            Self::File(path) | Self::Stream(path) => File::options().append(true).create(true).open(path),
            // Opened anew by name, it would have a position of its own, and printing would write over the output.
            Self::StandardOutput => duplicate(io::stdout()),
            Self::StandardError => duplicate(io::stderr()),
        }
    }

    /// Whether it is a plain file to which the shell also sends what is printed.
    pub fn is_printed_to(&self) -> bool {
        let Self::File(path) = self else { return false };
        let printed_to = duplicate(io::stdout()).and_then(same_file::Handle::from_file);
        printed_to.is_ok_and(|handle| same_file::Handle::from_path(path).is_ok_and(|own| own == handle))
    }
}

#[cfg(unix)]
fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

#[cfg(windows)]
fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    stream.as_handle().try_clone_to_owned().map(File::from)
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
