//! Where a live lightpath is today.

use super::given_route::GivenRoute;
use solver_check::internal::Result;
use solver_check::{Error, Message, Mode, Window};

pub(super) const TAKEN_AS_LIVE: &str =
    "these demands have the id of a live lightpath, and are taken to be that lightpath";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Today {
    pub route: GivenRoute,
    pub start: u64,
    pub slots: Option<u64>,
    pub place: String,
}

impl Today {
    pub fn error(&self, cause: impl Into<Message>) -> Error {
        Error::in_live(self.place.clone(), cause)
    }

    /// Which of `modes` it has, of those that reach `metres`. A lightpath that is wider than it need be gains a mode in
    /// which it can only stay, so that it keeps its slots until it moves.
    pub fn mode_among(&self, modes: &mut Vec<Mode>, metres: u64) -> Result<usize> {
        let slots_in = |mode: &Mode| self.slots.unwrap_or(mode.slots);
        let is_inside = |mode: &Mode| mode.within.is_none_or(|window| window.holds(self.start, slots_in(mode)));
        let reaching = || modes.iter().copied().enumerate().filter(|(_, mode)| mode.reaches(metres));
        let narrowest =
            reaching().map(|(_, mode)| mode.slots).min().ok_or_else(|| self.error("its path is beyond each reach"))?;
        let (index, nearest) = reaching()
            .filter(|(_, mode)| mode.slots <= slots_in(mode))
            .min_by_key(|(_, mode)| (!is_inside(mode), mode.slots != slots_in(mode)))
            .ok_or_else(|| {
                self.error(format!("it is narrower than the {narrowest} slots that its demand needs on its path"))
            })?;
        let slots = slots_in(&nearest);
        // Without windows and prices, a demand always takes the narrowest mode.
        let has_choice = modes.iter().any(Mode::has_terms);
        if slots == nearest.slots && (has_choice || slots == narrowest) {
            return Ok(index);
        }
        let mut staying = nearest;
        staying.slots = slots;
        if is_inside(&nearest) {
            staying.within = Some(Window::new(self.start, slots));
        } else if let Some(window) = nearest.within.filter(|window| window.slots < slots) {
            return Err(self.error(format!(
                "it takes {slots} slots, but the slot table gives it a window of only {}",
                window.slots
            )));
        }
        modes.push(staying);
        Ok(modes.len() - 1)
    }
}
