//! A picture as SVG, and its file.

use super::frame::shortened;
use super::page::{Drawing, View};
use super::{Picture, network, render, spectrum};
use crate::Observer;
use crate::blocking::blocked_words;
use crate::files::{Kind, check_replaceable, write_file};
use anyhow::{Result, bail, ensure};
use solver_check::internal::setting;
use solver_check::message;
use solver_core::Objective;
use std::path::Path;

impl Picture<'_> {
    /// Writes PDF or PNG if the name ends so, and otherwise SVG.
    pub fn save(&self, path: &Path, drawing: &Drawing) -> Result<()> {
        self.save_noting(path, drawing, &())
    }

    /// Like [`save`](Self::save). It warns of characters that no font has.
    pub fn save_noting(&self, path: &Path, drawing: &Drawing, observer: &dyn Observer) -> Result<()> {
        check_replaceable(path, Kind::Picture, drawing.force)?;
        let svg = self.svg(drawing)?;
        match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
            "pdf" => write_file(path, render::pdf(&svg, observer)?),
            "png" => write_file(path, render::png(&svg, drawing.size()?.1, observer)?),
            "jpg" | "jpeg" | "eps" | "ps" | "gif" | "tif" | "tiff" | "webp" | "bmp" => {
                bail!("{}: a picture's name ends in .svg, .pdf or .png", path.display())
            }
            _ => write_file(path, svg),
        }
    }

    /// The picture as SVG.
    pub fn svg(&self, drawing: &Drawing) -> Result<String> {
        ensure!(
            drawing.demand.is_none() || drawing.view == View::Network,
            message!("{} goes with {}", setting("demand"), setting("view").word("network"))
        );
        let width = drawing.size()?.0;
        let page = match drawing.view {
            View::Spectrum => spectrum::page(self, width),
            View::Network => network::page(self, width, drawing.demand.as_deref())?,
        };
        let blocked = (self.instance.objective() == Objective::Blocked)
            .then(|| format!("blocked: {}", shortened(&blocked_words(self.instance, &self.blocked), 200)));
        let fault = self.fault.as_ref().map(|violation| format!("INVALID: {}", shortened(&violation.to_string(), 150)));
        Ok(page.svg(&drawing.title.clone().unwrap_or_else(|| self.title()), blocked, fault))
    }
}
