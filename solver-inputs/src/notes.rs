//! The notes that tell a user what was assumed or not used. They are worded here, so that each reader words them alike.

use solver_check::{Message, message};

/// How a note starts if it tells of a guess, or of something in the file that the instance does not keep.
pub const WARNING: &str = "warning: ";

/// Lines for the user, in the order in which they came up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(pub Vec<Message>);

impl Notes {
    pub fn push(&mut self, line: impl Into<Message>) {
        self.0.push(line.into());
    }

    /// For a guess, or for something in the file that the instance does not keep.
    pub fn warn(&mut self, line: impl Into<Message>) {
        self.push(warning(line));
    }

    pub fn extend(&mut self, lines: impl IntoIterator<Item = Message>) {
        self.0.extend(lines);
    }

    /// With each setting as a flag.
    pub fn lines(&self) -> Vec<String> {
        self.0.iter().map(Message::to_string).collect()
    }
}

pub(crate) fn warning(line: impl Into<Message>) -> Message {
    message!("{WARNING}{}", line)
}

/// The first few of `items`, for a message.
pub(crate) fn some_of(items: &[impl ToString]) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<String> = items.iter().take(SHOWN).map(ToString::to_string).collect();
    match items.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stake {
    /// Prose, labels and the like.
    Harmless,
    /// The optimum might be another if it were used.
    MayMatter,
}

/// Notes that `names`, which are `kind` such as "columns", are not used, if there are any.
pub(crate) fn not_used(notes: &mut Notes, stake: Stake, kind: &str, names: impl IntoIterator<Item = String>) {
    name_them(notes, stake, &format!("{kind} not used"), names);
}

/// Notes what holds for `names`, if there are any.
pub(crate) fn name_them(notes: &mut Notes, stake: Stake, what: &str, names: impl IntoIterator<Item = String>) {
    const ALL_UP_TO: usize = 20;
    let names = Vec::from_iter(names);
    if names.is_empty() {
        return;
    }
    let line = format!("{what}: {}", if names.len() <= ALL_UP_TO { names.join(", ") } else { some_of(&names) });
    if stake == Stake::MayMatter { notes.warn(line) } else { notes.push(line) }
}

/// A user's text in quotes, cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
