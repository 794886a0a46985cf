//! What an output may replace.

use super::destination::{Destination, folder_of};
use super::{cannot_write, stage};
use anyhow::{Context, Result, bail, ensure};
use flate2::read::GzDecoder;
use solver_check::internal::setting;
use solver_check::message;
use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The bytes of a file from which its kind is told.
const HEAD_BYTES: u64 = 1 << 16;

/// Outputs that are cheap to make again, and so replace one of their own kind unasked.
#[derive(Clone, Copy)]
pub enum Kind {
    Proof,
    Picture,
    Result,
    Lightpaths,
}

impl Kind {
    fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::Picture => "picture",
            Self::Result => "result",
            Self::Lightpaths => "lightpath table that slotproof wrote",
        }
    }

    fn is_that_of(self, path: &Path) -> bool {
        let head = head_of(path);
        let text = String::from_utf8_lossy(&head);
        let text = text.trim_start_matches('\u{feff}').trim_start();
        match self {
            Self::Proof => text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with("\"proof\":")),
            Self::Picture => {
                let is_svg = text.starts_with("<svg") || (text.starts_with("<?xml") && text.contains("<svg"));
                is_svg || head.starts_with(b"%PDF") || head.starts_with(b"\x89PNG")
            }
            Self::Result => {
                solver_core::Claim::from_json(text).is_ok() || solver_inputs::Lightpaths::table_in(text).is_some()
            }
            Self::Lightpaths => crate::LightpathTable::is_start_of(text),
        }
    }
}

/// The start of a file, unpacked. What cannot be read is of no kind.
fn head_of(path: &Path) -> Vec<u8> {
    let mut plain = Vec::new();
    let mut unpacked = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut plain));
    let _ = GzDecoder::new(&plain[..]).take(HEAD_BYTES).read_to_end(&mut unpacked);
    if unpacked.is_empty() { plain } else { unpacked }
}

/// Fails if writing to `path` cannot work, or without `force` would replace anything.
pub fn check_free(path: &Path, force: bool) -> Result<()> {
    check(path, |_| {
        ensure!(
            force,
            message!("{}: it exists already; {} overwrites it", path.display().to_string(), setting("force").on())
        );
        Ok(())
    })
}

/// Like [`check_free`], but a file of the output's own kind may be replaced.  Check with [`check_distinct`] that
/// no input is, where one may be of that kind.
pub fn check_replaceable(path: &Path, kind: Kind, force: bool) -> Result<()> {
    check(path, |old| {
        let path = path.display();
        let name = kind.name();
        ensure!(
            force || kind.is_that_of(old),
            message!("{path}: it exists already, and is no {name}; {} overwrites it", setting("force").on())
        );
        Ok(())
    })
}

fn check(path: &Path, may_replace: impl FnOnce(&Path) -> Result<()>) -> Result<()> {
    let Destination::File(target) = Destination::of(path).with_context(|| cannot_write(path))? else { return Ok(()) };
    ensure!(folder_of(&target).is_dir(), "{}: its folder does not exist", cannot_write(path));
    ensure!(!target.is_dir(), "{}: it is a folder", cannot_write(path));
    if target.metadata().is_ok_and(|file| file.len() > 0) {
        may_replace(&target)?;
    }
    stage(&target).map(drop).with_context(|| cannot_write(path))
}

/// Fails if two outputs of one command are the same file, even with --force.
pub fn check_distinct(output: &Path, other: &Path) -> Result<()> {
    if Destination::of(output).is_ok_and(|own| Destination::of(other).is_ok_and(|other| own == other)) {
        bail!("{}: this command also uses that file for something else", output.display());
    }
    Ok(())
}

/// An earlier run's proof must not pass for this one's. Any other file is left alone.
pub fn remove_stale_proof(path: &Path) -> Result<()> {
    if let Ok(Destination::File(target)) = Destination::of(path)
        && Kind::Proof.is_that_of(&target)
    {
        std::fs::remove_file(target).with_context(|| format!("{}: cannot remove the earlier proof", path.display()))?;
    }
    Ok(())
}
